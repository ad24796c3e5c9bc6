#include "tests/mac/rig.h"

static const char words[] =
    "function channel(snr_db, delay) medium { sample_rate = 1000, snr_db = snr_db }"
    " links { delay = delay } end "
    "local function pair(name) node { 'A' .. name } node { 'B' .. name }"
    " return { 'A' .. name, 'B' .. name } end "
    "function one_way(bits, name) group { scheme = 'direct', terminals = pair(name or ''),"
    " modulation = 'bpsk', block_length = bits, padding = 0 } end "
    "function two_way(bits, name, varying) group { scheme = 'in-turn',"
    " terminals = pair(name or ''), bits = bits, varying = varying } end "
    "function water() medium { sample_rate = 1000, carrier = 1e4, absorption = 'none',"
    " noise_density = 40 } links { spreading = 2 } end "
    "function place(name, x, y, speed) node { name, source_level = 150,"
    " position = not speed and { x, y, 0 } or nil, mobility = speed and"
    " constant_velocity { from = { x, y, 0 }, velocity = { speed, 0, 0 } } } end "
    "function bpsk(keys) keys.scheme, keys.modulation, keys.padding = 'direct', 'bpsk', 0"
    " keys.block_length = keys.block_length or 200 return keys end "
    "function hop(from, to, bits) group(bpsk { terminals = { from, to }, block_length = bits }) "
    "end "
    "function line(hops) links { connected = false } node { 'n0' } for i = 1, hops do"
    " node { 'n' .. i } link { 'n' .. i - 1, 'n' .. i, connected = true } end end "
    "function chain(hops) line(hops) for i = 1, hops do hop('n' .. i - 1, 'n' .. i) end end ";

void write_script(const char *script)
{
    write_file("test.lua", format_text("%s%s\n", words, script));
}

command_result try_script(const char *script)
{
    write_script(script);
    return run_command("relaysim run test.lua -o trace.db --force --seed 1 -j 1 --plugin-path "
                       "'" RS_BUILD_DIR "/tests/mac/.libs'");
}

void simulate(const char *format, ...)
{
    char *script;
    FORMAT_ARGUMENTS(script, format);
    const command_result result = try_script(script);
    ck_assert_msg(result.status == 0, "%.900s\n%.900s", result.err, script);
}

void assert_mean(const char *query, double expected, double resolution)
{
    const double mean = NUMBER("SELECT avg(x) FROM (%s)", query);
    const double allowed =
        4 * sqrt(NUMBER("SELECT (avg(x * x) - avg(x) * avg(x)) / (count(*) - 1) FROM (%s)", query));
    ck_assert_msg(fabs(mean - expected) <= allowed, "%.5g; expected %.5g +- %.2g: %s", mean,
                  expected, allowed, query);
    ck_assert_double_le(allowed, resolution * expected);
}

void assert_binomial(double count, double trials, double chance)
{
    ck_assert_double_eq_tol(count, trials * chance, 4 * sqrt(trials * chance * (1 - chance)));
}

double bpsk_error_rate(double snr_db)
{
    return 0.5 * erfc(sqrt(pow(10, snr_db / 10)));
}
