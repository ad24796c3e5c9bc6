/* Channel files of both layouts, written from a formula, and what their definitions say is heard.
 */
#ifndef RS_TESTS_MEASURED_FORMULA_H
#define RS_TESTS_MEASURED_FORMULA_H

#include <relaysim/api.h>

/* Three paths, at delays 4, 11 and 19 of 32, that fade and turn. The first is the strongest. */
enum { DELAY_RATE = 8000, CARRIER = 12000, DELAYS = 32, STRONGEST = 4, SECONDS = 4, ELEMENTS = 2 };

typedef struct formula {
    bool watermark, version_7_3;
    bool unlisted;     /* params has no MATLAB_fields, as when h5py writes it */
    const char *phase; /* "phi_hat", "theta_hat" or NULL */
    double stretch;    /* f_resamp less 1, which is twice as much at the second element */
    double speed;      /* V0 */
    const char *without, *with_nan; /* variables */
} formula;

void write_channel(const char *path, const formula *f);

rs_complex formula_tap(int element, int delay, double time_s);
double formula_phase(const formula *f, int element, double time_s);

/* At `time_s` after a tone of `hz` began, when the file's time was `start_s`. */
rs_complex formula_heard(const formula *f, int element, double start_s, double hz, double time_s);

#define SEA(rate, motion)                                                                          \
    "medium { kind = 'acoustic', sample_rate = " #rate ", carrier = 12000, noise = 0, "            \
    "motion = '" #motion "' } "

#endif
