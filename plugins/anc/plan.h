/* From the group's links to the frame that the host is told about. */
#ifndef ANC_PLAN_H
#define ANC_PLAN_H

#include "schedule.h"

rs_status anc_plan(anc_scheme scheme, const rs_group_info *group, rs_plan *plan, rs_error *err);

/* The mean power of the partner's signal at a terminal, through one relay, on a used subcarrier. */
double anc_branch_power(const rs_group_info *group, const rs_plan *plan, int terminal, int relay);

/* The mean power gain from a relay's input to a terminal. */
double anc_onward_gain(const rs_plan *plan, int terminal, int relay);

/* doppler.c, for a plan that is otherwise complete. */
void anc_warn_of_doppler(const rs_group_info *group, rs_plan *plan);

#endif
