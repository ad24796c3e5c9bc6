/* The checks of the conformance suite. They run in order, and leave in `suite` what later ones
 * need. */
#ifndef RS_TOOLS_KIT_CHECKS_H
#define RS_TOOLS_KIT_CHECKS_H

#include <math.h>

#include "core/arena.h"
#include "tools/kit/trial.h"

#define USUAL_NOISE 0.01

typedef struct suite {
    const char *file;
    trial_subject subject;
    trial_outcome usual; /* at 20 dB */
    rs_arena arena;
    rs_error note; /* what a check found */
} suite;

/* Says what was found, and yields whether the check has passed. */
#define VERDICT(s, passed, ...) (rs_error_set(&(s)->note, RS_OK, __VA_ARGS__), (passed))

typedef struct conformance_check {
    const char *name;
    bool (*passes)(suite *s);
    bool vital; /* the later ones cannot run if it fails */
    const char *fix;
} conformance_check;

/* Each ends with {0}. */
extern const conformance_check rule_checks[], result_checks[];

/* For the faults that may come to light in any check, their own fix. */
const char *fix_for(const char *finding, const char *otherwise);

static inline double worst_ber(const trial_outcome *outcome)
{
    return fmax(outcome->ber[0].value, outcome->ber[outcome->receivers - 1].value);
}

#endif
