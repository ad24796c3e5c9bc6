/* The arrivals that Bellhop computed for one source and one receiver. */
#ifndef RS_PHY_WORLD_BELLHOP_H
#define RS_PHY_WORLD_BELLHOP_H

#include "core/text/account.h"
#include "core/text/text.h"
#include "phy/world/world.h"

typedef struct rs_bellhop {
    double frequency;                  /* Hz */
    double source_depth, depth, range; /* m, as the file has them */
    rs_path *paths;                    /* by increasing delay; there may be none */
    size_t path_count;
    rs_account account;
} rs_bellhop;

/* `options` is a table or NULL, and is not kept. The arrivals are constant once loaded. */
rs_status rs_bellhop_load(const char *path, const rs_value *options, rs_bellhop **arrivals,
                          rs_error *err);
rs_status rs_bellhop_parse(const rs_text *text, const rs_value *options, rs_bellhop **arrivals,
                           rs_error *err);
void rs_bellhop_free(rs_bellhop *arrivals);

#endif
