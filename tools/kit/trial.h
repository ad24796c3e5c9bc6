/* Runs a plugin once, on a network made for the purpose, in a process of its own. */
#ifndef RS_TOOLS_KIT_TRIAL_H
#define RS_TOOLS_KIT_TRIAL_H

#include <relaysim/error.h>

#include "core/statistics.h"

typedef struct trial_subject {
    const char *folder, *scheme;
    const char *settings; /* "key=value ..." for its group */
    int relays;
} trial_subject;

enum { TRIAL_LINES = 8 };

/* The nodes are A, B, R1, R2, ..., and every link has static Rayleigh fading. */
typedef struct trial {
    double noise;
    bool unequal;   /* nodes differ in power, and links by 30 dB and more */
    int delay_unit; /* each link gets a delay of its own, a multiple of this; < 0 turns the order */
    bool twin;      /* a second, isolated group runs the scheme at the same time */
    bool plan_only;
    bool brief;                     /* fewer frames, for a fault that shows in every one */
    const char *lines[TRIAL_LINES]; /* further declarations; see rs_simulation_declare */
} trial;

typedef struct trial_outcome {
    rs_error failure; /* RS_EINPUT for a refusal, RS_EPLUGIN for a broken rule, a crash or a hang */
    rs_error crash_cause; /* the cause of a crash, if it is known; it is then the failure too */
    uint32_t checksum;    /* of every sample heard and every count */
    bool crashed, error_floor, lanes, deaf;
    bool wrote_globals;
    bool delivers_bits; /* where ratios are wanted */
    char excess_power[300],
        unlinked[300]; /* the host's warnings of a node's power, and of its links */
    char warning[300]; /* the scheme's first */
    size_t receivers;  /* of the first group, as are the rest */
    rs_estimate ber[2];
} trial_outcome;

trial_outcome trial_run(const trial_subject *subject, const trial *setup);

#endif
