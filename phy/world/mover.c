/* Random motion is a chain of straight legs, and a leg's random numbers follow from its number. A
 * mover remembers recent legs densely and older ones ever more sparsely, so its memory is fixed,
 * and going back in time costs about as much as the same step forward. */
#include "phy/world/mover.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "core/bounds.h"
#include "core/random.h"
#include "phy/world/space.h"
#include "phy/world/trajectory.h"

/* Level L of the memory holds the last LEGS_PER_LEVEL legs whose number is a multiple of 8^L. */
enum { LEVELS = 10, LEVEL_BITS = 3, LEGS_PER_LEVEL = 16, REMEMBERED = LEVELS * LEGS_PER_LEVEL };
static const double difference_step = 1e-4; /* s, for the velocity of a function */

typedef struct leg {
    uint64_t number;
    double start, end; /* s */
    rs_state state;    /* at its start */
} leg;

struct rs_mover {
    const rs_site *site;
    rs_stream stream;
    bool has_waves;
    double waves[RS_SHADOWING_WAVES][3];
    leg first, current;
    leg remembered[]; /* for random motion only */
};

static double draw(rs_stream *stream, rs_interval interval)
{
    return interval.low + (interval.high - interval.low) * rs_stream_uniform(stream);
}

/* Even legs are journeys and odd ones pauses. */
static void draw_waypoint_leg(const rs_trajectory *trajectory, rs_stream *stream, leg *next)
{
    rs_state *state = &next->state;
    if (next->number % 2) {
        memset(state->velocity, 0, sizeof state->velocity);
        next->end = next->start + draw(stream, trajectory->pause);
        return;
    }
    double goal[3];
    for (int i = 0; i < 3; i++)
        goal[i] = draw(stream, trajectory->area[i]);
    const double duration = rs_distance(goal, state->at) / draw(stream, trajectory->speed);
    for (int i = 0; i < 3; i++)
        state->velocity[i] = duration > 0 ? (goal[i] - state->at[i]) / duration : 0;
    next->end = next->start + duration;
}

/* The velocity is an AR(1) process over the legs, and the first has its stationary distribution. */
static void draw_gauss_markov_leg(const rs_trajectory *trajectory, rs_stream *stream, leg *next)
{
    const double alpha = next->number == 0 ? 0 : trajectory->alpha;
    for (int i = 0; i < 3; i++)
        if (trajectory->sigma[i] > 0)
            next->state.velocity[i] =
                alpha * next->state.velocity[i] +
                sqrt(1 - alpha * alpha) * trajectory->sigma[i] * rs_stream_gaussian(stream);
    next->end =
        rs_norm(trajectory->sigma) > 0 ? (double)(next->number + 1) * trajectory->step : INFINITY;
}

static void draw_leg(const rs_mover *mover, leg *next)
{
    const rs_trajectory *trajectory = mover->site->trajectory;
    rs_stream stream = rs_stream_branch(&mover->stream, next->number + 1);
    if (trajectory->kind == RS_TRAJECTORY_RANDOM_WAYPOINT)
        draw_waypoint_leg(trajectory, &stream, next);
    else
        draw_gauss_markov_leg(trajectory, &stream, next);
}

static rs_state state_on(const leg *on, double time_s)
{
    rs_state state = on->state;
    for (int i = 0; i < 3; i++)
        state.at[i] += state.velocity[i] * (time_s - on->start);
    return state;
}

static void advance(rs_mover *mover)
{
    leg *now = &mover->current;
    *now = (leg){now->number + 1, now->end, now->end, state_on(now, now->end)};
    draw_leg(mover, now);
    uint64_t number = now->number;
    for (size_t level = 0; level < LEVELS; level++, number >>= LEVEL_BITS) {
        mover->remembered[level * LEGS_PER_LEVEL + number % LEGS_PER_LEVEL] = *now;
        if (number % (1U << LEVEL_BITS) != 0)
            break;
    }
}

static rs_state walk_to(rs_mover *mover, double time_s)
{
    leg *now = &mover->current;
    if (time_s < now->start || time_s >= now->end) {
        if (time_s < now->start)
            *now = mover->first;
        for (const leg *old = mover->remembered; old < mover->remembered + REMEMBERED; old++)
            if (old->number > now->number && old->start <= time_s)
                *now = *old;
        while (time_s >= now->end)
            advance(mover);
    }
    return state_on(now, time_s);
}

rs_mover *rs_mover_create(const rs_site *site, rs_stream stream)
{
    assert(site->trajectory); /* it is prepared */
    const rs_trajectory *trajectory = site->trajectory;
    rs_mover *mover = calloc(1, sizeof *mover + (site->random ? REMEMBERED : 0) * sizeof(leg));
    if (!mover)
        return NULL;
    mover->site = site;
    mover->stream = stream;
    for (int i = 0; i < 3; i++)
        mover->first.state.at[i] =
            trajectory->starts_at_random ? draw(&stream, trajectory->area[i]) : trajectory->from[i];
    if (site->random)
        draw_leg(mover, &mover->first);
    else
        memcpy(mover->first.state.velocity, trajectory->velocity, sizeof trajectory->velocity);
    mover->current = mover->first;
    return mover;
}

