/* The relays' gains, and what a node that knows the taps can work out from them. Each call is
 * about the exchange that the instance listens to. */
#ifndef JBD_GAINS_H
#define JBD_GAINS_H

#include "family.h"

/* The relay's mean input power, from nominal values. */
double jbd_mean_input(const jbd_instance *me, int relay);

/* The amplitude gain of the relay under `rule`, for an input of this power. */
double jbd_amplitude_gain(const rs_group_info *group, int relay, jbd_gain rule, double input);

/* The relay's amplitude gain on each subcarrier, 0 where another relay is selected. Only the rule
 * `measured` reads measured[subcarrier], the input power. NULL when out of memory. */
float *jbd_subcarrier_gains(const jbd_instance *me, int relay, const double *measured);

/* The vector h by which the source's codewords reach me->spectra, as D(S) h. Likewise NULL. */
rs_sample *jbd_known_channel(const jbd_instance *me, int source);

/* The variance on each subcarrier of me->spectra that the terminal knows of: its own noise, and the
 * relays' if it knows the taps. Likewise NULL. */
double *jbd_known_noise(const jbd_instance *me);

/* powers[k] += weight |spectrum[k]|^2 */
void jbd_add_powers(const rs_sample *spectrum, size_t n, double weight, double *powers);

#endif
