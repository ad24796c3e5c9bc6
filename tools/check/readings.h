/* What 'relaysim check' says about each data file that a script has read. */
#ifndef RS_TOOLS_CHECK_READINGS_H
#define RS_TOOLS_CHECK_READINGS_H

#include "tools/script/script.h"

/* Of those in `cache` that are marked as used. */
void readings_print(const script_cache *cache);

#endif
