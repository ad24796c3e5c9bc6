#include "plugins/zp/plan.h"

#include <math.h>

enum {
    LONGEST = 1 << 16,   /* of a padding, a chirp or a search */
    MAX_FRAME = 1 << 22, /* samples */
    FRAME_BITS = 1024,   /* a coded packet of 32 bytes fits, with its headers */
    PADDING_MARGIN = 8,  /* samples, for the error of the timing */
};

#define LONGEST_BLOCK_S 0.25 /* under water, paths do not keep their phases for longer */
#define NOTICEABLE_LEAKAGE 0.02
#define MAX_SHIFT 0.2 /* cycles per sample: beyond it, too little of a chirp matches */

const rs_param zp_params[] = {
    {RS_PARAM(zp_config, modulation, CHOICE), .fallback = "qpsk", .choices = RS_MODULATION_NAMES,
     .help = "constellation"},
    {RS_PARAM(zp_config, subcarriers, INT), .fallback = "auto", .choices = "auto", .min = 32,
     .max = RS_MAX_SUBCARRIERS,
     .help = "of which 80 % are in use; auto follows the padding and the sample rate"},
    {RS_PARAM(zp_config, blocks, INT), .fallback = "auto", .choices = "auto", .min = 1, .max = 1000,
     .help = "OFDM blocks in a frame; auto is enough for 1024 bits"},
    {RS_PARAM(zp_config, antennas, INT), .fallback = "1", .min = 1, .max = RS_MAX_ANTENNAS,
     .help = "at the receiver"},
    {RS_PARAM(zp_config, padding, INT), .fallback = "auto", .choices = "auto", .min = 1,
     .max = LONGEST, .unit = RS_UNIT_SAMPLES,
     .help = "silence after each block; auto covers the link's delay spread"},
    {RS_PARAM(zp_config, pilot_spacing, INT), .fallback = "auto", .choices = "auto", .min = 2,
     .max = 64, .help = "subcarriers from pilot to pilot; auto is 4, or 2 for a long padding"},
    {RS_PARAM(zp_config, nulls, INT), .fallback = "auto", .choices = "auto", .min = 2,
     .max = RS_MAX_SUBCARRIERS,
     .help = "empty subcarriers within the band, which show the frequency offset and the noise"},
    {RS_PARAM(zp_config, chirp_length, INT), .fallback = "auto", .choices = "auto", .min = 32,
     .max = LONGEST, .unit = RS_UNIT_SAMPLES, .help = "of each of the two chirps"},
    {RS_PARAM(zp_config, max_speed, REAL), .fallback = "auto", .choices = "auto", .min = 0,
     .max = 1e5, .unit = RS_UNIT_SPEED,
     .help = "the largest that the receiver looks for; auto is 10 m/s, or 100 m/s by radio"},
    {RS_PARAM(zp_config, search, INT), .fallback = "auto", .choices = "auto", .min = 0,
     .max = LONGEST, .unit = RS_UNIT_SAMPLES,
     .help = "the most by which the receiver's window opens early; auto is 16 ms, within 16 to 64 "
             "samples"},
    {RS_PARAM(zp_config, early, INT), .fallback = "random", .choices = "random", .min = 0,
     .max = LONGEST, .unit = RS_UNIT_SAMPLES,
     .help = "by how much it does, which the receiver is not told"},
    {0},
};

static int given_or(int given, double otherwise)
{
    return given != RS_UNSET ? given : (int)otherwise;
}

/* The share of the power that the Doppler spread leaks between subcarriers, while that is small. */
static double leakage(const rs_link_info *link, int subcarriers)
{
    return pow(RS_PI * link->doppler_spread * subcarriers, 2) / 3;
}

/* The least share of the link's power that lies outside a run of `width` lags. */
static double power_beyond(const rs_link_info *link, int width)
{
    double inside = 0, most = 0;
    for (int first = 0, last = 0; last < link->tap_count; last++) {
        inside += link->powers[last];
        while (link->lags[last] - link->lags[first] >= width)
            inside -= link->powers[first++];
        most = fmax(most, inside);
    }
    return 1 - most / link->mean_gain;
}

/* An echo that the pilots cannot resolve counts twice: it is missed, and is taken for another. */
static double interference(const rs_link_info *link, int subcarriers)
{
    return leakage(link, subcarriers) + 2 * power_beyond(link, subcarriers / 2);
}

