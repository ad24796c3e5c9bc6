#include "tests/phy/listening.h"

#include <math.h>

#define SETTING                                                                                    \
    "medium { sample_rate = 1000, carrier = 10000, noise = 0 } "                                   \
    "study { duration = 101 } %s pair()"

enum { SECOND_START = 777, SECOND_COUNT = 5000 };

rs_sample listened[LISTENED];
static rs_sample second[SECOND_COUNT];
static int windows;

static void listen(rs_node *node, const uint8_t *bits)
{
    (void)bits;
    if (node->index != RS_B || windows > 0)
        return;
    rs_listen(node, 0, LISTENED, 0);
    rs_listen(node, SECOND_START, SECOND_COUNT, 1);
}

static void keep(rs_node *node, const rs_window *window)
{
    (void)node;
    memcpy(window->tag ? second : listened, window->samples, window->count * sizeof(rs_sample));
    windows++;
}

static const probe hooks = {LISTENED, .frame = listen, .heard = keep};

void listen_to(const char *lua, ...)
{
    char *script;
    FORMAT_ARGUMENTS(script, lua);
    windows = 0;
    run_probe(hooks, 1, SETTING, script);
    ck_assert_int_eq(windows, 2);
    float worst = 0;
    for (size_t i = 0; i < SECOND_COUNT; i++)
        worst = fmaxf(worst, cabsf(second[i] - listened[SECOND_START + i]));
    ck_assert_float_le(worst, 1e-4F);
}

const char *refusal_of(const char *lua)
{
    rs_error err;
    ck_assert_int_eq(try_probe(hooks, 1, format_text(SETTING, lua), &err), RS_EINPUT);
    return format_text("%s", err.message);
}

double listened_power(size_t first, size_t count)
{
    double sum = 0;
    for (size_t i = first; i < first + count; i++)
        sum += pow(cabsf(listened[i]), 2);
    return sum / (double)count;
}

rs_complex listened_tone(double hz, size_t first, size_t count)
{
    rs_complex sum = 0;
    for (size_t i = first; i < first + count; i++)
        sum += listened[i] * cexp(CMPLX(0, -2 * M_PI * hz * (double)i / 1000));
    return sum / (double)count;
}
