#include "phy/world/geodesy.h"

#include <relaysim/api.h>

#include "phy/world/space.h"

static const double equatorial_radius = 6378137, flattening = 1 / 298.257223563;

/* Geodetic to Earth-centred coordinates at height 0; `radius` is that of the prime vertical. */
rs_map rs_map_at(double latitude, double longitude)
{
    const double sin_lat = sin(latitude * RS_PI / 180), cos_lat = cos(latitude * RS_PI / 180);
    const double sin_lon = sin(longitude * RS_PI / 180), cos_lon = cos(longitude * RS_PI / 180);
    const double eccentricity_squared = flattening * (2 - flattening);
    const double radius = equatorial_radius / sqrt(1 - eccentricity_squared * sin_lat * sin_lat);
    return (rs_map){
        .origin = {radius * cos_lat * cos_lon, radius * cos_lat * sin_lon,
                   radius * (1 - eccentricity_squared) * sin_lat},
        .axes = {{-sin_lon, cos_lon, 0},
                 {-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat},
                 {cos_lat * cos_lon, cos_lat * sin_lon, sin_lat}},
    };
}

void rs_map_project(const rs_map *map, const double centred[3], double point[3])
{
    double offset[3];
    for (int i = 0; i < 3; i++)
        offset[i] = centred[i] - map->origin[i];
    for (int i = 0; i < 3; i++)
        point[i] = rs_dot(map->axes[i], offset);
}

bool rs_map_covers(const rs_map *map, const double centred[3])
{
    return rs_distance(map->origin, centred) <= 2000e3;
}