static bool shorter_is_better(const rs_link_info *link, int subcarriers)
{
    return leakage(link, subcarriers) > NOTICEABLE_LEAKAGE &&
           interference(link, subcarriers / 2) < interference(link, subcarriers);
}

static int default_subcarriers(const rs_link_info *link, int padding, double sample_rate)
{
    int size = 256;
    while (size < 4 * padding && size < RS_MAX_SUBCARRIERS)
        size *= 2;
    while (size > 128 && ((size > LONGEST_BLOCK_S * sample_rate && size >= 4 * padding) ||
                          shorter_is_better(link, size)))
        size /= 2;
    return size;
}

static zp_format make_format(const rs_group_info *group, const rs_link_info *link, int padding)
{
    const zp_config *c = group->config;
    const int size =
        given_or(c->subcarriers, default_subcarriers(link, padding, group->sample_rate));
    zp_format f = {
        .modulation = c->modulation,
        .subcarriers = size,
        .padding = padding,
        .pilot_spacing = given_or(c->pilot_spacing, size >= 4 * padding && size % 4 == 0 ? 4 : 2),
        .chirp_length = given_or(c->chirp_length, fmax(fmax(128, size / 2.0), padding)),
        .nulls = given_or(c->nulls, fmax(size / 32.0, fmin(8, size / 8.0))),
        .carrier = group->carrier / group->sample_rate,
    };
    const int side = (int)(ZP_BAND / 2 * size / f.pilot_spacing);
    f.edge = side * f.pilot_spacing;
    f.pilots = 2 * side + 1;
    f.data = 2 * f.edge + 1 - f.pilots - f.nulls;
    f.blocks = given_or(c->blocks, f.data > 0 ? ceil(FRAME_BITS / (double)zp_block_bits(&f)) : 1);
    const double speed = isnan(c->max_speed) ? (group->wave_speed < 1e5 ? 10 : 100) : c->max_speed;
    f.max_drift = fmin(speed / group->wave_speed, MAX_SHIFT / fmax(f.carrier, 4));
    return f;
}

/* The share of a link's power that may fall outside the padding: -30 dB for QPSK. */
static double negligible_share(rs_modulation modulation)
{
    return ldexp(0.004, -rs_modulation_bits(modulation));
}

/* The shortest run of lags that holds all but `share` of the link's power. */
static rs_span main_lags(const rs_link_info *link, double share)
{
    rs_span best = {link->lags[0], link->spread + 1};
    double inside = 0;
    for (int first = 0, last = 0; last < link->tap_count; last++) {
        inside += link->powers[last];
        while (first <= last && inside >= (1 - share) * link->mean_gain) {
            if (link->lags[last] - link->lags[first] < best.end - best.start - 1)
                best = (rs_span){link->lags[first], link->lags[last] + 1};
            inside -= link->powers[first++];
        }
    }
    return best;
}

/* A link's lags include its drift until the frame has arrived, which the receiver removes. */
static int spread_of(const rs_link_info *link, rs_span lags, const zp_format *f)
{
    const double length = (double)f->blocks * zp_period(f) + 2.0 * f->chirp_length + f->padding;
    const double slip = fabs(link->main_drift) * ((double)link->delay + length);
    return (int)fmax(0, (double)(lags.end - lags.start - 1) - slip);
}

static zp_format fit_format(const rs_group_info *group, const rs_link_info *link, rs_span lags)
{
    const zp_config *c = group->config;
    zp_format f = make_format(group, link, given_or(c->padding, 2 * PADDING_MARGIN));
    while (c->padding == RS_UNSET && f.padding < LONGEST &&
           f.padding < spread_of(link, lags, &f) + PADDING_MARGIN)
        f = make_format(group, link, f.padding + PADDING_MARGIN * (1 + f.padding / 256));
    return f;
}

static rs_status check_format(const zp_format *f, rs_error *err)
{
    if (f->subcarriers % f->pilot_spacing != 0)
        return RS_FAIL(err, RS_EINPUT,
                       "subcarriers is %d; expected a multiple of pilot_spacing, %d",
                       f->subcarriers, f->pilot_spacing);
    if (f->pilots < 5 || f->data < 1)
        return RS_FAIL(err, RS_EINPUT,
                       "%d subcarriers with pilot_spacing = %d and nulls = %d leave too few for %s",
                       f->subcarriers, f->pilot_spacing, f->nulls,
                       f->pilots < 5 ? "pilots" : "data");
    if ((double)f->blocks * zp_period(f) > MAX_FRAME)
        return RS_FAIL(err, RS_EINPUT, "%d blocks of %d samples are over %d; use fewer blocks",
                       f->blocks, zp_period(f), MAX_FRAME);
    return RS_OK;
}

