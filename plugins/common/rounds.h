/* A frame as a run of equal rounds, and a round as a run of slots, for single-carrier schemes.
 *
 * These schemes need the blocks of a slot to reach each listener together. Senders and listeners
 * shift their start within the slot to bring that about, and a slot lasts until its last echo has
 * arrived. Where the delays allow no such shifts, the strongest links are the aligned ones. */
#ifndef PLUGINS_COMMON_ROUNDS_H
#define PLUGINS_COMMON_ROUNDS_H

#include <relaysim/constellation.h>
#include <relaysim/plugin.h>

enum { MAX_SLOTS = 4, MAX_RELAYS = 4, MAX_MEMBERS = RS_FIRST_RELAY + MAX_RELAYS };
enum { MAX_BLOCKS = 100000 };

/* Sets of members. RELAYS means those that the group has. */
enum {
    ONLY_A = 1 << RS_A,
    ONLY_B = 1 << RS_B,
    TERMINALS = ONLY_A | ONLY_B,
    RELAYS = ((1 << MAX_RELAYS) - 1) << RS_FIRST_RELAY,
};

typedef struct slot {
    unsigned senders, listeners;
    int length; /* samples; 0 for an unused slot */
} slot;

typedef struct round_layout {
    slot slots[MAX_SLOTS];
    rs_int_list relay_skew; /* samples by which each relay sends late; nobody makes up for it */
    /* To judge the links by: the finest constellation sent, and the rounds by which the detector's
     * idea of the channel lags. */
    rs_modulation modulation;
    double memory;
} round_layout;

/* What plan->schedule points to. */
typedef struct timetable {
    slot slots[MAX_SLOTS];
    int64_t start[MAX_SLOTS][MAX_MEMBERS];      /* of a member's block or window, in the round */
    double heard_power[MAX_SLOTS][MAX_MEMBERS]; /* long-term mean at one antenna, with noise */
    int64_t period;
    int rounds;
    bool ideal; /* every link that is not cut is aligned, flat and constant */
} timetable;

/* Wires each terminal to each relay, with lanes. Every member knows delays, for its timing. */
void rounds_wire(const rs_group_info *group, rs_wiring *wiring);

/* Fills in the timetable and the plan's times, and warns of flaws that add errors. */
void rounds_plan(const rs_group_info *group, const round_layout *layout, int rounds, rs_plan *plan);

/* Whether the link's gain is a Rayleigh variable, as closed forms assume. */
bool is_rayleigh(const rs_link_info *link);

typedef struct position {
    int round, slot;
} position;

/* Listens to the node's slots of round 0. */
void rounds_start(rs_node *node);

/* Says where a window lay, and listens to the same slot of the next round, if there is one. */
position rounds_heard(rs_node *node, const rs_window *window);

void rounds_send(rs_node *node, position at, const rs_sample *samples);

/* The gain that brings what the node hears in a slot to the given mean power; 0 for silence. */
float rounds_gain_to(const rs_node *node, int slot_index, double power);

#endif
