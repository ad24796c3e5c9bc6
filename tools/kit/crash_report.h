/* Says why a plugin crashed, where the host can tell. */
#ifndef RS_TOOLS_KIT_CRASH_REPORT_H
#define RS_TOOLS_KIT_CRASH_REPORT_H

#include <relaysim/error.h>

/* From now on, the cause of a segmentation fault goes to `report`, or if that is NULL to standard
 * error. The fault then takes its course. */
void crash_report_enable(rs_error *report);

#endif
