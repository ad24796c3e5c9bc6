/* Log-likelihood ratios of the partner's bits. A detector adds each group as it decides it, and
 * the ratios follow at the end, when the frame has shown how noisy each subcarrier is. */
#ifndef JBD_SOFT_H
#define JBD_SOFT_H

#include "family.h"

/* What a group is matched against: `gain` times the vector h for which the partner's part of the
 * group is D(x) h, with an error that adds `error` times a bin's noise to each bin. */
typedef struct jbd_reference {
    const rs_sample *vector;
    float gain, error;
} jbd_reference;

typedef struct jbd_soft {
    const jbd_instance *me;
    size_t groups;      /* added so far */
    rs_sample *matches; /* [group][entry][subcarrier], against h */
    float *errors;      /* [group]: of its reference */
    double *power;      /* [subcarrier]: the mean, in a bin, of all but the echo */
    double *noise;      /* [subcarrier]: likewise, of the noise that the decisions show */
    double *norms;      /* [subcarrier]: the power in the group at hand */
    double *squares;    /* [subcarrier]: the mean square of that over the groups */
    rs_sample *scratch; /* a group */
} jbd_soft;

/* Returns false when out of memory. */
bool jbd_soft_start(jbd_soft *soft, const jbd_instance *me);

/* `group` is without the echo, and `decided` has its bits. */
void jbd_soft_add(jbd_soft *soft, const rs_sample *group, jbd_reference reference,
                  const uint8_t *decided);

void jbd_soft_deliver(const jbd_soft *soft);

#endif