static void warn(const rs_group_info *group, rs_plan *plan, const rs_link_info *link,
                 const zp_format *f)
{
    if (link->mean_gain == 0)
        return;
    /* Echoes far below the noise do no harm. */
    const double noise = group->noise[RS_B] / (group->power[RS_A] * link->mean_gain);
    const double share = fmax(negligible_share(f->modulation), fmin(noise / 10, 0.1));
    const int spread = spread_of(link, main_lags(link, share), f);
    if (spread > f->padding)
        rs_plan_warn(plan,
                     "the delay spread, %d samples, exceeds padding = %d, so blocks interfere; "
                     "raise padding or leave it out",
                     spread, f->padding);
    if (spread >= f->subcarriers / f->pilot_spacing && !shorter_is_better(link, 2 * f->subcarriers))
        rs_plan_warn(plan,
                     "the delay spread, %d samples, exceeds the %d that the pilots resolve; raise "
                     "subcarriers%s",
                     spread, f->subcarriers / f->pilot_spacing,
                     f->pilot_spacing > 2 ? " or lower pilot_spacing" : "");
    if (leakage(link, f->subcarriers) > fmax(NOTICEABLE_LEAKAGE, 10 * share))
        rs_plan_warn(plan, "a Doppler spread of %.2g Hz rms blurs subcarriers %.3g Hz apart; %s",
                     link->doppler_spread * group->sample_rate, group->sample_rate / f->subcarriers,
                     shorter_is_better(link, f->subcarriers)
                         ? "lower subcarriers"
                         : "the echoes are too long for shorter blocks, so add antennas or coding");
    if (fabs(link->main_drift) > 1.01 * f->max_drift + 1e-12)
        rs_plan_warn(
            plan,
            "the link's length changes by %.3g m/s, and the receiver looks up to %.3g m/s; "
            "%s",
            fabs(link->main_drift) * group->wave_speed, f->max_drift * group->wave_speed,
            fabs(link->main_drift) * fmax(f->carrier, 4) < MAX_SHIFT
                ? "raise max_speed"
                : "so large a shift needs tracking = \"resample\"");
}

rs_status zp_plan(const rs_group_info *group, rs_plan *plan, rs_error *err)
{
    const zp_config *c = group->config;
    const rs_link_info *link = rs_plan_link(plan, RS_A, RS_B);
    const rs_span lags = main_lags(link, negligible_share(c->modulation));
    zp_schedule *s = plan->schedule;
    const zp_format *f = &s->format;
    s->format = fit_format(group, link, lags);
    RS_TRY(check_format(f, err));
    s->search = given_or(c->search, fmax(c->early, fmax(16, fmin(0.016 * group->sample_rate, 64))));
    if (c->early > s->search)
        return RS_FAIL(err, RS_EINPUT, "early is %d samples; expected 0 to %d (search)", c->early,
                       s->search);
    warn(group, plan, link, f);

    /* A waits, if the window would otherwise have to open before the frame starts. */
    const int length = zp_length(f), most = given_or(c->early, s->search);
    const int64_t delay = link->delay + lags.start, start = delay < most ? most - delay : 0;
    s->latest_opening = start + delay;
    s->window = s->search + (int)rs_span_length(lags) + length + (int)(f->max_drift * length);
    s->true_arrival = link->main_arrival + (double)start * (1 + link->main_drift);
    s->true_speed = -link->main_drift * group->wave_speed;

    plan->blocks[RS_A] = (size_t)f->blocks;
    plan->bits[RS_A] = (size_t)f->blocks * zp_block_bits(f);
    plan->sends[RS_A] = (rs_span){start, start + length};
    plan->listens[RS_B] =
        (rs_span){s->latest_opening - most, s->latest_opening - given_or(c->early, 0) + s->window};
    plan->duration = plan->listens[RS_B].end;
    rs_plan_fading_blocks(plan, RS_A, RS_B, start + zp_block_start(f, -1), zp_period(f),
                          f->blocks + 2);
    return RS_OK;
}
