#include "phy/world/images.h"

#include <assert.h>

#include "core/array.h"
#include "phy/world/keys.h"
#include "phy/world/space.h"

enum { USUAL_BOUNCES = 200, MOST_BOUNCES = 2000 };

/* Typical sediments, in the order of their names. */
#define BOTTOM_NAMES "clay|silt|sand|gravel"
static const rs_seabed bottoms[] = {
    {.speed = 1500, .density = 1.5, .loss = 0.2},
    {.speed = 1575, .density = 1.7, .loss = 1},
    {.speed = 1650, .density = 1.9, .loss = 0.8},
    {.speed = 1800, .density = 2, .loss = 0.6},
};

typedef struct image_keys {
    double water_depth, bottom_speed, bottom_density, bottom_loss, wind;
    int bottom, bounces;
} image_keys;

static const rs_param params[] = {
    {RS_PARAM(image_keys, water_depth, REAL), .unit = RS_UNIT_LENGTH, .min = 0.01,
     .max = RS_MAX_DEPTH_M, .help = "by default the medium's"},
    {RS_PARAM(image_keys, bottom, CHOICE), .choices = BOTTOM_NAMES, .fallback = "sand",
     .help = "the sediment, which sets the next three"},
    {RS_PARAM(image_keys, bottom_speed, REAL), .unit = RS_UNIT_SPEED, .min = 100, .max = 1e4,
     .help = "of sound in the seabed"},
    {RS_PARAM(image_keys, bottom_density, REAL), .min = 0.1, .max = 20,
     .help = "relative to the water's"},
    {RS_PARAM(image_keys, bottom_loss, REAL), .unit = RS_UNIT_DECIBEL, .min = 0, .max = 20,
     .help = "per wavelength in the seabed"},
    {RS_PARAM(image_keys, wind, REAL), .unit = RS_UNIT_SPEED, .min = 0, .max = 60,
     .help = "for the loss at the surface; by default the medium's"},
    {RS_PARAM(image_keys, bounces, INT), .min = 0, .max = MOST_BOUNCES,
     .help = "the most that a path may have"},
    {0},
};

static double stated_or(double stated, double otherwise)
{
    return isnan(stated) ? otherwise : stated;
}

rs_status rs_waveguide_read(const rs_environment *environment, const rs_value *declared,
                            const rs_reader *reader, const rs_waveguide **waveguide)
{
    image_keys keys;
    RS_TRY(rs_params_read_one(reader, declared, "image_method", params, &keys));
    if (environment->layers)
        return RS_FAIL_AT(reader->err, declared,
                          "image_method needs water of one sound speed; give sound_speed as a "
                          "number, or use a bellhop channel");
    rs_waveguide *result = RS_NEW(reader->arena, rs_waveguide, 1);
    if (!result)
        return RS_OUT_OF_MEMORY(reader->err);
    const rs_seabed *usual = &bottoms[keys.bottom];
    *result = (rs_waveguide){
        .depth = stated_or(keys.water_depth, environment->water_depth),
        .seabed = {stated_or(keys.bottom_speed, usual->speed),
                   stated_or(keys.bottom_density, usual->density),
                   stated_or(keys.bottom_loss, usual->loss)},
        .wind = stated_or(keys.wind, environment->wind),
        .bounces = keys.bounces == RS_UNSET ? USUAL_BOUNCES : keys.bounces,
        .bounces_stated = keys.bounces != RS_UNSET,
    };
    *waveguide = result;
    if (isnan(result->depth))
        return RS_FAIL_AT(reader->err, declared,
                          "image_method needs a water_depth, of its own or in medium { }");
    return RS_OK;
}

typedef struct geometry {
    const rs_environment *environment;
    const rs_waveguide *water;
    double source_depth, depth, range; /* m */
    double range_rate, depth_rate;     /* of the receiver, m/s */
    double first_delay, absorption;
} geometry;

static rs_complex raised_to(rs_complex base, int exponent)
{
    rs_complex result = 1;
    for (; exponent > 0; exponent /= 2, base *= base)
        if (exponent % 2)
            result *= base;
    return result;
}

