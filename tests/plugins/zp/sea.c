/* zp-ofdm at its defaults, carrying packets over channels from the geometry. */
#include "core/array.h"
#include "tests/support/test.h"

static const struct {
    const char *channel;
    double longest_s; /* that a packet may be on the air */
} seas[] = {
    {"image_method { water_depth = 20, bottom = 'sand' }", 1},
    {"image_method { water_depth = 100, bottom = 'silt' }", 1.5},
    {"image_method { water_depth = 100, bottom = 'sand' }", 2}, /* Doppler spread shortens blocks */
    {"bellhop('shelf.arr', { depth = 50, range = 1000 }), dynamic_range_db = 20", 1.5},
    {"false", 0.4},
};

TEST_EACH(coded_packets_arrive_at_walking_speed, RS_COUNT(seas))
{
    write_file("s.lua",
               format_text("medium { sample_rate = 4000, carrier = 12000, snr_db = 18, "
                           "motion = 'continuous' } node { 'A', position = { 0, 0, -7 } } "
                           "node { 'B', mobility = constant_velocity { from = { 1040, 0, -12 }, "
                           "velocity = { -1.5, 0, 0 } } } links { channel = %s } "
                           "group { scheme = 'zp-ofdm', terminals = { 'A', 'B' } } "
                           "flow { 'A', 'B', arrivals = periodic { interval = 3 }, bytes = 32 } "
                           "mac { fec = 'conv', decisions = 'soft' } study { duration = 60 }",
                           seas[_i].channel));
    run_ok("cp $SOURCE/scenarios/data/shelf.arr . && relaysim run s.lua -o t.db -j 1");
    ck_assert_double_ge(query_number("t.db", "SELECT delivered FROM flows"), 19);
    ck_assert_double_lt(query_number("t.db", "SELECT transmission_s FROM flows"),
                        seas[_i].longest_s);
}
