/* Finds a frame by its two chirps. A matched filter turns each into a power delay profile, and
 * the distance at which the two profiles agree gives the drift. Whole profiles are compared, so it
 * does not matter which path is the strongest, and in power, so the phases may change. */
#include <relaysim/vector.h>

#include <assert.h>
#include <math.h>

#include "plugins/zp/modem.h"

/* A profile is a power, so it has twice the chirp's bandwidth and needs two steps to a sample. */
enum { STEPS = 2 };

/* Noise alone passes a test at one place with a probability below exp(-FALSE_ALARM). */
#define FALSE_ALARM 10.0

typedef struct profiles {
    const zp_format *format;
    int origin; /* the sample of first[0] */
    int count;  /* steps in `first` and `both` */
    int reach;  /* steps by which the chirps' distance may change; `second` has them on each side */
    float *first, *second; /* [step]: of each chirp */
    float *both;           /* [step]: their mean, at one distance */
} profiles;

/* Adds |sum x conj(replica)|^2. The sum's parts are real dot products, with the replica and with j
 * times it, which need no shuffles; running many at once hides the additions' latency. */
RS_VECTOR_LOOP(add_correlation_power,
               (const float *restrict x, const float *restrict replica,
                const float *restrict turned, int count, float *power),
               (x, replica, turned, count, power))
{
    enum { WIDTH = 16 };
    float re[WIDTH] = {0}, im[WIDTH] = {0}, sum_re = 0, sum_im = 0;
    ptrdiff_t n = 0;
    for (; n + WIDTH <= 2L * count; n += WIDTH)
#pragma omp simd
        for (int k = 0; k < WIDTH; k++) {
            re[k] += x[n + k] * replica[n + k];
            im[k] += x[n + k] * turned[n + k];
        }
    for (; n < 2L * count; n++) {
        sum_re += x[n] * replica[n];
        sum_im += x[n] * turned[n];
    }
#pragma omp simd reduction(+ : sum_re, sum_im)
    for (int k = 0; k < WIDTH; k++) {
        sum_re += re[k];
        sum_im += im[k];
    }
    *power += sum_re * sum_re + sum_im * sum_im;
}

RS_VECTOR_LOOP(add_scaled, (const float *restrict x, float gain, int count, float *restrict sum),
               (x, gain, count, sum))
{
    for (int i = 0; i < count; i++)
        sum[i] += gain * x[i];
}

/* replicas[step][1 or j][n], tapered against sidelobes and scaled so that white noise gives 1. */
static void make_replicas(const zp_format *f, int antennas, rs_sample *replicas)
{
    const int length = f->chirp_length;
    const double scale = sqrt(15.0 / 8 / length / antennas);
    for (int step = 0; step < STEPS; step++, replicas += 2L * length) {
        zp_chirp(f, (double)step / STEPS, replicas);
        for (int n = 0; n < length; n++) {
            const double x = 2 * (n - (double)step / STEPS) / length - 1;
            replicas[n] *= (float)(scale * (1 - x * x));
            replicas[length + n] = I * replicas[n];
        }
    }
}

/* Adds to profile[step] the matched filter's power, over all antennas, from the sample `origin` on.
 */
static void match(const zp_recording *heard, const rs_sample *replicas, int length, int origin,
                  int count, float *profile)
{
    for (int i = 0; i < count; i++) {
        const int start = origin + i / STEPS, skipped = start < 0 ? -start : 0;
        const int end = start + length > heard->count ? heard->count - start : length;
        const rs_sample *replica = replicas + 2L * (i % STEPS) * length;
        for (int a = 0; a < heard->antennas && skipped < end; a++)
            add_correlation_power(
                (const float *)(heard->samples + (ptrdiff_t)a * heard->count + start + skipped),
                (const float *)(replica + skipped), (const float *)(replica + length + skipped),
                end - skipped, &profile[i]);
    }
}

/* The start of the `width` steps that hold the most, which may reach past either end. Of those
 * that hold nearly as much it takes the middle one, to leave equal room on both sides. */
static int densest(const float *profile, int count, int width, double *most)
{
    int first = 0, last = 0;
    *most = 0;
    for (int pass = 0, found = 0; pass < 2; pass++) {
        double sum = 0;
        for (int end = 0; end < count + width; end++) {
            sum += (end < count ? profile[end] : 0) - (end >= width ? profile[end - width] : 0);
            if (pass == 0) {
                *most = sum > *most ? sum : *most;
            } else if (sum >= 0.999 * *most && (!found || end == last + 1)) {
                first = found++ ? first : end;
                last = end;
            }
        }
    }
    return (first + last) / 2 - width + 1;
}

/* The place of a peak between steps, by a parabola. */
static double vertex(const float *values, int count, int peak)
{
    if (peak == 0 || peak == count - 1)
        return peak;
    const double before = values[peak - 1], after = values[peak + 1];
    const double curve = before - 2 * values[peak] + after;
    return curve < 0 ? peak + (before - after) / (2 * curve) : peak;
}

