/* Declarations written as one line of text; see rs_simulation_declare. */
#ifndef RS_MAC_RUN_LINE_H
#define RS_MAC_RUN_LINE_H

#include <stdarg.h>

#include "mac/run/scenario.h"

rs_status rs_scenario_declare_line(rs_scenario *scenario, rs_error *err, const char *format,
                                   va_list args) __attribute__((format(printf, 3, 0)));

#endif
