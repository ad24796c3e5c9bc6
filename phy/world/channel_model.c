/* The keys of links { } and link { } that describe loss and physical multipath. */
#include "phy/world/world.h"

#include <math.h>

#include "phy/world/bellhop.h"
#include "phy/world/images.h"
#include "phy/world/keys.h"
#include "phy/world/measured.h"

#define LEVEL_PARAM(member)                                                                        \
    RS_PARAM(rs_channel_model, member, REAL), .unit = RS_UNIT_DECIBEL, .min = 0,                   \
                                              .max = RS_MAX_LEVEL_DB
#define DISTANCE_PARAM(member)                                                                     \
    RS_PARAM(rs_channel_model, member, REAL), .unit = RS_UNIT_LENGTH, .min = 1e-3,                 \
                                              .max = RS_MAX_COORDINATE_M

const rs_param rs_channel_model_params[] = {
    {RS_PARAM(rs_channel_model, channel, ANY),
     .help =
         "image_method { }, bellhop(file) or measured(file), in place of stated taps; or false"},
    {LEVEL_PARAM(dynamic_range_db), .fallback = "40",
     .help = "a channel's paths that are so much weaker than the strongest are left out"},
    {LEVEL_PARAM(loss_db), .help = "the path loss, in place of the model's"},
    {RS_PARAM(rs_channel_model, spreading, REAL), .min = 0, .max = 4, .fallback = "1.5",
     .help = "in water: 1 cylindrical, 2 spherical"},
    {RS_PARAM(rs_channel_model, exponent, REAL), .min = 0, .max = 10, .fallback = "2",
     .help = "of radio loss beyond the reference distance; 2 is free space"},
    {DISTANCE_PARAM(reference_distance), .fallback = "1", .help = "of the radio loss"},
    {LEVEL_PARAM(reference_loss_db), .help = "at the reference distance; by default free space's"},
    {RS_PARAM(rs_channel_model, shadowing_db, REAL), .unit = RS_UNIT_DECIBEL, .min = 0, .max = 30,
     .fallback = "0", .help = "standard deviation of a log-normal loss"},
    {DISTANCE_PARAM(shadowing_distance),
     .help = "motion over which the shadowing's correlation falls to 1/e; by default it is fixed"},
    {0},
};

#define RADIO_KEYS "exponent|reference_distance|reference_loss_db"

static rs_status refuse_idle_keys(const rs_channel_model *model, const rs_environment *environment,
                                  const rs_value *declared, rs_error *err)
{
    if (!environment->link_budget)
        RS_TRY(rs_refuse_keys(declared, "link",
                              "loss_db|spreading|shadowing_db|shadowing_distance|" RADIO_KEYS,
                              RS_NEEDS_BUDGET, err));
    if (environment->kind == RS_WAVE_RADIO)
        RS_TRY(rs_refuse_keys(declared, "link", "spreading", "kind = \"acoustic\"", err));
    else
        RS_TRY(rs_refuse_keys(declared, "link", RADIO_KEYS, "kind = \"radio\"", err));
    if (!isnan(model->loss_db))
        RS_TRY(rs_refuse_keys(declared, "link", "spreading|" RADIO_KEYS,
                              "the loss model, which loss_db replaces", err));
    if (model->has_paths)
        RS_TRY(rs_refuse_keys(declared, "link", "spreading",
                              "a link with no channel, whose paths carry their own", err));
    const bool names_nodes = declared && declared->item_count > 0; /* it is not links { } */
    if (!model->channel && names_nodes)
        RS_TRY(rs_refuse_keys(declared, "link", "dynamic_range_db", "a channel", err));
    if (model->shadowing_db == 0 && !rs_value_field(declared, "shadowing_db"))
        RS_TRY(rs_refuse_keys(declared, "link", "shadowing_distance", "shadowing_db", err));
    return RS_OK;
}

static rs_status check_band(const rs_measured *file, const rs_environment *environment,
                            const rs_value *channel, rs_error *err)
{
    if (fabs(environment->carrier / file->carrier - 1) > 1e-3)
        return RS_FAIL_AT(err, channel,
                          "link: this channel was measured at a carrier of %g Hz, and the medium's "
                          "carrier is %g Hz; they must agree",
                          file->carrier, environment->carrier);
    if (environment->sample_rate > file->delay_rate * (1 + 1e-9))
        return RS_FAIL_AT(err, channel,
                          "link: the measured band is too narrow: it is %g Hz wide, and the "
                          "medium's sample_rate is %g Hz",
                          file->delay_rate, environment->sample_rate);
    return RS_OK;
}

static rs_status read_channel(rs_channel_model *model, const rs_environment *environment,
                              const rs_reader *reader)
{
    const rs_value *channel = model->channel;
    const bool images = rs_is_kind(channel, RS_VALUE_TABLE, "image_method");
    const bool measured = rs_is_kind(channel, RS_VALUE_OBJECT, "measured");
    char brief[RS_VALUE_BRIEF];
    if (!images && !measured && !rs_is_kind(channel, RS_VALUE_OBJECT, "bellhop"))
        return RS_FAIL_AT(
            reader->err, channel,
            "link: channel is %s; expected image_method { }, bellhop(file) or measured(file)",
            rs_value_brief(channel, brief));
    if (environment->kind != RS_WAVE_ACOUSTIC || isnan(environment->carrier))
        return RS_FAIL_AT(reader->err, channel,
                          "link: %s needs an acoustic medium with a carrier, which sets the phase "
                          "of each path",
                          channel->kind);
    model->has_paths = !measured;
    if (measured) {
        model->measured = channel->object;
        return check_band(model->measured->file, environment, channel, reader->err);
    }
    if (images)
        return rs_waveguide_read(environment, channel, reader, &model->waveguide);
    const rs_bellhop *arrivals = model->arrivals = channel->object;
    for (size_t i = 0; i < arrivals->path_count; i++)
        if (cabs(arrivals->paths[i].gain) > 0)
            return RS_OK;
    return RS_FAIL_AT(
        reader->err, channel,
        "link: in this Bellhop file nothing arrives at depth %g m, range %g m; choose "
        "another receiver, or write connected = false",
        arrivals->depth, arrivals->range);
}

rs_status rs_channel_model_prepare(rs_channel_model *model, const rs_environment *environment,
                                   const rs_value *declared, const rs_reader *reader)
{
    const rs_value *channel = model->channel;
    model->has_paths = false;
    model->waveguide = NULL;
    model->arrivals = NULL;
    model->measured = NULL;
    if (channel && !(channel->type == RS_VALUE_BOOL && !channel->boolean))
        RS_TRY(read_channel(model, environment, reader));
    return refuse_idle_keys(model, environment, declared, reader->err);
}
