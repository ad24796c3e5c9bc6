/* Comparisons at equal cost. At one snr_db, schemes spend different energy and time on a bit. */
#ifndef RS_TOOLS_ANALYSIS_FAIRNESS_H
#define RS_TOOLS_ANALYSIS_FAIRNESS_H

#include "tools/analysis/selection.h"

typedef struct fair_axis {
    const char *column, *label;
    bool is_rate;
} fair_axis;

/* NULL if `name` is NULL, is no such axis, or is a parameter of the script. */
const fair_axis *fair_axis_find(const selection *chosen, const char *name);

/* Where one part of a point's curve lies, by the view of error rates `view`; NaN if nowhere.
 * `receiver` is NULL for all. */
rs_status fair_axis_place(const fair_axis *fair, const char *view, const plot_point *point,
                          const char *receiver, const char *part, double *x, rs_error *err);

/* Gives the plot a title and a caveat if, at one x, schemes or codes differ much in either cost. */
rs_status note_unfairness(const selection *chosen, const char *view, figure *plot, rs_error *err);

#endif
