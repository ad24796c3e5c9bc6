#include <math.h>

#include "core/array.h"
#include "tests/support/ratios.h"

/* The arguments are keys of the medium, B's distance and speed, and keys of the link and group. */
#define DIRECT                                                                                     \
    "medium { sample_rate = 4000, carrier = 15000, sound_speed = 1500, %s } node { 'A' } "         \
    "node { 'B', mobility = constant_velocity { from = { %.9g, 0, 0 }, velocity = { %g, 0, 0 } } " \
    "} links { %s } group { scheme = 'direct', terminals = { 'A', 'B' }, %s }"

static const struct {
    const char *medium, *link, *group;
} exact[] = {
    {"snr_db = 2", "", "modulation = 'bpsk'"},
    {"snr_db = 8", "fading = 'static'", "modulation = 'qpsk'"},
    {"snr_db = 12", "fading = 'jakes', doppler = 40", "modulation = '8psk'"},
    {"snr_db = 15", "fading = 'block'", "modulation = '32qam', blocks = 2"},
};

TEST_EACH(direct_gives_calibrated_ratios, RS_COUNT(exact))
{
    const ratio_run run =
        run_ratios(4000, DIRECT, exact[_i].medium, 375.0, 0.0, exact[_i].link, exact[_i].group);
    assert_calibrated(&run, 0);
    assert_soft_beats_hard(&run, 0.3);
}
