/* The quickest way from one point to another through water whose sound speed varies with depth. */
#ifndef RS_PHY_WORLD_REFRACTION_H
#define RS_PHY_WORLD_REFRACTION_H

#include "phy/world/ssp.h"

/* The profile from the surface down to `water_depth` (NaN for no seabed). One of many rows is
 * thinned, as tracing costs up to their square. NULL when out of memory. */
rs_ssp *rs_layers_make(const rs_ssp *profile, double water_depth, rs_arena *arena);

typedef struct rs_travel {
    double time;        /* s */
    double horizontal;  /* slowness, s/m: cos(grazing angle) / speed, the same all along */
    double vertical[2]; /* slowness at each end, positive where the ray is heading down */
    bool shadow;        /* the way is no ray: it runs along a boundary or a maximum of speed */
} rs_travel;

rs_travel rs_refract(const rs_ssp *layers, double from_depth, double to_depth, double range);

#endif
