/* Prints a resolved scenario for people to check. */
#ifndef RS_TOOLS_CHECK_SETUP_H
#define RS_TOOLS_CHECK_SETUP_H

#include "tools/script/script.h"

/* Positions, links and frames are those of the first replication at `time_s`. Long lists are cut
 * short, unless `all`. */
rs_status setup_print(const script *loaded, uint64_t seed, double time_s, bool all, rs_error *err);

#endif
