/* The Python templates, beside their twins in C. */
#include <math.h>

#include "tests/support/test.h"

static const char *const kinds[] = {"", "--one-way"};

/* In one lane, both meet the same bits, fades and noise. Rounding moves a symbol by about 1e-7 of
 * its size, so of these 4e5 decisions it should turn less than one. */
TEST_EACH(a_template_makes_the_errors_of_its_twin_in_c, 2)
{
    run_ok("relaysim plugin new c %s && relaysim plugin new py --python %s && "
           "MAKEFLAGS= make -C c CFLAGS=-O1",
           kinds[_i], kinds[_i]);
    write_file("twins.lua",
               "local p = params { scheme = 'c', fading = 'static' }\n"
               "medium { kind = 'acoustic', sample_rate = '4 kHz', snr_db = 15 }\n"
               "node { 'A', position = { 0, 0, -20 }, power = 2 }\n"
               "node { 'R', position = { 747, 0, -20 }, power = 3 }\n"
               "node { 'B', position = { 1500, 0, -20 } }\n"
               "links { fading = p.fading, doppler = p.fading == 'jakes' and 10 or nil }\n"
               "group { scheme = p.scheme, terminals = { 'A', 'B' }, relays = { 'R' },\n"
               "        modulation = '16qam', est_error = 0.001 }\n"
               "study { sweep = { scheme = { 'c', 'py' }, fading = { 'static', 'jakes' } },\n"
               "        frames = 250, lanes = 1 }\n");
    run_ok("relaysim run twins.lua --plugin-path c --plugin-path py -o t.db -j 1");
    const char *pairs =
        "FROM error_rates c JOIN error_rates py USING (receiver) WHERE c.scheme = 'c' "
        "AND py.params = json_set(c.params, '$.scheme', 'py')";
    ck_assert_double_eq(query_number("t.db", "SELECT count(*) %s", pairs), _i ? 2 : 4);
    ck_assert_double_gt(query_number("t.db", "SELECT min(c.bit_errors) %s", pairs), 1000);
    ck_assert_double_le(
        query_number("t.db", "SELECT sum(abs(c.bit_errors - py.bit_errors)) %s", pairs), 3);
}

TEST(the_template_agrees_with_theory_in_many_lanes)
{
    run_ok("relaysim plugin new my-af --python && cd my-af && relaysim run scenario.lua "
           "--plugin-path . -o ../t.db --frames 1000 --set fading=none --sweep snr_db=10 -j 1");
    /* The relay's gain is 1 / sqrt(2 + v), so a QPSK bit has an SNR of 1 / (v (3 + v)). */
    const double v = 0.1, p = erfc(sqrt(0.5 / (v * (3 + v)))) / 2;
    ck_assert_double_eq_tol(query_number("t.db", "SELECT avg(ber) FROM error_rates"), p,
                            4 * sqrt(p * (1 - p) / 2e5));
}

TEST_EACH(a_template_passes_the_conformance_suite, 2)
{
    run_ok("relaysim plugin new py --python %s && cd py && export MAKEFLAGS= && "
           "make test pyproject.toml && "
           "test -f \"$(sed -n 's/^mypy_path = \"\\(.*\\)\"/\\1/p' "
           "pyproject.toml)/relaysim/py.typed\"",
           kinds[_i]);
}

TEST(the_manual_shows_the_template)
{
    char *shown = strstr(read_file(RS_SOURCE_DIR "/docs/python.md"), "```python\n") + 10;
    *strstr(shown, "```") = '\0';
    ASSERT_CONTAINS(read_file(RS_SOURCE_DIR "/tools/kit/template/python/scheme.py"), shown);
}
