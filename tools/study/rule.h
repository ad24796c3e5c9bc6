/* When a point has run enough. A rule looks only at replications 0 to k, for one k after another,
 * so where it stops does not depend on which worker finished first. */
#ifndef RS_TOOLS_STUDY_RULE_H
#define RS_TOOLS_STUDY_RULE_H

#include "core/trace/tally.h"
#include "mac/run/scenario.h"

/* The first limit to be met stops the point. One that is not set is NaN. */
typedef struct stop_rule {
    double frames, replications, errors, precision, max_frames;
    int64_t batch_frames; /* of a whole replication; 0 if it is timed */
    char subject[64];     /* the one rate or metric that `precision` is for; or empty */
    unsigned metrics;     /* a bit for each metric that it is for, by its place in any group */
} stop_rule;

/* Joins the command line's limits, the script's and the defaults. */
stop_rule rule_resolve(const stop_rule *given, const rs_scenario *scenario);

/* Fails if the precision is for a metric that the scenario lacks. */
rs_status rule_check(const stop_rule *rule, rs_error *err);

/* "errors=100 max_frames=50000"; NULL when out of memory. */
char *rule_text(const stop_rule *rule, rs_arena *arena);

/* Whether the replications that it takes are known beforehand. */
bool rule_is_fixed(const stop_rule *rule);

/* Whether a replication's frame limit depends on those before it. */
bool rule_is_serial(const stop_rule *rule);

/* No replication from this one on is run; may be infinite. */
double rule_end(const stop_rule *rule);

/* The `frames` of a replication's options. `frames_before` matters only to a serial rule. */
int64_t rule_frame_limit(const stop_rule *rule, int64_t replication, int64_t frames_before);

/* The reason to stop before replication `next`, or NULL. */
const char *rule_verdict(const stop_rule *rule, const rs_tally *tally, int64_t next);

/* A guess at the number of replications in the end. */
double rule_forecast(const stop_rule *rule, const rs_tally *tally);

#endif