/* Whether a mean of `looks` exponential variables stands out from noise of mean 1. */
static bool stands_out(double mean, double looks)
{
    return mean > 1 + sqrt(2 * FALSE_ALARM / looks) + FALSE_ALARM / looks;
}

/* The timing if the second chirp is `late` steps late. Returns whether there is a frame at all:
 * one strong path, or many weak ones. */
static bool time_frame(const profiles *p, int antennas, double late, zp_timing *timing)
{
    const zp_format *f = p->format;
    const int distance = zp_block_start(f, f->blocks), width = STEPS * f->padding + 1;
    const float *second = p->second + p->reach + lround(late);
    int peak = 0;
    for (int i = 0; i < p->count; i++) {
        p->both[i] = (p->first[i] + second[i]) / 2;
        peak = p->both[i] > p->both[peak] ? i : peak;
    }
    double energy, unused;
    const int start = densest(p->both, p->count, width, &energy);
    const int lags = f->subcarriers / f->pilot_spacing;
    const double drift = fmax(-f->max_drift, fmin(late / STEPS / distance, f->max_drift));
    /* A shift in frequency makes a rising chirp seem early. */
    const double early = zp_shift(f, drift) * f->chirp_length / ZP_BAND;
    *timing = (zp_timing){
        .middle = p->origin + (start + late / 2) / STEPS + early + zp_length(f) / 2.0,
        .drift = drift,
        .strongest_lag = (vertex(p->both, p->count, peak) - start) / STEPS,
        .first_lag = lags >= f->padding
                         ? (f->padding - lags) / 2
                         : (densest(p->both, p->count, STEPS * lags, &unused) - start) / STEPS,
    };
    return stands_out(p->both[peak], 2.0 * antennas) ||
           stands_out(energy / width, antennas * (f->padding + 2.0));
}

/* agreement[reach + late] = sum_i first[i] second[i + late], of what stands above the noise. */
static void compare(const profiles *p, float *above, float *agreement)
{
    for (int i = 0; i < p->count + 2 * p->reach; i++)
        above[i] = p->second[i] > 1 ? p->second[i] - 1 : 0;
    for (int i = 0; i < p->count; i++)
        if (p->first[i] > 1)
            add_scaled(above + i, p->first[i] - 1, 2 * p->reach + 1, agreement);
}

/* The highest local maximum between `floor` and `ceiling`, or -1. */
static int next_peak(const float *values, int count, float floor, float ceiling)
{
    int best = -1;
    for (int i = 0; i < count; i++)
        if (values[i] > floor && values[i] < ceiling && (i == 0 || values[i] >= values[i - 1]) &&
            (i == count - 1 || values[i] >= values[i + 1])) {
            best = i;
            floor = values[i];
        }
    return best;
}

int zp_find_chirps(zp_modem *modem, const zp_recording *heard,
                   zp_timing candidates[ZP_MAX_CANDIDATES])
{
    assert(heard->count >= zp_length(modem->format));
    const zp_format *f = modem->format;
    const int distance = zp_block_start(f, f->blocks);
    const int margin = 4 + (int)(zp_shift(f, -f->max_drift) * f->chirp_length / ZP_BAND);
    profiles p = {.format = f,
                  .origin = -margin,
                  .count = STEPS * (heard->count - zp_length(f) + 2 * margin),
                  .reach = STEPS * (int)ceil(f->max_drift * distance + 0.5)};
    const int wide = p.count + 2 * p.reach, offsets = 2 * p.reach + 1;
    p.first = ZP_CALLOC(modem, float, p.count);
    p.second = ZP_CALLOC(modem, float, wide);
    p.both = ZP_CALLOC(modem, float, p.count);
    float *above = ZP_CALLOC(modem, float, wide), *agreement = ZP_CALLOC(modem, float, offsets);
    rs_sample *replicas = ZP_CALLOC(modem, rs_sample, 2 * STEPS * f->chirp_length);
    if (modem->out_of_memory)
        return 0;
    make_replicas(f, heard->antennas, replicas);
    match(heard, replicas, f->chirp_length, p.origin, p.count, p.first);
    match(heard, replicas, f->chirp_length, p.origin + distance - p.reach / STEPS, wide, p.second);
    compare(&p, above, agreement);

    /* If the paths fade between the chirps, the profiles may agree best at a wrong distance. So
     * lesser peaks are kept too, and so is a link at rest. */
    int count = 0;
    bool found = false, at_rest = false;
    for (float floor = 0, ceiling = HUGE_VALF; count < ZP_MAX_CANDIDATES - 1;) {
        const int peak = next_peak(agreement, offsets, floor, ceiling);
        if (peak < 0)
            break;
        ceiling = agreement[peak];
        floor = count == 0 ? ceiling / 4 : floor;
        at_rest |= peak == p.reach;
        found |= time_frame(&p, heard->antennas, vertex(agreement, offsets, peak) - p.reach,
                            &candidates[count++]);
    }
    if (!at_rest)
        found |= time_frame(&p, heard->antennas, 0, &candidates[count++]);
    return found ? count : 0;
}
