/* The medium's fast filters against their definitions, summed term by term in double. */
#include <math.h>
#include <stdlib.h>

#include "core/random.h"
#include "phy/dsp/interpolator.h"
#include "phy/medium/fir.h"
#include "phy/medium/radio.h"
#include "tests/support/test.h"

static rs_stream draws;

static int64_t between(int64_t low, int64_t high)
{
    return low + (int64_t)(rs_stream_uniform(&draws) * (double)(high - low + 1));
}

/* Exactly `count`, so that the sanitizer sees a read or write beyond them. */
static rs_sample *noise(size_t count)
{
    rs_sample *samples = malloc(count ? count * sizeof *samples : 1);
    for (size_t i = 0; i < count; i++)
        samples[i] = CMPLXF(rs_stream_gaussian(&draws), rs_stream_gaussian(&draws));
    return samples;
}

static rs_workspace start(int test)
{
    draws = rs_stream_make(1, (uint64_t)test, "filters", "test");
    const rs_vector_path path = (rs_vector_path)RS_MIN(test, (int)rs_vector_path_in_use());
    rs_workspace workspace = {.kernels = rs_kernels_of(path), .lanes = 1};
    rs_interpolator_design(&workspace.interpolator);
    return workspace;
}

/* Input and output from one sample to some thousands, which overlap in every way. */
static rs_ports random_ports(int64_t spread)
{
    const int64_t inputs = between(1, INT64_C(3) << (between(0, 1) ? 10 : between(0, 10)));
    const int64_t outputs = between(1, INT64_C(3) << (between(0, 1) ? 10 : between(0, 10)));
    const int64_t first = between(-50, 50), start = first + between(-outputs, inputs + spread);
    return (rs_ports){noise((size_t)inputs),
                      {first, first + inputs},
                      noise((size_t)outputs),
                      {start, start + outputs}};
}

static rs_complex input_at(const rs_ports *ports, int64_t time)
{
    const rs_span span = ports->in_span;
    return time >= span.start && time < span.end ? ports->in[time - span.start] : 0;
}

static rs_complex *output_of(const rs_ports *ports)
{
    rs_complex *copy = calloc(rs_span_length(ports->out_span) + 1, sizeof *copy);
    for (size_t i = 0; i < rs_span_length(ports->out_span); i++)
        copy[i] = ports->out[i];
    return copy;
}

/* Each term has an rms size of 2, and a float's phasor is good to about 1e-5 after a tile. */
static void assert_output_and_free(const rs_ports *ports, rs_complex *expected, size_t terms)
{
    double worst = 0;
    for (size_t i = 0; i < rs_span_length(ports->out_span); i++) {
        const double error = cabs(ports->out[i] - expected[i]);
        worst = error <= worst ? worst : error;
    }
    ck_assert_double_lt(worst, 1e-4 * sqrt((double)terms));
    free(expected);
    free(ports->out);
    free((void *)ports->in);
}

TEST_EACH(a_fixed_filter_is_its_convolution_by_every_method, 3)
{
    rs_workspace workspace = start(_i);
    rs_arena arena = {0};
    for (int filter = 0; filter < 20; filter++) {
        int lags[512];
        const size_t taps = ((size_t)1 << filter % 10) - (filter > 10);
        for (size_t t = 0; t < taps; t++)
            lags[t] = (t ? lags[t - 1] : 3) + (int)between(1, filter % 3 ? 1 : 9);
        rs_kept_response kept = {.arena = &arena};
        const rs_fir fir = {lags, noise(taps), taps, filter < 10 ? &kept : NULL};
        for (int pass = 0; pass < 12; pass++) {
            const rs_ports ports = random_ports(lags[taps - 1]);
            rs_complex *expected = output_of(&ports);
            for (int64_t n = ports.out_span.start; n < ports.out_span.end; n++)
                for (size_t t = 0; t < taps; t++)
                    expected[n - ports.out_span.start] +=
                        fir.gains[t] * input_at(&ports, n - lags[t]);
            ck_assert(rs_fir_add(&fir, &workspace, &ports));
            assert_output_and_free(&ports, expected, taps);
        }
        free((void *)fir.gains);
    }
    int sizes_used = 0;
    for (int choice = 0; choice < RS_FFT_SIZES; choice++)
        sizes_used += workspace.dfts[choice] != NULL;
    ck_assert_int_ge(sizes_used, 3);
    rs_arena_free(&arena);
    rs_workspace_free(&workspace);
}

