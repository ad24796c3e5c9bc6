/* medium { }: the water or the air. */
#include "phy/world/world.h"

#include <math.h>

#include "phy/world/keys.h"
#include "phy/world/refraction.h"
#include "phy/world/water.h"

static const double speed_of_light = 299792458, boltzmann = 1.380649e-23;

const rs_param rs_environment_params[] = {
    {RS_PARAM(rs_environment, kind, CHOICE), .choices = "acoustic|radio", .fallback = "acoustic",
     .help = "what carries the signal"},
    {RS_PARAM(rs_environment, sample_rate, REAL), .unit = RS_UNIT_FREQUENCY, .min = 1e-3,
     .max = 1e10, .required = true, .help = "complex samples per second"},
    {RS_PARAM(rs_environment, carrier, REAL), .unit = RS_UNIT_FREQUENCY, .min = 1, .max = 1e13,
     .help = "centre frequency"},
    {RS_PARAM(rs_environment, sound_speed, ANY),
     .help = "a speed or a sound_speed_profile; by default 1500 m/s"},
    {RS_PARAM(rs_environment, water_depth, REAL), .unit = RS_UNIT_LENGTH, .min = 0.01,
     .max = RS_MAX_DEPTH_M, .help = "of a flat seabed"},
    {RS_PARAM(rs_environment, absorption, CHOICE), .choices = "thorp|francois_garrison|none",
     .fallback = "thorp", .help = "the formula for absorption in water"},
    {RS_PARAM(rs_environment, temperature, REAL), .min = -4, .max = 40, .fallback = "10",
     .help = "of the water, degrees Celsius"},
    {RS_PARAM(rs_environment, salinity, REAL), .min = 0, .max = 50, .fallback = "35",
     .help = "parts per thousand"},
    {RS_PARAM(rs_environment, ph, REAL), .min = 5, .max = 10, .fallback = "8",
     .help = "of the water"},
    {RS_PARAM(rs_environment, wind, REAL), .unit = RS_UNIT_SPEED, .min = 0, .max = 60,
     .fallback = "0", .help = "for ambient noise and the loss at the surface"},
    {RS_PARAM(rs_environment, shipping, REAL), .min = 0, .max = 1, .fallback = "0.5",
     .help = "activity, for ambient noise"},
    {RS_PARAM(rs_environment, noise_temperature, REAL), .min = 1e-3, .max = 1e9, .fallback = "290",
     .help = "of the antennas, kelvin"},
    {RS_PARAM(rs_environment, noise_density, REAL), .unit = RS_UNIT_DECIBEL,
     .min = -RS_MAX_LEVEL_DB, .max = RS_MAX_LEVEL_DB,
     .help = "dB re 1 uPa^2/Hz or dBm/Hz, in place of the noise model"},
    {0},
};

#define WATER_BUDGET_KEYS "absorption|temperature|salinity|ph|wind|shipping"

static rs_status refuse_idle_keys(const rs_environment *environment, const rs_value *declared,
                                  rs_error *err)
{
    if (environment->kind == RS_WAVE_RADIO)
        RS_TRY(rs_refuse_keys(declared, "medium", "sound_speed|water_depth|" WATER_BUDGET_KEYS,
                              "kind = \"acoustic\"", err));
    else
        RS_TRY(rs_refuse_keys(declared, "medium", "noise_temperature", "kind = \"radio\"", err));
    if (!environment->link_budget)
        RS_TRY(rs_refuse_keys(declared, "medium",
                              "noise_temperature|noise_density|" WATER_BUDGET_KEYS, RS_NEEDS_BUDGET,
                              err));
    if (!rs_value_field(declared, "absorption"))
        RS_TRY(rs_refuse_keys(declared, "medium", "temperature|salinity|ph",
                              "absorption = \"francois_garrison\"", err));
    if (!isnan(environment->noise_density))
        RS_TRY(rs_refuse_keys(declared, "medium", "shipping|noise_temperature",
                              "the noise model, which noise_density replaces", err));
    return RS_OK;
}

static rs_status read_speed(rs_environment *environment, const rs_reader *reader)
{
    static const rs_param uniform = {.name = "sound_speed",
                                     .type = RS_PARAM_REAL,
                                     .unit = RS_UNIT_SPEED,
                                     .min = 100,
                                     .max = 1e4};
    const rs_value *stated = environment->sound_speed;
    environment->layers = NULL;
    environment->speed = environment->kind == RS_WAVE_RADIO ? speed_of_light : 1500;
    if (!stated)
        return RS_OK;
    if (!rs_is_kind(stated, RS_VALUE_OBJECT, "sound_speed_profile"))
        return rs_param_read(reader, stated, "medium", &uniform, &environment->speed);
    const rs_ssp *layers = environment->layers =
        rs_layers_make(stated->object, environment->water_depth, reader->arena);
    if (!layers)
        return RS_OUT_OF_MEMORY(reader->err);
    environment->speed = INFINITY;
    for (size_t i = 0; i < layers->count; i++)
        environment->speed = fmin(environment->speed, layers->rows[i].speed);
    return RS_OK;
}

rs_status rs_environment_prepare(rs_environment *environment, const rs_value *declared,
                                 const rs_reader *reader)
{
    RS_TRY(refuse_idle_keys(environment, declared, reader->err));
    RS_TRY(read_speed(environment, reader));
    if (!environment->link_budget)
        return RS_OK;
    if (isnan(environment->carrier))
        return RS_FAIL_AT(reader->err, declared,
                          "medium: a link budget needs a carrier, for the loss and the noise");
    if (isnan(environment->noise_density))
        environment->noise_density =
            environment->kind == RS_WAVE_RADIO
                ? 10 * log10(boltzmann * environment->noise_temperature) + 30
                : rs_ambient_noise(environment->carrier, environment->shipping, environment->wind);
    return RS_OK;
}
