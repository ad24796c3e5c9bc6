/* Reads the keys of links { } and link { } into a model. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/bounds.h"
#include "phy/network/playback.h"
#include "phy/network/resolve.h"

enum { RICIAN = RS_FADING_JAKES + 1 };
#define BUDGET_LOOP_DB (-60.0)

typedef struct link_keys {
    const rs_value *delay;
    rs_int_list tap_lags;
    rs_real_list tap_gains, tap_powers_db;
    double gain_db, loop_db, k_factor, doppler, doppler_residual;
    int fading, coherence;
    bool reciprocal, connected, one_way;
} link_keys;

const rs_param rs_link_params[] = {
    {RS_PARAM(link_keys, delay, ANY),
     .help = "a time, a function of time or random_delay { }; by default from the geometry"},
    {RS_PARAM(link_keys, tap_lags, INT_LIST), .min = 0, .max = RS_MAX_SPREAD,
     .unit = RS_UNIT_SAMPLES, .help = "lags of the taps after the delay; by default 0, 1, 2, ..."},
    {RS_PARAM(link_keys, tap_gains, REAL_LIST), .min = -1e30, .max = 1e30,
     .help = "relative amplitudes of the taps, scaled to unit total power; by default equal"},
    {RS_PARAM(link_keys, tap_powers_db, REAL_LIST), .min = -RS_MAX_LEVEL_DB, .max = RS_MAX_LEVEL_DB,
     .unit = RS_UNIT_DECIBEL, .help = "relative powers of the taps, in place of tap_gains"},
    {RS_PARAM(link_keys, gain_db, REAL), .fallback = "0", .min = -RS_MAX_LEVEL_DB,
     .max = RS_MAX_LEVEL_DB, .unit = RS_UNIT_DECIBEL,
     .help = "mean power gain, on top of any path loss"},
    {RS_PARAM(link_keys, loop_db, REAL), .min = -RS_MAX_LEVEL_DB, .max = RS_MAX_LEVEL_DB,
     .unit = RS_UNIT_DECIBEL,
     .help = "further gain of a full-duplex node's loop: 0, or -60 under a link budget"},
    {RS_PARAM(link_keys, fading, CHOICE), .fallback = "none",
     .choices = "none|static|block|bem|jakes|rician", .help = "how each tap's gain is drawn"},
    {RS_PARAM(link_keys, k_factor, REAL), .min = 0, .max = 1e12,
     .help = "steady over scattered power (linear) of the first tap, or of each physical path"},
    {RS_PARAM(link_keys, doppler, REAL), .min = 0, .max = 1e10, .unit = RS_UNIT_FREQUENCY,
     .help = "largest Doppler shift of the fading; by default from the nodes' speed"},
    {RS_PARAM(link_keys, coherence, INT), .min = 1, .max = INT_MAX, .unit = RS_UNIT_SAMPLES,
     .help = "length of a fading block; by default the scheme's block"},
    {RS_PARAM(link_keys, reciprocal, BOOL),
     .help = "both directions share their gains; by default as the scheme needs"},
    {RS_PARAM(link_keys, doppler_residual, REAL), .fallback = "1", .min = 0, .max = 1,
     .help = "with continuous motion, the share of it that the modem leaves uncompensated"},
    {RS_PARAM(link_keys, connected, BOOL), .fallback = "true", .help = "false cuts the link"},
    {RS_PARAM(link_keys, one_way, BOOL), .fallback = "false",
     .help = "link { } sets only the direction from its first node to its second"},
    {0},
};

typedef struct delay_range {
    double from, to;
} delay_range;

static const rs_param delay_range_params[] = {
    {RS_PARAM(delay_range, from, REAL), .fallback = "0", .min = 0, .max = RS_MAX_DELAY_S,
     .unit = RS_UNIT_TIME, .help = "the shortest delay"},
    {RS_PARAM(delay_range, to, REAL), .required = true, .min = 0, .max = RS_MAX_DELAY_S,
     .unit = RS_UNIT_TIME, .help = "the longest delay"},
    {0},
};

static rs_status read_delay(rs_link_model *model, const rs_value *delay, const char *what,
                            const rs_reader *reader)
{
    static const rs_param given = {
        .name = "delay", .type = RS_PARAM_REAL, .max = RS_MAX_DELAY_S, .unit = RS_UNIT_TIME};
    if (!delay) {
        model->delay_kind = RS_DELAY_GEOMETRY;
    } else if (delay->type == RS_VALUE_FUNCTION) {
        model->delay_kind = RS_DELAY_FUNCTION;
        model->delay = delay;
    } else if (delay->kind && strcmp(delay->kind, "random_delay") == 0) {
        delay_range range;
        RS_TRY(rs_params_read_one(reader, delay, "random_delay", delay_range_params, &range));
        if (range.from > range.to)
            return RS_FAIL_AT(reader->err, delay, "random_delay: from is beyond to");
        model->delay_kind = RS_DELAY_RANDOM;
        model->delay_s = range.from;
        model->longest_delay_s = range.to;
    } else {
        model->delay_kind = RS_DELAY_GIVEN;
        return rs_param_read(reader, delay, what, &given, &model->delay_s);
    }
    return RS_OK;
}

/* Taps at one lag become one: their amplitudes add if they are steady, their powers if not. */
static void insert_tap(rs_link_model *model, int *lags, double *amplitudes, int lag,
                       double amplitude)
{
    int at = model->tap_count;
    while (at > 0 && lags[at - 1] > lag)
        at--;
    if (at > 0 && lags[at - 1] == lag) {
        amplitudes[at - 1] = model->fading == RS_FADING_NONE ? amplitudes[at - 1] + amplitude
                                                             : hypot(amplitudes[at - 1], amplitude);
        return;
    }
    for (int i = model->tap_count++; i > at; i--) {
        lags[i] = lags[i - 1];
        amplitudes[i] = amplitudes[i - 1];
    }
    lags[at] = lag;
    amplitudes[at] = amplitude;
}

