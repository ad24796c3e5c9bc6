/* Says why a plugin crashed, where the host can tell. */
#ifndef RS_TOOLS_KIT_AUTOPSY_H
#define RS_TOOLS_KIT_AUTOPSY_H

#include <relaysim/error.h>

/* From now on, the cause of a segmentation fault goes to `findings`, or if that is NULL to standard
 * error. The fault then takes its course. */
void autopsy_arm(rs_error *findings);

#endif
