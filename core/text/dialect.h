/* The programs and archives whose exports are tables, and what each leaves unsaid. */
#ifndef RS_CORE_TEXT_DIALECT_H
#define RS_CORE_TEXT_DIALECT_H

#include "core/text/cell.h"

typedef struct rs_dialect {
    const char *name;
    const char *in_header, *in_preamble; /* "one|two", or NULL: text that gives it away */
    bool has_gaps;                       /* rows that lack a value are part of the format */
    bool ais;                            /* one report may arrive by two stations */
    bool depth_is_seabed;
    bool sections_are_casts;
    rs_date_order dates;
} rs_dialect;

extern const rs_dialect rs_plain_table;

#define RS_RBR_MARKS "RBR|Ruskin version|Channel[1].name" /* in a preamble */

/* `header` has the headings and their units, and `preamble` all that stands above. */
const rs_dialect *rs_dialect_of(rs_text_cell preamble, rs_text_cell header);

#endif
