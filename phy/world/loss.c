#include "phy/world/loss.h"

#include <assert.h>
#include <math.h>

#include "core/bounds.h"
#include "phy/world/images.h"
#include "phy/world/water.h"

double rs_absorption_at(const rs_environment *environment, double depth, const char **warning)
{
    const double f = environment->carrier;
    if (environment->kind == RS_WAVE_RADIO || environment->absorption == RS_ABSORPTION_NONE)
        return 0;
    if (environment->absorption == RS_ABSORPTION_THORP) {
        if (environment->link_budget && (f < 100 || f > 50e3))
            *warning = "Thorp's absorption holds from 0.1 to 50 kHz; see absorption = "
                       "\"francois_garrison\"";
        return rs_thorp(f);
    }
    if (f < 200 || f > 1e6)
        *warning = "Francois and Garrison's absorption holds from 0.2 to 1000 kHz";
    return rs_francois_garrison(f, environment->temperature, environment->salinity,
                                fmin(fmax(depth, 0), 11000), environment->ph);
}

/* The log-distance model, with free space within the reference distance. */
static double radio_loss(const rs_environment *environment, const rs_channel_model *model,
                         double distance)
{
    const double reference = model->reference_distance;
    const double at_reference =
        isnan(model->reference_loss_db)
            ? 20 * log10(4 * RS_PI * reference * environment->carrier / environment->speed)
            : model->reference_loss_db;
    const double exponent = distance < reference ? 2 : model->exponent;
    return at_reference + 10 * exponent * log10(distance / reference);
}

double rs_distance_loss(const rs_environment *environment, const rs_channel_model *model,
                        double distance, double absorption, const char **warning)
{
    assert(!isnan(environment->carrier) && distance >= 0);
    const bool radio = environment->kind == RS_WAVE_RADIO;
    const double nearest = radio ? environment->speed / environment->carrier : 1;
    if (distance < nearest)
        *warning = radio ? "the nodes are within a wavelength; the loss is that of one wavelength"
                         : "the nodes are within 1 m; the loss is that of 1 m";
    distance = fmax(distance, nearest);
    if (radio)
        return fmax(0, radio_loss(environment, model, distance));
    return 10 * model->spreading * log10(distance) + absorption * distance / 1000;
}

/* The images of a lossless waveguide lie a depth D apart on average, so their powers add up to at
 * most (2 + pi r / D) / r^2. In phase they bring more, for which 6 dB is allowed. */
static double least_loss(const rs_environment *environment, const rs_channel_model *model,
                         double distance, double absorption)
{
    const char *ignored;
    if (!model->waveguide)
        return rs_distance_loss(environment, model, distance, absorption, &ignored);
    const double power = (2 + RS_PI * distance / model->waveguide->depth) / (distance * distance);
    return -10 * log10(power) - 6 + absorption * distance / 1000;
}

double rs_range_at_loss(const rs_environment *environment, const rs_channel_model *model,
                        double loss_db)
{
    if (!environment->link_budget || !isnan(model->loss_db) || model->arrivals || isnan(loss_db))
        return HUGE_VAL;
    const char *ignored;
    const double absorption = fmin(rs_absorption_at(environment, 0, &ignored),
                                   rs_absorption_at(environment, RS_MAX_DEPTH_M, &ignored));
    const double allowed_db = loss_db + 4 * model->shadowing_db;
    double near = 1e-3, far = 4 * RS_MAX_COORDINATE_M;
    while (far > 1.01 * near) {
        const double middle = sqrt(near * far);
        if (least_loss(environment, model, middle, absorption) > allowed_db)
            far = middle;
        else
            near = middle;
    }
    return far;
}

/* Log-normal. With a shadowing_distance it is a sum of sinusoids in the two positions, which is
 * close to Gaussian and has an exponential correlation in each. */
double rs_shadowing_loss(const rs_channel_model *model, const rs_stream *stream, rs_mover *a,
                         const double at_a[3], rs_mover *b, const double at_b[3])
{
    if (model->shadowing_db == 0)
        return 0;
    rs_stream draws = *stream;
    if (isnan(model->shadowing_distance))
        return model->shadowing_db * rs_stream_gaussian(&draws);
    double phases_a[RS_SHADOWING_WAVES], phases_b[RS_SHADOWING_WAVES], sum = 0;
    rs_mover_wave_phases(a, at_a, model->shadowing_distance, phases_a);
    rs_mover_wave_phases(b, at_b, model->shadowing_distance, phases_b);
    for (int i = 0; i < RS_SHADOWING_WAVES; i++)
        sum += cos(phases_a[i] + phases_b[i] + 2 * RS_PI * rs_stream_uniform(&draws));
    return model->shadowing_db * sum * sqrt(2.0 / RS_SHADOWING_WAVES);
}
