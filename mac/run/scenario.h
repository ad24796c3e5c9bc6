/* A scenario: declarations gathered from a script or a program, then resolved into one point of a
 * study, whose replications can be run. */
#ifndef RS_MAC_RUN_SCENARIO_H
#define RS_MAC_RUN_SCENARIO_H

#include "mac/run/layer.h"
#include "phy/phy.h"

/* study { }. A number that was not given is NaN. */
typedef struct rs_study_spec {
    const rs_value *declared;
    double duration, warmup; /* s */
    double replications, frames, errors, precision, max_frames, seed, timeout;
    int trace; /* an rs_trace_level, or RS_UNSET */
    int lanes;
    const rs_value *sweep, *cases; /* for the study runner to read */
} rs_study_spec;

extern const rs_param rs_study_params[];

typedef struct rs_traffic_declarations {
    rs_value_list flows, macs, routings;
} rs_traffic_declarations;

typedef struct rs_scenario {
    rs_arena arena; /* also for the values that are declared */
    rs_plugin_path plugin_path;
    rs_network_declarations declarations;
    rs_traffic_declarations traffic_declarations;
    rs_value_list studies;

    /* Once resolved: */
    rs_network network;
    rs_study_spec study;
    rs_traffic *traffic;       /* NULL without flows */
    struct rs_mac_spec *codes; /* [group], if there is a mac { } and no flow; else NULL */
    /* With flows or a duration, a replication is a stretch of network time. Otherwise it is a
     * batch of `batch_frames` independent frames, a number that depends on the set-up alone. */
    bool timed;
    int64_t batch_frames;
    size_t lanes;
} rs_scenario;

/* `place` names the whole, as in "demo.lua", for faults that have no line. */
rs_status rs_scenario_create(const char *place, rs_scenario **result, rs_error *err);
void rs_scenario_destroy(rs_scenario *scenario);

/* `what` is a declaration's name, such as "node". The table must outlive the scenario. The order of
 * declarations does not matter, but for this: a later medium, links or study, or a later link
 * between the same nodes, overrides the keys that it gives. */
rs_status rs_scenario_declare(rs_scenario *scenario, const char *what, const rs_value *table,
                              rs_error *err);

bool rs_scenario_is_empty(rs_scenario *scenario);

/* Reads scenario->study alone, which is enough to learn the seed and the sweep. */
rs_status rs_scenario_resolve_study(rs_scenario *scenario, rs_error *err);

/* Checks everything, loads the plugins and plans a first frame of each group, so that a scheme's
 * refusal comes now. */
rs_status rs_scenario_resolve(rs_scenario *scenario, uint64_t seed, rs_error *err);

rs_trace_level rs_scenario_default_level(const rs_scenario *scenario);

/* A PHY and, with flows, a link layer that plan frames and run none. */
typedef struct rs_planner {
    rs_phy *phy;
    rs_link_layer *link_layer;
} rs_planner;

/* With `at_time_0`, a batch's frames see the world as they do in a run. Free it even on failure. */
rs_status rs_planner_create(const rs_scenario *scenario, uint64_t seed, bool at_time_0,
                            rs_planner *planner, rs_error *err);
void rs_planner_free(rs_planner *planner);

/* Records the tables that describe the point as a whole. */
rs_status rs_scenario_describe(const rs_scenario *scenario, uint64_t seed, rs_recorder *recorder,
                               rs_error *err);

#endif
