/* The names of the vehicles or casts in a file, and the one that a script has asked for. */
#ifndef RS_CORE_TEXT_PARTS_H
#define RS_CORE_TEXT_PARTS_H

#include "core/text/cell.h"
#include "core/value.h"

enum { RS_PART_NAME_BYTES = 128 };

/* Start with {0}. */
typedef struct rs_parts {
    bool stated;
    char wanted[RS_PART_NAME_BYTES];
    size_t count;
    char some[192];    /* the first few, for a message */
    bool some_numbers; /* a name is a number */
    void *names;       /* a tsearch tree */
} rs_parts;

/* False unless `name` is a number or text. */
bool rs_parts_want(rs_parts *parts, const rs_value *name);

/* Notes that the file has this part. If none was stated, every part is wanted. */
rs_status rs_parts_add(rs_parts *parts, rs_text_cell name, bool *wanted, rs_error *err);

bool rs_parts_have_wanted(const rs_parts *parts);

/* Frees the names seen, and keeps what is wanted. */
void rs_parts_forget(rs_parts *parts);

#endif
