/* The idealisations of a scenario, as `relaysim check` lists them. */
#ifndef RS_TOOLS_CHECK_ASSUMPTIONS_H
#define RS_TOOLS_CHECK_ASSUMPTIONS_H

#include "mac/run/scenario.h"

rs_status assumptions_print(rs_scenario *scenario, uint64_t seed, rs_error *err);

#endif