/* As { 0, -3, -6 } or { 3, -2, -10 }, which as amplitudes make the last tap the strongest. */
static bool look_like_decibels(const rs_real_list *gains)
{
    double least = HUGE_VAL, most = -HUGE_VAL;
    bool descending = true;
    for (size_t i = 0; i < gains->count; i++) {
        descending &= gains->values[i] <= least;
        least = fmin(least, gains->values[i]);
        most = fmax(most, gains->values[i]);
    }
    if (gains->count < 2 || least >= 0)
        return false;
    return most == 0 || (least <= -2 && (most < 0 || (descending && -least > most)));
}

/* Leaves the amplitudes in tap_gains. Of the two keys, a link's own overrides an inherited one. */
static rs_status choose_gains(rs_network *network, link_keys *keys, const rs_value *merged,
                              const rs_value *own, const char *what, const rs_reader *reader)
{
    const rs_value *gains = rs_value_field(own, "tap_gains");
    const rs_real_list *powers = &keys->tap_powers_db;
    if (powers->count && keys->tap_gains.count && !gains == !rs_value_field(own, "tap_powers_db"))
        return RS_FAIL_AT(reader->err, merged, "%s: give tap_gains or tap_powers_db, not both",
                          what);
    if (gains && look_like_decibels(&keys->tap_gains))
        return rs_network_warn(network, reader->arena, reader->err,
                               "%s: tap_gains are amplitudes, and these look like decibels; for "
                               "those, write tap_powers_db",
                               gains->place);
    if (gains || powers->count == 0)
        return RS_OK;
    double *amplitudes = RS_NEW(reader->arena, double, powers->count);
    if (!amplitudes)
        return RS_OUT_OF_MEMORY(reader->err);
    for (size_t i = 0; i < powers->count; i++)
        amplitudes[i] = pow(10, powers->values[i] / 20);
    keys->tap_gains = (rs_real_list){amplitudes, powers->count};
    return RS_OK;
}

