/* Every vector path that this processor has, against plain double-precision loops. */
#include <math.h>

#include "core/array.h"
#include "core/kernels.h"
#include "core/random.h"
#include "tests/support/test.h"

enum { SIZE = 256, PATHS = 3 };

static rs_sample in[SIZE], gains[SIZE], before[SIZE], out[SIZE];
static rs_complex expected[SIZE];

static const rs_kernels *prepare(int path)
{
    rs_gaussians source;
    rs_gaussians_init(&source, rs_stream_make(1, 0, "test", "kernels"));
    rs_gaussians_read(&source, 0, SIZE, 1, in);
    rs_gaussians_read(&source, SIZE, SIZE, 1, gains);
    rs_gaussians_read(&source, 2 * (uint64_t)SIZE, SIZE, 1, before);
    for (int i = 0; i < SIZE; i++)
        expected[i] = out[i] = before[i];
    const rs_vector_path widest = rs_vector_path_in_use();
    return rs_kernels_of((rs_vector_path)path < widest ? (rs_vector_path)path : widest);
}

static void assert_as_expected(void)
{
    for (int i = 0; i < SIZE; i++)
        if (!(cabs(out[i] - expected[i]) < 1e-4))
            ck_abort_msg("sample %d is off by %g", i, cabs(out[i] - expected[i]));
}

TEST_EACH(paths_draw_the_same_numbers, PATHS)
{
    const rs_stream stream = rs_stream_make(7, 3, "test", "paths");
    prepare(_i)->gaussians(&stream, 5, SIZE / RS_GAUSSIAN_CHUNK, 2, out);
    rs_kernels_portable.gaussians(&stream, 5, SIZE / RS_GAUSSIAN_CHUNK, 2, in);
    for (int i = 0; i < SIZE; i++)
        expected[i] = in[i];
    assert_as_expected();
    uint8_t bits[2][5000];
    prepare(_i)->random_bits(&stream, bits[0], 5000);
    rs_kernels_portable.random_bits(&stream, bits[1], 5000);
    ck_assert_mem_eq(bits[0], bits[1], 5000);
}

/* Threefry backwards: the counter that gives these words. */
static void decrypt(uint32_t x[4], const uint32_t key[4])
{
    static const int rotations[8][2] = {{10, 26}, {11, 21}, {13, 27}, {23, 5},
                                        {6, 20},  {17, 11}, {25, 10}, {18, 20}};
    const uint32_t schedule[5] = {key[0], key[1], key[2], key[3],
                                  0x1BD11BDAU ^ key[0] ^ key[1] ^ key[2] ^ key[3]};
    for (uint32_t round = 12;; round--) {
        for (uint32_t i = 0; round % 4 == 0 && i < 4; i++)
            x[i] -= schedule[(round / 4 + i) % 5] + (i == 3 ? round / 4 : 0);
        if (round == 0)
            return;
        for (size_t pair = 0; pair < 2; pair++) {
            uint32_t *a = &x[2 * pair], *b = &x[(2 * pair + (round % 2 ? 1 : 3)) % 4];
            const int rotation = rotations[(round - 1) % 8][pair];
            *b = (*b ^ *a) >> rotation | (*b ^ *a) << (32 - rotation);
            *a -= *b;
        }
    }
}

/* A sample whose radius comes from this word, with the other three words of its counter random. */
static rs_complex draw_given(const rs_kernels *kernels, uint32_t word, size_t half,
                             rs_stream *others)
{
    rs_stream stream = rs_stream_make(1, 0, "test", "deep");
    uint32_t x[4];
    for (size_t i = 0; i < 4; i++)
        x[i] = i == 2 * half ? word : (uint32_t)rs_stream_bits(others);
    decrypt(x, stream.key);
    stream.branch = (uint64_t)x[3] << 32 | x[2];
    const uint64_t counter = (uint64_t)x[1] << 32 | x[0];
    kernels->gaussians(&stream, counter / 16, 1, 2, out);
    return out[counter % 16 + 16 * half] / 2;
}

/* The highest word comes once in 2^32 draws, so these stand for the deepest fades of 9e14. */
TEST_EACH(the_deepest_fades_are_as_likely_as_rayleigh_says, PATHS)
{
    enum { DRAWS = 200000 };
    static const double powers[] = {1e-10, 1e-11, 1e-12, 1e-13, 3e-14};
    const rs_kernels *kernels = prepare(_i);
    rs_stream others = rs_stream_make(1, 0, "test", "others");
    double below[RS_COUNT(powers)] = {0}, least = 1;
    rs_complex direction = 0;
    for (size_t n = 0; n < DRAWS; n++) {
        const rs_complex z = draw_given(kernels, UINT32_MAX, n % 2, &others);
        const double power = creal(z * conj(z));
        for (size_t i = 0; i < RS_COUNT(powers); i++)
            below[i] += power < powers[i];
        least = fmin(least, power);
        direction += z / cabs(z);
    }
    ck_assert_double_gt(least, 0);
    ck_assert_double_lt(cabs(direction), 4 * sqrt(DRAWS));
    for (size_t i = 0; i < RS_COUNT(powers); i++) {
        const double p = -expm1(-powers[i]) * 0x1p32;
        ck_assert_double_eq_tol(below[i], DRAWS * p, 4 * sqrt(DRAWS * p * (1 - p)));
    }
}

/* The word that is k from the highest covers the probabilities from k to k + 1, over 2^32. */
TEST_EACH(every_depth_of_fade_has_the_power_of_its_quantile, PATHS)
{
    const rs_kernels *kernels = prepare(_i);
    rs_stream others = rs_stream_make(1, 0, "test", "others");
    for (uint32_t k = 0; k < 1U << 31; k += 1 + k / 8) {
        const rs_complex z = draw_given(kernels, ~k, k % 2, &others);
        const double quantile = -expm1(-creal(z * conj(z))) * 0x1p32;
        ck_assert_double_eq_tol(quantile, k + 0.5, 0.5 + 1e-3 * (k + 1));
    }
}

TEST_EACH(sums_of_products_are_right_at_every_length, PATHS)
{
    for (size_t n = 0; n < 80; n++) {
        const rs_kernels *kernels = prepare(_i);
        kernels->add_scaled(out + 1, (const rs_sample *[]){in, in + 3, in + 9}, gains, 3, n);
        kernels->add_products(out, in, gains, n, 3);
        kernels->add_cubic(out, in, gains, 0.1F, 0.01F, n);
        for (size_t i = 0; i < n; i++) {
            const double x = 0.1 + 0.01 * (double)i;
            expected[i + 1] += gains[0] * in[i] + gains[1] * in[i + 3] + gains[2] * in[i + 9];
            expected[i] += in[i] * (gains[0] + x * (gains[1] + x * (gains[2] + x * gains[3])));
            for (size_t row = 0; row < 3; row++)
                expected[row * n + i] += gains[i] * in[row * n + i];
        }
        assert_as_expected();
    }
}

TEST_EACH(a_copy_reports_its_energy, PATHS)
{
    for (size_t n = 1; n < 200; n += 3) {
        const double energy = prepare(_i)->copy_with_energy(out, in, n);
        double sum = 0;
        for (size_t i = 0; i < n; i++) {
            expected[i] = in[i];
            sum += creal(expected[i] * conj(expected[i]));
        }
        assert_as_expected();
        ck_assert_double_eq_tol(energy, sum, 1e-5 * sum);
    }
}
