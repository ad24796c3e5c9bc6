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

/* A domain is a set of groups that can affect each other at all, named by its first group. */
typedef struct rs_group_place {
    rs_neighbour *neighbours; /* found only in a run where some group takes turns or slots */
    size_t neighbour_count;
    size_t domain;
    int turn, turns; /* under TDMA: its slot in a round; the first group has the domain's count */
    double slot;     /* s; likewise in the first group: the domain's, or NaN */
} rs_group_place;

/* *places gets an item for each group, in the run's arena. */
rs_status rs_domains_find(rs_link_run *run, rs_group_place **places, rs_error *err);

/* Whether two conditional neighbours disturb each other now. */
rs_status rs_groups_disturb(const rs_link_run *run, size_t a, size_t b, bool *result,
                            rs_error *err);

#endif
