/* When a flow's packets are made. */
#ifndef RS_MAC_TRAFFIC_ARRIVALS_H
#define RS_MAC_TRAFFIC_ARRIVALS_H

#include "core/params.h"
#include "core/random.h"
#include "mac/traffic/traffic_file.h"

typedef enum rs_arrivals_kind {
    RS_ARRIVALS_PERIODIC,
    RS_ARRIVALS_POISSON,
    RS_ARRIVALS_ON_OFF,
    RS_ARRIVALS_SATURATED,
    RS_ARRIVALS_FILE,
} rs_arrivals_kind;

typedef struct rs_arrivals_spec {
    rs_arrivals_kind kind;
    const char *name;         /* of the constructor */
    double interval, on, off; /* s */
    double rate;              /* packets per second */
    const rs_traffic_file *file;
} rs_arrivals_spec;

rs_status rs_arrivals_read(const rs_reader *reader, const rs_value *value, rs_arrivals_spec *spec);

/* The mean number of random draws or packets per second; 0 where that has a bound of its own. */
double rs_arrivals_work(const rs_arrivals_spec *spec);

typedef struct rs_arrivals {
    const rs_arrivals_spec *spec;
    rs_stream stream;
    size_t made;
    double time_s, on_until_s;
} rs_arrivals;

/* The next packet, timed from the start of the flow; its size is 0 unless a file gives one. False
 * if there is none before `horizon_s`. A saturated flow has only its first. */
bool rs_arrivals_next(rs_arrivals *arrivals, double horizon_s, rs_listed_packet *packet);

#endif