/* Of the two paths with so many bounces, one leaves upwards and the other downwards. Each is a
 * straight line to an image of the receiver, with spherical spreading and a factor for each bounce.
 */
static rs_path image_path(const geometry *g, int bounces, bool upwards)
{
    const int surface = (bounces + upwards) / 2, bottom = bounces - surface;
    const double c = g->environment->speed, depth = g->water->depth;
    const double mirrored = bounces % 2 ? -g->depth : g->depth;
    const double drop = mirrored - g->source_depth + (upwards ? -2 : 2) * bottom * depth;
    const double length = hypot(g->range, drop), grazing = atan2(fabs(drop), g->range);

    double loss_db = g->absorption * length / 1000;
    if (surface > 0)
        loss_db += surface * rs_surface_loss(g->environment->carrier, g->water->wind, grazing);
    rs_complex gain = (surface % 2 ? -1 : 1) * pow(10, -loss_db / 20) / fmax(length, 1);
    if (bottom > 0)
        gain *= raised_to(rs_bottom_reflection(&g->water->seabed, c, grazing), bottom);

    /* The receiver moves on between the first arrival and this one. */
    const double drop_rate = bounces % 2 ? -g->depth_rate : g->depth_rate;
    const double receding = length > 0 ? (g->range * g->range_rate + drop * drop_rate) / length : 0;
    const double later = bounces ? fmax(0, length - c * g->first_delay) / (c - receding) : 0;
    return (rs_path){g->first_delay + later, gain, 2 * bounces - upwards};
}

static rs_status check_in_water(const rs_channel_model *model, const rs_state *node, rs_error *err)
{
    if (node->at[2] < 0 && node->at[2] >= -model->waveguide->depth)
        return RS_OK;
    return RS_FAIL(err, RS_EINPUT,
                   "a node is at z = %g m; image_method needs it in the water, below 0 and not "
                   "below %g m",
                   node->at[2], -model->waveguide->depth);
}

rs_status rs_images_find(const rs_environment *environment, const rs_channel_model *model,
                         const rs_state *tx, const rs_state *rx, double absorption,
                         rs_propagation *result, rs_error *err)
{
    assert(model->waveguide && result->path_count == 0);
    RS_TRY(check_in_water(model, tx, err));
    RS_TRY(check_in_water(model, rx, err));
    const double across[3] = {rx->at[0] - tx->at[0], rx->at[1] - tx->at[1], 0};
    const double range = rs_norm(across);
    const geometry g = {.environment = environment,
                        .water = model->waveguide,
                        .source_depth = -tx->at[2],
                        .depth = -rx->at[2],
                        .range = range,
                        .range_rate = range > 0 ? rs_dot(across, rx->velocity) / range : 0,
                        .depth_rate = -rx->velocity[2],
                        .first_delay = result->delay_s,
                        .absorption = absorption};
    if (!RS_RESERVE(result->paths, result->path_capacity, 2 * (size_t)g.water->bounces + 1))
        return RS_OUT_OF_MEMORY(err);
    result->paths[result->path_count++] = image_path(&g, 0, false);

    /* A soft bed swallows one angle wholly, so one weak pair of paths is not yet the end. */
    const double weakest = cabs(result->paths[0].gain) * pow(10, -model->dynamic_range_db / 20);
    int weak_in_a_row = 0;
    for (int bounces = 1; bounces <= g.water->bounces && weak_in_a_row < 8; bounces++)
        for (int upwards = 1; upwards >= 0; upwards--) {
            const rs_path path = result->paths[result->path_count++] =
                image_path(&g, bounces, upwards);
            weak_in_a_row = cabs(path.gain) > weakest ? 0 : weak_in_a_row + 1;
        }
    if (weak_in_a_row < 2 && !g.water->bounces_stated)
        result->warning =
            "paths with over 200 bounces are left out, though within dynamic_range_db; "
            "state bounces in image_method { }";
    return RS_OK;
}
