/* Setting a point up calls its plugins in the command's own process, before there is any trace to
 * lose. If one crashes or spins there, with no probe ahead or in spite of it, the guard says so and
 * ends the process. */
#ifndef RS_TOOLS_STUDY_GUARD_H
#define RS_TOOLS_STUDY_GUARD_H

#include <stdint.h>

#define WHILE_SET_UP " while it was set up, most likely in its scheme's wire, plan or theory"

void guard_begin(int64_t point, const char *label, double timeout_s);
void guard_end(void);

#endif
