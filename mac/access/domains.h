/* Which of the groups in use must share the channel, in one replication. */
#ifndef RS_MAC_ACCESS_DOMAINS_H
#define RS_MAC_ACCESS_DOMAINS_H

#include "mac/traffic/run.h"

/* Two groups are neighbours if they share a node, or a sender of one reaches a member of the other
 * at its reuse_threshold_db or more. */
typedef struct rs_neighbour {
    int group;
    bool conditional; /* that depends on where moving nodes are */
} rs_neighbour;

typedef struct rs_neighbours {
    rs_neighbour *items;
    size_t count, capacity;
} rs_neighbours;

/* A domain is a set of groups that can affect each other at all, named by its first group. */
typedef struct rs_contention {
    rs_neighbours neighbours; /* the registered ones; kept only where some group takes turns */
    bool registered;
    bool contends; /* it has neighbours or may get some, and not all access is random */
    size_t domain;
    int turn; /* under TDMA: its slot in a round */
} rs_contention;

/* The clock that a domain's groups keep. Slot number `first` begins at sample `origin`. */
typedef struct rs_slots {
    int64_t origin, first, length;
    int turns;      /* slots in a round of TDMA */
    double given_s; /* their length by the script, or NaN */
} rs_slots;

typedef struct rs_domains rs_domains;

/* It lives in the run's arena, and fills in contention[group] and slots[domain]. */
rs_status rs_domains_find(rs_mac_run *run, rs_contention *contention, rs_slots *slots,
                          rs_domains **domains, rs_error *err);

/* Makes a group known to its neighbours, and them to it. Where nodes are shared, most groups in use
 * may never send, so those without slots are left to do this when they first ask for a frame. */
rs_status rs_domains_register(rs_domains *domains, size_t group, rs_error *err);

/* Whether two conditional neighbours disturb each other now. */
rs_status rs_groups_disturb(const rs_mac_run *run, size_t a, size_t b, bool *result, rs_error *err);

#endif