static rs_complex through_ray(const rs_ray *ray, const rs_farrow *filter, const rs_ports *ports,
                              int64_t arrival)
{
    const double delay = ray->delay + ray->rate * (double)arrival, whole = floor(delay);
    rs_complex sum = 0;
    for (int k = 0; k < RS_FARROW_TAPS; k++)
        sum += rs_interpolator_tap(filter, k, (float)(delay - whole)) *
               input_at(ports, arrival - (int64_t)whole - k);
    return sum * cexp(2 * RS_PI * I * (ray->phase + ray->phase_step * (double)arrival));
}

/* From still rays to a drift of a quarter, either way. */
TEST_EACH(rays_that_share_the_interpolator_are_each_their_own_moving_delay, 3)
{
    rs_workspace workspace = start(_i);
    for (int pass = 0; pass < 100; pass++) {
        const size_t count = (size_t)between(1, 6);
        const int64_t spread = pass % 4 ? 300 : 3000;
        const double fastest = pass % 5 == 0 ? 0 : pass % 5 == 1 ? 0.25 : 2e-3;
        rs_ray rays[6];
        for (size_t r = 0; r < count; r++) {
            const double drift = fastest * (2 * rs_stream_uniform(&draws) - 1);
            rays[r].sent = (rs_delay_line){(double)between(0, 4 * spread) / 4, drift,
                                           rs_stream_uniform(&draws), -3.75 * drift};
            rs_ray_resample(&rays[r], (rs_resampler){0});
        }
        rs_sample *gains = noise(count);
        const rs_ports ports = random_ports(spread);
        rs_complex *expected = output_of(&ports);
        for (int64_t n = ports.out_span.start; n < ports.out_span.end; n++)
            for (size_t r = 0; r < count; r++)
                expected[n - ports.out_span.start] +=
                    gains[r] * through_ray(&rays[r], &workspace.interpolator, &ports, n);
        rs_rays_add(rays, gains, count, &workspace, &ports);
        assert_output_and_free(&ports, expected, count);
        free(gains);
    }
}

TEST(a_window_finds_every_emission_that_meets_it_and_few_others)
{
    enum { FRAMES = 2000, PERIOD = 100, IN_FLIGHT = 300, LINKS = 3 };
    static rs_span spans[FRAMES * LINKS];
    start(0);
    rs_inbox inbox = {0};
    for (int64_t frame = 0, added = 0; frame < FRAMES; frame++) {
        const int64_t now = frame * PERIOD;
        for (int link = 0; link < LINKS; link++, added++) {
            const int64_t start = now + link * IN_FLIGHT * PERIOD / 2 + between(0, PERIOD);
            spans[added] = (rs_span){start, start + between(1, 2 * PERIOD)};
            ck_assert(rs_inbox_add(&inbox, &(rs_incoming){.span = spans[added]}, now));
        }
        const rs_span window = {now + between(0, PERIOD), now + PERIOD + between(1, PERIOD)};
        int meeting = 0, found = 0;
        for (int64_t i = 0; i < added; i++)
            meeting += rs_spans_meet(spans[i], window);
        const rs_incoming_range near = rs_inbox_near(&inbox, window);
        for (const rs_incoming *item = near.first; item < near.end; item++)
            found += rs_spans_meet(item->span, window);
        ck_assert_int_eq(found, meeting);
        ck_assert_int_le(near.end - near.first, 5 * LINKS); /* what can start in four periods */
    }
    ck_assert_uint_lt(inbox.capacity, 4 * LINKS * IN_FLIGHT);
    free(inbox.items);
}
