/* Random motion is a chain of straight legs, and a leg's random numbers follow from its number. A
 * mover remembers recent legs densely and older ones ever more sparsely, so its memory is fixed,
 * and going back in time costs about as much as the same step forward. */
#include "phy/world/mover.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "core/bounds.h"
#include "core/random.h"
#include "phy/world/course.h"
#include "phy/world/space.h"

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
static void draw_waypoint_leg(const rs_course *course, rs_stream *stream, leg *next)
{
    rs_state *state = &next->state;
    if (next->number % 2) {
        memset(state->velocity, 0, sizeof state->velocity);
        next->end = next->start + draw(stream, course->pause);
        return;
    }
    double goal[3];
    for (int i = 0; i < 3; i++)
        goal[i] = draw(stream, course->area[i]);
    const double duration = rs_distance(goal, state->at) / draw(stream, course->speed);
    for (int i = 0; i < 3; i++)
        state->velocity[i] = duration > 0 ? (goal[i] - state->at[i]) / duration : 0;
    next->end = next->start + duration;
}

/* The velocity is an AR(1) process over the legs, and the first has its stationary distribution. */
static void draw_gauss_markov_leg(const rs_course *course, rs_stream *stream, leg *next)
{
    const double alpha = next->number == 0 ? 0 : course->alpha;
    for (int i = 0; i < 3; i++)
        if (course->sigma[i] > 0)
            next->state.velocity[i] =
                alpha * next->state.velocity[i] +
                sqrt(1 - alpha * alpha) * course->sigma[i] * rs_stream_gaussian(stream);
    next->end = rs_norm(course->sigma) > 0 ? (double)(next->number + 1) * course->step : INFINITY;
}

static void draw_leg(const rs_mover *mover, leg *next)
{
    const rs_course *course = mover->site->course;
    rs_stream stream = rs_stream_branch(&mover->stream, next->number + 1);
    if (course->kind == RS_COURSE_RANDOM_WAYPOINT)
        draw_waypoint_leg(course, &stream, next);
    else
        draw_gauss_markov_leg(course, &stream, next);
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
    assert(site->course); /* it is prepared */
    const rs_course *course = site->course;
    rs_mover *mover = calloc(1, sizeof *mover + (site->random ? REMEMBERED : 0) * sizeof(leg));
    if (!mover)
        return NULL;
    mover->site = site;
    mover->stream = stream;
    for (int i = 0; i < 3; i++)
        mover->first.state.at[i] =
            course->starts_at_random ? draw(&stream, course->area[i]) : course->from[i];
    if (site->random)
        draw_leg(mover, &mover->first);
    else
        memcpy(mover->first.state.velocity, course->velocity, sizeof course->velocity);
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
static void add_current(const rs_course *course, double time_s, rs_state *state)
{
    const double rate = course->tide_period > 0 ? 2 * RS_PI / course->tide_period : 0;
    for (int i = 0; i < 3; i++) {
        state->at[i] += course->velocity[i] * time_s;
        state->velocity[i] += course->velocity[i];
        if (course->tide[i] != 0) {
            state->at[i] += course->tide[i] * sin(rate * time_s) / rate;
            state->velocity[i] += course->tide[i] * cos(rate * time_s);
        }
        reflect(course->area[i], &state->at[i], &state->velocity[i]);
    }
}

static void follow_track(const rs_course *course, double time_s, rs_state *state)
{
    const double start = course->track->fixes[0].time;
    time_s += course->time_shift;
    if (course->lap > 0 && time_s > start)
        time_s = start + fmod(time_s - start, course->lap);
    rs_track_motion(course->track, course->map, time_s, state->at, state->velocity);
}

static rs_status call(const rs_course *course, double time_s, double at[3], rs_error *err)
{
    const rs_function *function = &course->declared->function;
    RS_TRY(function->call(function->context, time_s, 0, at, 3, err));
    if (rs_norm(at) <= RS_MAX_COORDINATE_M)
        return RS_OK;
    return RS_FAIL_AT(err, course->declared, "mobility: at %g s the node is over %g m away", time_s,
                      RS_MAX_COORDINATE_M);
}

/* Looks back if the node is about to jump. */
static rs_status differentiate(const rs_course *course, double time_s, rs_state *state,
                               rs_error *err)
{
    double step = difference_step, other[3];
    RS_TRY(call(course, time_s, state->at, err));
    RS_TRY(call(course, time_s + step, other, err));
    if (rs_distance(other, state->at) > course->speed_limit * step && time_s >= step) {
        step = -step;
        RS_TRY(call(course, time_s + step, other, err));
    }
    for (int i = 0; i < 3; i++)
        state->velocity[i] = (other[i] - state->at[i]) / step;
    return rs_course_check_speed(course, rs_norm(state->velocity), err);
}

rs_status rs_mover_state(rs_mover *mover, double time_s, rs_state *state, rs_error *err)
{
    const rs_course *course = mover->site->course;
    if (!(time_s >= 0 && time_s <= 2 * RS_MAX_DURATION_S))
        return RS_FAIL(err, RS_EINPUT, "a position is needed at %g s, which no run reaches",
                       time_s);
    switch (course->kind) {
    case RS_COURSE_STEADY:
        *state = state_on(&mover->first, time_s);
        return RS_OK;
    case RS_COURSE_TRACK:
        follow_track(course, time_s, state);
        return RS_OK;
    case RS_COURSE_FUNCTION:
        return differentiate(course, time_s, state, err);
    default:
        *state = walk_to(mover, time_s);
        if (course->kind == RS_COURSE_GAUSS_MARKOV)
            add_current(course, time_s, state);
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
