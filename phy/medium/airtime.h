/* How long a radio sends and listens. Spans are booked ahead, may overlap, and may outlast the run,
 * so they are kept until their time has passed. It starts as zeros. */
#ifndef RS_PHY_MEDIUM_AIRTIME_H
#define RS_PHY_MEDIUM_AIRTIME_H

#include <relaysim/plan.h>

typedef struct rs_booked_spans {
    struct rs_booked_span {
        rs_span span;  /* absolute samples; ascending and apart */
        double energy; /* sent: the sum of |sample|^2 */
        bool full_duplex;
    } * items;
    size_t count, capacity;
} rs_booked_spans;

typedef struct rs_airtime {
    rs_booked_spans sends, listens;
    rs_booked_spans deafened; /* of the listens, those that even a full-duplex send blocks */
    size_t settle_at;         /* spans held */
    /* Totals of what is settled, in samples. While it listened, it also sent for `deaf` in half
     * duplex and for `duplex` in full. */
    int64_t sent, listened, deaf, duplex;
    double energy;
} rs_airtime;

/* A span starts at `now` or later, and a send after the one before. False when out of memory. */
bool rs_airtime_send(rs_airtime *airtime, int64_t now, rs_span span, double energy,
                     bool full_duplex);
bool rs_airtime_listen(rs_airtime *airtime, int64_t now, rs_span span, bool always_deafened);

/* Adds to the totals all that lies before `now`. */
void rs_airtime_settle(rs_airtime *airtime, int64_t now);
void rs_airtime_free(rs_airtime *airtime);

#endif
