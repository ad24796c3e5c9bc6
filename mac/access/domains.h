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
    int turn, turns; /* under TDMA: its slot in a round; the first group has the domain's count */
    double slot;     /* s; likewise in the first group: the domain's, or NaN */
} rs_contention;

typedef struct rs_domains rs_domains;

/* Both results live in the run's arena, and *contention has an item for each group. */
rs_status rs_domains_find(rs_mac_run *run, rs_domains **domains, rs_contention **contention,
                          rs_error *err);

/* Makes a group known to its neighbours, and them to it. Where nodes are shared, most groups in use
 * may never send, so those without slots are left to do this when they first ask for a frame. */
rs_status rs_domains_register(rs_domains *domains, size_t group, rs_error *err);

/* Whether two conditional neighbours disturb each other now. */
rs_status rs_groups_disturb(const rs_mac_run *run, size_t a, size_t b, bool *result, rs_error *err);

#endif
