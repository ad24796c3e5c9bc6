/* For schemes with no equaliser, which take each link to be one tap: how far it is not, and
 * whether that matters. The calls belong in `plan`, once plan->duration is known. */
#ifndef PLUGINS_COMMON_FLAT_H
#define PLUGINS_COMMON_FLAT_H

#include <relaysim/constellation.h>
#include <relaysim/plan.h>

/* A link from one member to another, and what it carries. */
typedef struct flat_hop {
    int from, to;
    rs_modulation modulation;
} flat_hop;

/* Whether interference of `share` times the hop's mean received power adds errors: it must stand
 * out from the noise and narrow an eye that is not wide open. If it `fades_apart` from the signal,
 * it closes any eye now and then. */
bool flat_matters(const rs_group_info *group, const rs_plan *plan, flat_hop hop, double share,
                  bool fades_apart);

/* Warns if other paths matter. Enough for a receiver that samples at main_arrival. */
void flat_warn_of_multipath(const rs_group_info *group, rs_plan *plan, flat_hop hop);

/* The same, and also if it matters that the strongest path does not stay on the main tap. */
void flat_warn(const rs_group_info *group, rs_plan *plan, flat_hop hop);

#endif
