/* The arrivals that Bellhop computed for one source and one receiver. */
#ifndef RS_PHY_WORLD_BELLHOP_H
#define RS_PHY_WORLD_BELLHOP_H

#include "core/text/account.h"
#include "phy/world/world.h"

typedef struct rs_bellhop {
    double frequency;                  /* Hz */
    double source_depth, depth, range; /* m, as the file has them */
    rs_path *paths;                    /* by increasing delay; there may be none */
    size_t path_count;
    rs_account account;
} rs_bellhop;

#endif
