/* A script's values as JSON. */
#ifndef RS_CORE_TRACE_JSON_H
#define RS_CORE_TRACE_JSON_H

#include "core/value.h"

/* Equal values give equal text. A function or loaded data becomes the name of its kind. NULL when
 * out of memory. */
char *rs_value_json(const rs_value *value, rs_arena *arena);

/* With enough digits to read back the same number. */
enum { RS_NUMBER_BYTES = 32 };
void rs_format_exact(double number, char text[RS_NUMBER_BYTES]);

#endif
