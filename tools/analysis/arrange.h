/* Puts the chosen points along the x axis and into curves. */
#ifndef RS_TOOLS_ANALYSIS_ARRANGE_H
#define RS_TOOLS_ANALYSIS_ARRANGE_H

#include "tools/analysis/selection.h"

/* Picks the parameter for the x axis, places the points along it and describes it. */
rs_status arrange_along_x(selection *chosen, const plot_request *request, figure *plot,
                          rs_error *err);

/* For an x axis that is a result and not a parameter: picks the parameter along which each curve
 * runs, if any does. With `fixed_snr` that is never snr_db. */
rs_status arrange_along_result(selection *chosen, bool fixed_snr, rs_error *err);

/* Points that agree in every key that is not ignored get the same curve. */
rs_status arrange_in_curves(selection *chosen, const plot_request *request, rs_arena *arena,
                            rs_error *err);

#endif
