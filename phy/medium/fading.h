/* The gains of a link's taps during one frame, drawn from its profile. They are indexed by the
 * time of sending. A coefficient is one tap between one pair of antennas, numbered
 * [receiving antenna][sending antenna][tap]. */
#ifndef RS_PHY_MEDIUM_FADING_H
#define RS_PHY_MEDIUM_FADING_H

#include "core/random.h"
#include "phy/medium/fir.h"
#include "phy/medium/profile.h"
#include "phy/medium/workspace.h"

/* What a link keeps from one frame to the next. It starts as zeros but for its stream. */
typedef struct rs_fader {
    rs_stream stream;
    rs_gaussians *static_draws; /* [coefficient], each indexed by frame */
    size_t draw_count, draw_capacity;
} rs_fader;

/* Jakes fading that runs on had done `cycles` by sample `since`, and then ran at `doppler`. */
typedef struct rs_fading_clock {
    double cycles, doppler;
    int64_t since;
} rs_fading_clock;

/* The cycles done by sample `now`, from when it runs at `doppler`. */
static inline double rs_fading_clock_advance(rs_fading_clock *clock, int64_t now, double doppler)
{
    *clock = (rs_fading_clock){clock->cycles + clock->doppler * (double)(now - clock->since),
                               doppler, now};
    return clock->cycles;
}

typedef struct rs_fading_blocks {
    int64_t origin, period; /* a period of 0 makes the frame one block */
    int count;
} rs_fading_blocks;

typedef struct rs_fading_request {
    int64_t frame; /* its number among those under the fader's stream */
    bool runs_on;
    double cycles;  /* if it does: of its rs_fading_clock at the frame's start */
    rs_span sends;  /* gains are drawn for these times, and held beyond them */
    int64_t extent; /* no member sends at or after this time */
    rs_fading_blocks blocks;
    const rs_cue *cues; /* [lane], for a measured channel */
} rs_fading_request;

typedef enum rs_gain_shape {
    RS_GAINS_CONSTANT,
    RS_GAINS_STEPS,
    RS_GAINS_KNOTS,
    RS_GAINS_PLAYED, /* of a measured channel; see rs_channel */
} rs_gain_shape;

typedef struct rs_channel {
    const rs_profile *profile;
    size_t from_antennas, to_antennas;
    const rs_resampler *retuning; /* a further one for the profile's rays to pass, or NULL */
    rs_gain_shape shape;
    rs_sample *gains; /* [coefficient][step or knot][lane] */
    size_t length;    /* steps or knots */
    /* Step i starts at first_step + i period. */
    int64_t first_step, period;
    /* Time t lies at knot knot_offset + t knot_rate. */
    double knot_offset, knot_rate;
    /* Played gains are [knot][coefficient], joined by straight lines and multiplied by
     * turns[antenna][sample of `played`]. Their time is that of sending plus the tap's lag. */
    rs_sample *turns;
    rs_span played;
    /* [pair of antennas], or NULL: the whole link, from its delay on, where one fixed filter is the
     * quicker way through it. It does not hold under a retuning. */
    const rs_fir *fixed;
} rs_channel;

static inline size_t rs_channel_coefficients(const rs_channel *channel)
{
    return channel->to_antennas * channel->from_antennas * channel->profile->tap_count;
}

/* Fills in a channel whose profile and antennas are set. Its gains live in the arena. */
rs_status rs_channel_draw(rs_channel *channel, rs_fader *fader, const rs_fading_request *request,
                          rs_workspace *workspace, rs_arena *arena, rs_error *err);

/* rs_channel_draw and rs_channel_gain for a measured channel, and whether its file
 * has an element for each antenna and lasts as long as the sending. */
rs_status rs_channel_play(rs_channel *channel, const rs_fading_request *request,
                          rs_workspace *workspace, rs_arena *arena, rs_error *err);
rs_sample rs_channel_played_gain(const rs_channel *channel, size_t coefficient, int64_t sent);
rs_status rs_channel_check_file(const rs_channel *channel, rs_span sends, rs_error *err);

/* A copy in which each coefficient is multiplied by 1 + error z, with z from draws[first] on. */
bool rs_channel_perturb(const rs_channel *channel, float error, rs_gaussians *draws, uint64_t first,
                        rs_workspace *workspace, rs_arena *arena, rs_channel *copy);

/* gains[lane] of one coefficient, for the sample sent at `time`. */
void rs_channel_gain(const rs_channel *channel, size_t coefficient, int64_t time, size_t lanes,
                     rs_sample *gains);

/* The step that holds `time`, or the nearest one. */
size_t rs_channel_step(const rs_channel *channel, int64_t time);

/* The knot at or before `time` that has one knot before it and two after, and how far past it
 * the time lies. */
static inline size_t rs_channel_knot(const rs_channel *channel, int64_t time, float *fraction)
{
    const double last = (double)(channel->length - 2) - 1e-9;
    double at = channel->knot_offset + (double)time * channel->knot_rate;
    at = at < 1 ? 1 : at > last ? last : at;
    const int64_t knot = (int64_t)at;
    *fraction = (float)(at - (double)knot);
    return (size_t)knot;
}

void rs_fader_free(rs_fader *fader);

#endif
