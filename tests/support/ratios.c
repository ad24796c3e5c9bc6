#include "tests/support/ratios.h"

#include <math.h>
#include <stdlib.h>

#include "core/array.h"
#include "tools/script/script.h"

static const double bin_ends[RATIO_BINS] = {0.5, 1, 2, 3, 5, 8, HUGE_VAL};

typedef struct rig {
    const rs_scenario *scenario;
    rs_events *events;
    rs_phy *phy;
    rs_stream stream;
    bool soft;
    long frames;
    int64_t next_start;
    uint8_t *bits[2];                        /* [terminal][bit][lane] */
    double excess[RS_MAX_LANES][RATIO_BINS]; /* wrong less expected, in the frames in flight */
    double lost;                             /* information, in bits */
    ratio_run *run;
} rig;

static void count_ratio(rig *me, size_t lane, double size, bool wrong)
{
    int b = 0;
    while (size >= bin_ends[b])
        b++;
    const double odds = exp(-size), expected = odds / (1 + odds);
    me->run->bins[b].bits++;
    me->run->bins[b].wrong += wrong;
    me->run->bins[b].expected += expected;
    me->excess[lane][b] += wrong - expected;
    me->lost += (log1p(odds) + (wrong ? size : 0)) / M_LN2;
}

static void delivered(void *context, rs_frame *frame, const rs_decisions *decisions)
{
    (void)frame;
    rig *me = context;
    const size_t lanes = me->scenario->lanes;
    const uint8_t *truth = me->bits[decisions->sender] + decisions->first_bit * lanes;
    for (size_t i = 0; i < decisions->count * lanes; i++) {
        const bool wrong = decisions->bits[i] != truth[i];
        me->run->bits++;
        me->run->wrong += wrong;
        if (me->soft)
            count_ratio(me, i % lanes, fabsf(decisions->ratios[i]), wrong);
    }
}

static void start_frame(void *context);

static void ended(void *context, rs_frame *frame)
{
    rig *me = context;
    for (size_t lane = 0; lane < me->scenario->lanes; lane++)
        for (int b = 0; b < RATIO_BINS; b++)
            me->run->bins[b].excess_squares += pow(me->excess[lane][b], 2);
    memset(me->excess, 0, me->scenario->lanes * sizeof *me->excess);
    me->run->frames += (double)me->scenario->lanes;
    me->next_start = frame->start + frame->length;
    if (me->run->frames >= (double)me->frames)
        rs_events_stop(me->events);
    else
        rs_events_schedule(me->events, rs_clock_time(&me->scenario->network.clock, me->next_start),
                           RS_PRIORITY_FRAME_START, start_frame, me);
}

static void start_frame(void *context)
{
    rig *me = context;
    rs_frame *frame;
    rs_error err;
    if (rs_phy_plan(me->phy, 0, me->next_start, &frame, &err) != RS_OK) {
        rs_events_fail(me->events, &err);
        return;
    }
    for (int t = RS_A; t <= RS_B; t++) {
        const size_t count = frame->plan->bits[t] * me->scenario->lanes;
        free(me->bits[t]);
        if (!(me->bits[t] = malloc(count + 1)))
            abort();
        for (size_t i = 0; i < count; i++)
            me->bits[t][i] = (uint8_t)(rs_stream_bits(&me->stream) >> 63);
    }
    rs_phy_start(me->phy, frame, (const uint8_t *const[]){me->bits[RS_A], me->bits[RS_B]},
                 &(rs_frame_handlers){
                     .delivered = delivered, .ended = ended, .context = me, .soft = me->soft});
}

static void sum_up(const rig *me)
{
    ratio_run *run = me->run;
    const double p = run->wrong / run->bits;
    run->soft_information = 1 - me->lost / run->bits;
    run->hard_information = p > 0 && p < 1 ? 1 + p * log2(p) + (1 - p) * log2(1 - p) : 1;
    size_t count;
    const char *const *warnings = rs_phy_warnings(me->phy, 0, &count);
    for (size_t i = 0; i < count; i++)
        run->warnings = format_text("%s%s\n", run->warnings, warnings[i]);
}

