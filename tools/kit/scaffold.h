/* relaysim plugin new */
#ifndef RS_TOOLS_KIT_SCAFFOLD_H
#define RS_TOOLS_KIT_SCAFFOLD_H

#include <relaysim/error.h>

typedef struct scaffold_kind {
    bool python, one_way;
} scaffold_kind;

/* Writes the folder `name`, here, with a working scheme of that name. */
rs_status scaffold_plugin(const char *name, scaffold_kind kind, rs_error *err);

#endif