void rs_mover_destroy(rs_mover *mover)
{
    free(mover);
}

/* Bounces off the sides of an interval, by folding the free motion into it. */
static void reflect(rs_interval side, double *at, double *velocity)
{
    if (*at >= side.low && *at <= side.high && side.low < side.high)
        return;
    const double width = side.high - side.low;
    const double folded = width > 0 ? remainder(*at - side.low, 2 * width) : 0;
    *at = side.low + fabs(folded);
    *velocity *= (folded > 0) - (folded < 0);
}

/* Adds the mean velocity and the tide to the random part. */
static void add_current(const rs_trajectory *trajectory, double time_s, rs_state *state)
{
    const double rate = trajectory->tide_period > 0 ? 2 * RS_PI / trajectory->tide_period : 0;
    for (int i = 0; i < 3; i++) {
        state->at[i] += trajectory->velocity[i] * time_s;
        state->velocity[i] += trajectory->velocity[i];
        if (trajectory->tide[i] != 0) {
            state->at[i] += trajectory->tide[i] * sin(rate * time_s) / rate;
            state->velocity[i] += trajectory->tide[i] * cos(rate * time_s);
        }
        reflect(trajectory->area[i], &state->at[i], &state->velocity[i]);
    }
}

static void follow_track(const rs_trajectory *trajectory, double time_s, rs_state *state)
{
    const double start = trajectory->track->fixes[0].time;
    time_s += trajectory->time_shift;
    if (trajectory->lap > 0 && time_s > start)
        time_s = start + fmod(time_s - start, trajectory->lap);
    rs_track_motion(trajectory->track, trajectory->map, time_s, state->at, state->velocity);
}

static rs_status call(const rs_trajectory *trajectory, double time_s, double at[3], rs_error *err)
{
    const rs_function *function = &trajectory->declared->function;
    RS_TRY(function->call(function->context, time_s, 0, at, 3, err));
    if (rs_norm(at) <= RS_MAX_COORDINATE_M)
        return RS_OK;
    return RS_FAIL_AT(err, trajectory->declared, "mobility: at %g s the node is over %g m away",
                      time_s, RS_MAX_COORDINATE_M);
}

/* Looks back if the node is about to jump. */
static rs_status differentiate(const rs_trajectory *trajectory, double time_s, rs_state *state,
                               rs_error *err)
{
    double step = difference_step, other[3];
    RS_TRY(call(trajectory, time_s, state->at, err));
    RS_TRY(call(trajectory, time_s + step, other, err));
    if (rs_distance(other, state->at) > trajectory->speed_limit * step && time_s >= step) {
        step = -step;
        RS_TRY(call(trajectory, time_s + step, other, err));
    }
    for (int i = 0; i < 3; i++)
        state->velocity[i] = (other[i] - state->at[i]) / step;
    return rs_trajectory_check_speed(trajectory, rs_norm(state->velocity), err);
}

rs_status rs_mover_state(rs_mover *mover, double time_s, rs_state *state, rs_error *err)
{
    const rs_trajectory *trajectory = mover->site->trajectory;
    if (!(time_s >= 0 && time_s <= 2 * RS_MAX_DURATION_S))
        return RS_FAIL(err, RS_EINPUT, "a position is needed at %g s, which no run reaches",
                       time_s);
    switch (trajectory->kind) {
    case RS_TRAJECTORY_STEADY:
        *state = state_on(&mover->first, time_s);
        return RS_OK;
    case RS_TRAJECTORY_TRACK:
        follow_track(trajectory, time_s, state);
        return RS_OK;
    case RS_TRAJECTORY_FUNCTION:
        return differentiate(trajectory, time_s, state, err);
    default:
        *state = walk_to(mover, time_s);
        if (trajectory->kind == RS_TRAJECTORY_GAUSS_MARKOV)
            add_current(trajectory, time_s, state);
        return RS_OK;
    }
}

rs_status rs_mover_position(rs_mover *mover, double time_s, double position[3], rs_error *err)
{
    rs_state state;
    RS_TRY(rs_mover_state(mover, time_s, &state, err));
    memcpy(position, state.at, sizeof state.at);
    return RS_OK;
}

const rs_site *rs_mover_site(const rs_mover *mover)
{
    return mover->site;
}

/* Cauchy's distribution is the spectrum of an exponential correlation. */
static void draw_waves(rs_mover *mover)
{
    rs_stream stream = rs_stream_branch(&mover->stream, UINT64_MAX);
    for (int i = 0; i < RS_SHADOWING_WAVES; i++) {
        const double divisor = fmax(fabs(rs_stream_gaussian(&stream)), 1e-9);
        for (int axis = 0; axis < 3; axis++)
            mover->waves[i][axis] = rs_stream_gaussian(&stream) / divisor;
    }
    mover->has_waves = true;
}

void rs_mover_wave_phases(rs_mover *mover, const double at[3], double scale,
                          double phases[RS_SHADOWING_WAVES])
{
    if (!mover->has_waves)
        draw_waves(mover);
    for (int i = 0; i < RS_SHADOWING_WAVES; i++)
        phases[i] = rs_dot(mover->waves[i], at) / scale;
}