static rs_status run_frames(rig *me, rs_error *err)
{
    const rs_phy_options options = {
        .seed = 1, .lanes = me->scenario->lanes, .independent = true, .counted_frames = INT64_MAX};
    me->stream = rs_stream_make(1, 0, "test", "bits");
    if (!(me->events = rs_events_create()))
        return RS_OUT_OF_MEMORY(err);
    rs_status status = rs_phy_create(&me->scenario->network, &options, me->events, &me->phy, err);
    if (status == RS_OK) {
        rs_events_schedule(me->events, 0, RS_PRIORITY_FRAME_START, start_frame, me);
        status = rs_events_run(me->events, RS_TIME_MAX, err);
    }
    if (status == RS_OK)
        sum_up(me);
    rs_phy_destroy(me->phy);
    rs_events_destroy(me->events);
    free(me->bits[RS_A]);
    free(me->bits[RS_B]);
    return status;
}

rs_status try_ratios(const char *lua, long frames, bool soft, ratio_run *run, rs_error *err)
{
    static const char *const folders[] = {RS_BUILD_DIR "/plugins/.libs",
                                          RS_BUILD_DIR "/tests/plugins/soft/.libs"};
    *run = (ratio_run){.warnings = ""};
    write_file("ratios.lua", lua);
    const script_request request = {.path = "ratios.lua",
                                    .plugin_folders = folders,
                                    .plugin_folder_count = RS_COUNT(folders),
                                    .cache = script_cache_create()};
    script *loaded = NULL;
    rs_status status = script_run(&request, &loaded, err);
    if (status == RS_OK) {
        status = rs_scenario_resolve(loaded->scenario, 1, err);
        if (status == RS_OK)
            status = run_frames(
                &(rig){.scenario = loaded->scenario, .soft = soft, .frames = frames, .run = run},
                err);
        script_destroy(loaded);
    }
    script_cache_destroy(request.cache);
    return status;
}

static ratio_run run_script(const char *lua, long frames, bool soft)
{
    ratio_run run;
    rs_error err;
    ASSERT_OK(try_ratios(lua, frames, soft, &run, &err));
    return run;
}

ratio_run run_ratios(long frames, const char *lua, ...)
{
    char *text;
    FORMAT_ARGUMENTS(text, lua);
    return run_script(text, frames, true);
}

ratio_run run_bits(long frames, const char *lua, ...)
{
    char *text;
    FORMAT_ARGUMENTS(text, lua);
    return run_script(text, frames, false);
}

char *reference_script(const char *family, const char *settings)
{
    return format_text("local function params(p) for key, value in pairs { %s } do "
                       "assert(p[key] ~= nil, key); p[key] = value end return p end %s",
                       settings,
                       read_file(format_text(RS_SOURCE_DIR "/scenarios/reference/%s.lua", family)));
}

static void assert_judgeable(const ratio_run *run)
{
    ck_assert_msg(!strstr(run->warnings, "not ratios"), "the scheme delivers bits");
    ck_assert_msg(run->wrong >= 100 && run->frames >= 50,
                  "%g errors in %g frames are too few to judge by", run->wrong, run->frames);
}

void assert_calibrated(const ratio_run *run, double slack)
{
    assert_judgeable(run);
    for (int b = 0; b < RATIO_BINS; b++) {
        const ratio_bin *bin = &run->bins[b];
        const double excess = bin->wrong - bin->expected;
        /* At least that of independent errors, and of one error where they are rare. */
        const double variance =
            fmax(bin->excess_squares - excess * excess / run->frames, bin->expected / 2 + 1);
        ck_assert_msg(
            fabs(excess) <= 4 * sqrt(variance) + slack * fmin(bin->wrong, bin->expected),
            "of %g bits with |L| from %g to %g, %g are wrong; the ratios say %.1f +- %.1f",
            bin->bits, b ? bin_ends[b - 1] : 0, bin_ends[b], bin->wrong, bin->expected,
            sqrt(variance));
    }
}

void assert_soft_beats_hard(const ratio_run *run, double share)
{
    assert_judgeable(run);
    ck_assert_msg(run->soft_information - run->hard_information >=
                      share * (1 - run->hard_information),
                  "a ratio carries %.4f bits, and its sign alone %.4f", run->soft_information,
                  run->hard_information);
}
