/* What can be drawn against a sweep, as SQL. Every statement takes ?1 point, ?2 receiver or NULL,
 * ?3 separate and ?4 quantity. */
#ifndef RS_TOOLS_ANALYSIS_QUANTITIES_H
#define RS_TOOLS_ANALYSIS_QUANTITIES_H

#include <stdbool.h>

typedef struct quantity {
    const char *name, *label;
    /* Gives: part of a curve, position or NULL, value, low, high, whether it is only a bound. NULL
     * if there is only theory. */
    const char *sql;
    const char *needs; /* what a trace lacks if it has none of it */
    bool log;
    const char *costs; /* the view that has its energy and rate; NULL for a quantity of flows */
} quantity;

#define NEEDS_FRAMES "no frame has ended"

extern const quantity built_in_quantities[]; /* up to one with no name */
extern const char metric_sql[];
extern const char theory_sql[]; /* gives: part, name, mean over the receivers */

#endif
