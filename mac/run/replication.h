/* One independent simulation of a resolved scenario. */
#ifndef RS_MAC_RUN_REPLICATION_H
#define RS_MAC_RUN_REPLICATION_H

#include "mac/run/scenario.h"

typedef struct rs_replication_options {
    uint64_t seed, index; /* the index counts from 0 */
    /* Frames of each group: 1 to batch_frames in a batch. If timed, the run ends early after this
     * many, and 0 sets no limit. The first n frames are the same whatever the number. */
    int64_t frames;
    rs_recorder *recorder; /* may be NULL */
    rs_observer observer;
    bool one_timeline; /* all groups advance together, as events of the caller's own need */
    bool checked;      /* as in rs_phy_options */
    /* Optional. Goes up as virtual time advances, for a watchdog to read. */
    volatile uint64_t *heartbeat;
} rs_replication_options;

typedef struct rs_replication rs_replication;

rs_status rs_replication_create(const rs_scenario *scenario, const rs_replication_options *options,
                                rs_replication **result, rs_error *err);
void rs_replication_destroy(rs_replication *run);

/* For scheduling events of one's own before the run. */
rs_events *rs_replication_events(rs_replication *run);
rs_phy *rs_replication_phy(rs_replication *run);

/* Runs to the end, records the totals and flushes the recorder. */
rs_status rs_replication_run(rs_replication *run, rs_error *err);

#endif
