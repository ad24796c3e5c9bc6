/* Loads the world's data from files. `options` is a table or NULL, and is not kept. What is loaded
 * is constant, so forked workers share its memory. */
#ifndef RS_PHY_READERS_READERS_H
#define RS_PHY_READERS_READERS_H

#include "core/text/text.h"
#include "phy/world/bellhop.h"
#include "phy/world/measured.h"
#include "phy/world/ssp.h"
#include "phy/world/track.h"

rs_status rs_track_load(const char *path, const rs_value *options, rs_track **track, rs_error *err);
rs_status rs_track_parse(const rs_text *text, const rs_value *options, rs_track **track,
                         rs_error *err);
void rs_track_free(rs_track *track);

rs_status rs_ssp_load(const char *path, const rs_value *options, rs_ssp **profile, rs_error *err);
rs_status rs_ssp_parse(const rs_text *text, const rs_value *options, rs_ssp **profile,
                       rs_error *err);
void rs_ssp_free(rs_ssp *profile);

rs_status rs_bellhop_load(const char *path, const rs_value *options, rs_bellhop **arrivals,
                          rs_error *err);
rs_status rs_bellhop_parse(const rs_text *text, const rs_value *options, rs_bellhop **arrivals,
                           rs_error *err);
void rs_bellhop_free(rs_bellhop *arrivals);

rs_status rs_measured_load(const char *path, rs_measured **file, rs_error *err);
void rs_measured_free(rs_measured *file);

#endif
