/* From the group's links to the frame that the host is told about. */
#ifndef ANC_PLAN_H
#define ANC_PLAN_H

#include "schedule.h"

rs_status anc_plan(anc_scheme scheme, const rs_group_info *group, rs_plan *plan, rs_error *err);

/* The mean power of the partner's signal at a terminal, through one relay, on a used subcarrier. */
double anc_path_power(const rs_group_info *group, const rs_plan *plan, int terminal, int relay);

#endif