static rs_status read_taps(rs_link_model *model, const link_keys *keys, const char *what,
                           const rs_reader *reader)
{
    const rs_int_list *given_lags = &keys->tap_lags;
    const rs_real_list *gains = &keys->tap_gains;
    const size_t count = RS_MAX(1, RS_MAX(given_lags->count, gains->count));
    if (given_lags->count && gains->count && given_lags->count != gains->count)
        return RS_FAIL_AT(reader->err, model->declared,
                          "%s: tap_lags has %zu values and %s has %zu; expected as many", what,
                          given_lags->count,
                          keys->tap_powers_db.count ? "tap_powers_db" : "tap_gains", gains->count);
    if (count > RS_MAX_TAPS)
        return RS_FAIL_AT(reader->err, model->declared, "%s: %zu taps; the limit is %d", what,
                          count, RS_MAX_TAPS);
    double norm = 0;
    for (size_t i = 0; i < count; i++)
        norm = hypot(norm, gains->count ? gains->values[i] : 1);
    if (norm == 0)
        return RS_FAIL_AT(reader->err, model->declared,
                          "%s: tap_gains are all zero; to cut a link, write connected = false",
                          what);

    int *lags = RS_NEW(reader->arena, int, count);
    double *amplitudes = RS_NEW(reader->arena, double, count);
    if (!lags || !amplitudes)
        return RS_OUT_OF_MEMORY(reader->err);
    for (size_t i = 0; i < count; i++)
        insert_tap(model, lags, amplitudes, given_lags->count ? given_lags->values[i] : (int)i,
                   (gains->count ? gains->values[i] : 1) / norm);
    model->lags = lags;
    model->amplitudes = amplitudes;
    return RS_OK;
}

/* A key that would do nothing is a mistake, unless it was only inherited from links { }. */
static rs_status refuse_idle_key(const rs_value *own, const char *key, bool idle, const char *what,
                                 const char *need, rs_error *err)
{
    const rs_value *field = rs_value_field(own, key);
    return field && idle ? RS_FAIL_AT(err, field, "%s: %s needs %s", what, key, need) : RS_OK;
}

static rs_status read_fading(rs_link_model *model, const rs_network *network, const link_keys *keys,
                             const rs_value *own, const char *what, rs_error *err)
{
    if (keys->fading == RICIAN && isnan(keys->k_factor))
        return RS_FAIL_AT(err, model->declared, "%s: rician fading needs a k_factor", what);
    model->fading = keys->fading != RICIAN ? (rs_fading)keys->fading
                    : keys->doppler > 0    ? RS_FADING_JAKES
                                           : RS_FADING_STATIC;
    const bool by_block = model->fading == RS_FADING_BLOCK || model->fading == RS_FADING_BEM;
    const bool by_doppler = model->fading == RS_FADING_JAKES || model->fading == RS_FADING_BEM;
    model->k_factor = keys->k_factor > 0 ? keys->k_factor : 0;
    model->doppler_hz = by_doppler ? keys->doppler : 0;
    model->coherence = keys->coherence;

    RS_TRY(refuse_idle_key(own, "doppler", keys->doppler > 0 && !by_doppler, what,
                           "fading = \"jakes\", \"bem\" or \"rician\"", err));
    RS_TRY(refuse_idle_key(own, "k_factor", keys->k_factor > 0 && model->fading == RS_FADING_NONE,
                           what, "a fading other than \"none\"", err));
    RS_TRY(
        refuse_idle_key(own, "coherence", !by_block, what, "fading = \"block\" or \"bem\"", err));
    if (isnan(model->doppler_hz) && isnan(network->environment.carrier))
        return RS_FAIL_AT(err, model->declared,
                          "%s: this fading needs a doppler, or a carrier in medium { } to work it "
                          "out from the nodes' speed",
                          what);
    if (model->doppler_hz >= network->clock.rate / 2)
        return RS_FAIL_AT(err, model->declared,
                          "%s: doppler is %g Hz; expected less than half the sample rate, %g Hz",
                          what, model->doppler_hz, network->clock.rate / 2);
    return RS_OK;
}

/* It brings its own fading, in place of any that links { } gives. */
static rs_status read_measured(rs_network *network, rs_link_model *model, link_keys *keys,
                               const rs_value *own, const char *what, const rs_reader *reader)
{
    static const char *const idle[] = {"k_factor", "doppler", "coherence"};
    const char *need = "a channel that is not measured; a measured one brings its own fading";
    RS_TRY(refuse_idle_key(own, "fading", keys->fading != RS_FADING_NONE, what, need, reader->err));
    for (size_t i = 0; i < RS_COUNT(idle); i++)
        RS_TRY(refuse_idle_key(own, idle[i], true, what, need, reader->err));
    keys->fading = RS_FADING_NONE;
    keys->k_factor = NAN;
    const rs_link_model *usual = network->default_model;
    if (usual && usual != model && usual->physical.measured == model->physical.measured) {
        model->physical.playback = usual->physical.playback;
        return RS_OK;
    }
    const rs_playback *playback = model->physical.playback =
        rs_playback_create(model->physical.measured, network->clock.rate, reader->arena);
    if (!playback)
        return RS_OUT_OF_MEMORY(reader->err);
    if (playback->empty_share < 0.2)
        return RS_OK;
    return rs_network_warn(network, reader->arena, reader->err,
                           "%s: the measured channel is over 25 dB down in %.0f %% of the medium's "
                           "band; its probe may have had too narrow a band for this sample_rate",
                           model->physical.channel->place, 100 * playback->empty_share);
}

