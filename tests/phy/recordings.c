/* SigMF recordings as an interferer's signal. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "tests/phy/listening.h"

#define PLAYED "interferer { 'J', signal = sigmf('r.sigmf-meta', { %s }) }"

static void write_meta(const char *datatype, const char *global, const char *captures)
{
    write_file("r.sigmf-meta",
               format_text("{\"global\": {\"core:datatype\": \"%s\"%s}, \"captures\": [%s]}",
                           datatype, global, captures));
}

static void write_number(FILE *file, const char *datatype, double value)
{
    const int bits = (int)strtol(datatype + 2, NULL, 10);
    const float narrow = (float)value;
    uint64_t word = (uint64_t)llrint(ldexp(value / 2 + (datatype[1] == 'u'), bits - 1) -
                                     0.5 * (datatype[1] == 'u'));
    if (datatype[1] == 'f')
        memcpy(&word, bits == 32 ? (const void *)&narrow : &value, (size_t)bits / 8);
    for (int i = 0; i < bits; i += 8)
        fputc((int)(word >> (strstr(datatype, "_be") ? bits - 8 - i : i) & 255), file);
}

/* One second of two tones of equal power, in the second of two channels. */
static void write_tones(const char *datatype, int rate, double first_hz, double second_hz)
{
    FILE *file = fopen("r.sigmf-data", "wb");
    for (int n = 0; n < rate; n++)
        for (int channel = 0; channel < 2; channel++) {
            const rs_complex x = channel *
                                 (cexp(CMPLX(0, 2 * M_PI * first_hz * n / rate)) +
                                  cexp(CMPLX(0, 2 * M_PI * second_hz * n / rate))) /
                                 2;
            write_number(file, datatype, creal(x));
            if (datatype[0] == 'c')
                write_number(file, datatype, cimag(x));
        }
    fclose(file);
}

/* The first tone lies at 10100 Hz. The second is outside the band, or at 9950 Hz. */
static const struct {
    const char *datatype;
    int rate;
    double centre, second_hz;
} files[] = {
    {"cf32_le", 1000, 10000, 9950},  {"cf64_be", 600, 10020, 9950}, {"ci16_le", 4410, 9000, 10900},
    {"ci32_be", 1000, 10400, 10800}, {"cu8", 2500, 10000, 11100},   {"ri16_le", 48000, 0, 4000},
    {"rf32_le", 32000, 0, 9950},     {"ci8", 1000, 10000, 9950},    {"ru16_be", 30000, 0, 12000},
};

TEST_EACH(a_recording_is_heard_at_its_frequency_and_without_aliases, sizeof files / sizeof *files)
{
    const double centre = files[_i].centre;
    write_meta(files[_i].datatype,
               format_text(", \"core:sample_rate\": %d, \"core:num_channels\": 2", files[_i].rate),
               centre > 0 ? format_text("{\"core:frequency\": %g}", centre) : "");
    write_tones(files[_i].datatype, files[_i].rate, 10100 - centre, files[_i].second_hz - centre);
    listen_to(PLAYED, "channel = 2");
    ck_assert_double_eq_tol(cabs(listened_tone(100, 0, LISTENED) - sqrt(0.5)), 0, 3e-3);
    ck_assert_double_eq_tol(listened_power(0, LISTENED), files[_i].second_hz == 9950 ? 1 : 0.5,
                            4e-3);
}

TEST(both_files_of_a_recording_are_inputs_of_the_trace)
{
    write_meta("cf32_le", ", \"core:sample_rate\": 500", "");
    write_tones("cf32_le", 500, 10, 20);
    write_file("s.lua", "medium { sample_rate = 1000, snr_db = 9 } node { 'A' } node { 'B' } "
                        "group { scheme = 'direct', terminals = { 'A', 'B' } } "
                        "interferer { 'J', signal = sigmf('r.sigmf-data') }");
    run_ok("relaysim run s.lua -o t.db -j 1 --frames 10");
    ck_assert_double_eq(
        query_number("t.db", "SELECT count(*) FROM files WHERE path LIKE '%%r.sigmf-%%'"), 2);
    ASSERT_CONTAINS(run_ok("relaysim check s.lua"), "1000 complex samples at 500 samples/s, 2 s");
}

#define RATE ", \"core:sample_rate\": 1000"

static const struct {
    const char *datatype, *global, *captures, *options, *message;
    float first;
} mistakes[] = {
    {"cf32", RATE, "", "", "r.sigmf-meta: global's core:datatype is cf32;", 1},
    {"cf32_le", "", "", "", "core:sample_rate is missing", 1},
    {"cf32_le", RATE ",", "", "", "it is not SigMF metadata", 1},
    {"cf64_le", RATE, "", "", "r.sigmf-data: its 24 bytes are no whole number of samples of 16", 1},
    {"cf32_le", RATE, "", "channel = 2", "there is no channel 2; it has 1", 1},
    {"cf32_le", RATE, "", "", "sample 0 is nan", NAN},
    {"cf32_le", RATE, "", "", "every sample is 0", 0},
    {"cf32_le", RATE, "{\"core:frequency\": 1}, {\"core:frequency\": 2}", "", "to 1 and to 2 Hz",
     1},
    {"cf32_le", RATE, "{\"core:header_bytes\": 8}", "", "non-conforming", 1},
    {"cf32_le", RATE, "{\"core:frequency\": 2e4}", "", "it sends from 19500 to 20500 Hz", 1},
};

TEST_EACH(a_fault_in_a_recording_is_named, sizeof mistakes / sizeof *mistakes)
{
    const float samples[6] = {mistakes[_i].first};
    write_meta(mistakes[_i].datatype, mistakes[_i].global, mistakes[_i].captures);
    write_bytes("r.sigmf-data", samples, sizeof samples);
    ASSERT_CONTAINS(refusal_of(format_text(PLAYED, mistakes[_i].options)), mistakes[_i].message);
}