rs_status rs_link_model_resolve(rs_network *network, const rs_value *merged, const rs_value *own,
                                const char *what, const rs_reader *reader,
                                const rs_link_model **result)
{
    rs_error *err = reader->err;
    rs_link_model *model = RS_NEW(reader->arena, rs_link_model, 1);
    if (!model)
        return RS_OUT_OF_MEMORY(err);
    *result = model;
    model->declared = merged;
    link_keys keys;
    const rs_binding bindings[] = {{rs_link_params, &keys},
                                   {rs_channel_model_params, &model->physical}};
    RS_TRY(rs_params_read(reader, merged, what, 0, bindings, RS_COUNT(bindings)));
    RS_TRY(rs_channel_model_prepare(&model->physical, &network->environment, own, reader));
    RS_TRY(read_delay(model, keys.delay, what, reader));
    if (model->physical.measured)
        RS_TRY(read_measured(network, model, &keys, own, what, reader));
    RS_TRY(read_fading(model, network, &keys, own, what, err));
    RS_TRY(choose_gains(network, &keys, merged, own, what, reader));
    RS_TRY(read_taps(model, &keys, what, reader));

    const char *no_channel = "a link with no channel, which brings its own paths";
    const bool has_channel = model->physical.has_paths || model->physical.measured;
    RS_TRY(refuse_idle_key(own, "tap_lags", has_channel, what, no_channel, err));
    RS_TRY(refuse_idle_key(own, "tap_gains", has_channel, what, no_channel, err));
    RS_TRY(refuse_idle_key(own, "tap_powers_db", has_channel, what, no_channel, err));
    RS_TRY(refuse_idle_key(own, "doppler_residual",
                           keys.doppler_residual > 0 && keys.doppler_residual < 1 &&
                               network->motion == RS_MOTION_HELD,
                           what, "motion = \"continuous\" in medium { }", err));
    model->gain_db = keys.gain_db;
    model->loop_db = !isnan(keys.loop_db)               ? keys.loop_db
                     : network->environment.link_budget ? BUDGET_LOOP_DB
                                                        : 0;
    model->reciprocal = rs_value_field(merged, "reciprocal") ? keys.reciprocal : RS_UNSET;
    model->doppler_residual = keys.doppler_residual;
    model->connected = keys.connected;
    return RS_OK;
}

const char *rs_fading_name(const rs_link_model *model)
{
    static const char *const names[][2] = {{"none", "none"},
                                           {"static", "static, rician"},
                                           {"block", "block, rician"},
                                           {"bem", "bem, rician"},
                                           {"jakes", "jakes, rician"}};
    return model->physical.measured ? "measured" : names[model->fading][model->k_factor > 0];
}

static bool same_number(double a, double b)
{
    return a == b || (isnan(a) && isnan(b));
}

static bool same_channel(const rs_channel_model *one, const rs_channel_model *other)
{
    const rs_value *a = one->channel, *b = other->channel;
    if (one->measured && other->measured)
        return rs_measured_uses_match(one->measured, other->measured) &&
               one->dynamic_range_db == other->dynamic_range_db;
    return a && b ? a->object == b->object && a->fields == b->fields : a == b;
}

bool rs_link_models_match(const rs_link_model *a, const rs_link_model *b)
{
    if (a->tap_count != b->tap_count || a->fading != b->fading || a->k_factor != b->k_factor ||
        !same_number(a->doppler_hz, b->doppler_hz) || a->coherence != b->coherence ||
        a->connected != b->connected || a->doppler_residual != b->doppler_residual ||
        !same_channel(&a->physical, &b->physical))
        return false;
    for (int i = 0; i < a->tap_count; i++)
        if (a->lags[i] != b->lags[i] || a->amplitudes[i] != b->amplitudes[i])
            return false;
    return true;
}
