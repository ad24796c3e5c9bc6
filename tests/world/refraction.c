/* Travel time through a profile, against closed forms and a search of paths on a grid. */
#include "phy/world/refraction.h"
#include "tests/world/support.h"

static const char falling[] = "0 1520\n50 1500\n100 1490\n";

static const rs_ssp *layers_of(const char *table, double water_depth)
{
    static rs_arena arena;
    return rs_layers_make(profile_of(table, ""), water_depth, &arena);
}

TEST(direct_rays)
{
    const rs_ssp *layers = layers_of(falling, NAN);
    ASSERT_NEAR(rs_refract(layers, 0, 100, 0).time, 66.5580e-3, 6e-8);
    ASSERT_NEAR(100 / rs_refract(layers, 0, 100, 0).time, 1502.449, 6e-4);
    const rs_travel slanted = rs_refract(layers, 0, 100, 500);
    ASSERT_NEAR(slanted.time, 339.227e-3, 6e-7);
    ASSERT_NEAR(rs_refract(layers, 0, 100, 0).time * hypot(5, 1), 339.381e-3, 6e-7); /* unbent */
    ASSERT_NEAR(atan2(slanted.vertical[0], slanted.horizontal) * 180 / RS_PI, 7.862, 6e-4);
    ASSERT_NEAR(rs_refract(layers, 100, 0, 500).time, slanted.time, 1e-15);
}

TEST(the_shadow_begins_where_the_last_ray_ends_and_the_time_runs_on)
{
    const rs_ssp *layers = layers_of(falling, NAN);
    const rs_travel lit = rs_refract(layers, 0, 100, 887), dark = rs_refract(layers, 0, 100, 889);
    ck_assert(!lit.shadow && dark.shadow);
    ASSERT_NEAR(dark.time - lit.time, 2 / 1520.0, 1e-9);
}

/* In one gradient g, cosh(g t) = 1 + g^2 R^2 / (2 c1 c2), whether or not the ray turns. */
TEST(rays_in_one_gradient_are_arcs)
{
    const rs_ssp *layers = layers_of("0 1480\n5000 1565\n", NAN);
    static const double cases[][3] = {
        {100, 100, 20000}, {100, 900, 3000}, {900, 100, 30000}, {0, 0, 1}, {10, 10.001, 500}};
    for (size_t i = 0; i < RS_COUNT(cases); i++) {
        const double g = 0.017, from = cases[i][0], to = cases[i][1], range = cases[i][2];
        const double mean_speed = sqrt((1480 + g * from) * (1480 + g * to));
        const rs_travel travel = rs_refract(layers, from, to, range);
        ASSERT_NEAR(travel.time, 2 / g * asinh(g * hypot(range, to - from) / (2 * mean_speed)),
                    1e-9);
        ck_assert(!travel.shadow);
    }
    ck_assert(rs_refract(layers_of("0 1480\n5000 1565\n", 200), 100, 100, 20000).shadow);
}

TEST(uniform_water_gives_straight_lines)
{
    const rs_ssp *layers = layers_of("5 1490\n80 1490\n", NAN);
    static const double drops[] = {0, 1e-9, 0.01, 30, 500};
    for (size_t i = 0; i < RS_COUNT(drops); i++) {
        const rs_travel travel = rs_refract(layers, 20, 20 + drops[i], 4000);
        ASSERT_NEAR(travel.time, hypot(4000, drops[i]) / 1490, 1e-10);
        ck_assert(!travel.shadow);
    }
}

enum { GRID_DEPTHS = 401, GRID_STEPS = 60, GRID_REACH = 30 };

/* The least time over broken lines with corners on a grid of half metres: a little too long. */
static double search_grid(const rs_ssp *profile, int from, int to, double range)
{
    double best[GRID_DEPTHS], next[GRID_DEPTHS], sums[GRID_DEPTHS], slowness[GRID_DEPTHS];
    for (int z = 0; z < GRID_DEPTHS; z++) {
        best[z] = z == 2 * from ? 0 : INFINITY;
        slowness[z] = 1 / rs_ssp_at(profile, z / 2.0);
        sums[z] = z ? sums[z - 1] + (slowness[z] + slowness[z - 1]) / 2 : 0;
    }
    for (int step = 0; step < GRID_STEPS; step++) {
        for (int z = 0; z < GRID_DEPTHS; z++) {
            next[z] = INFINITY;
            for (int y = RS_MAX(0, z - GRID_REACH); y < RS_MIN(GRID_DEPTHS, z + GRID_REACH); y++) {
                const double mean = y == z ? slowness[z] : (sums[z] - sums[y]) / (z - y);
                const double across = range / GRID_STEPS, down = (z - y) / 2.0;
                next[z] = RS_MIN(next[z], best[y] + mean * sqrt(across * across + down * down));
            }
        }
        memcpy(best, next, sizeof best);
    }
    return best[2 * to];
}

TEST_EACH(the_first_arrival_is_the_quickest_of_all_paths, 6)
{
    static const int cases[][3] = {{70, 80, 1500}, {70, 70, 3000},   {10, 150, 2500},
                                   {100, 60, 900}, {120, 130, 4000}, {30, 35, 2000}};
    const rs_ssp *ducted =
        layers_of("0 1505\n25 1512\n45 1495\n75 1484\n110 1490\n125 1489\n200 1530\n", 200);
    const int *c = cases[_i];
    const double time = rs_refract(ducted, c[0], c[1], c[2]).time;
    const double searched = search_grid(ducted, c[0], c[1], c[2]);
    ck_assert_double_le(time, searched * (1 + 1e-8));
    /* Zigzagging between two of the grid's slopes adds up to their gap^2 / 8, and a chord in place
     * of an arc adds its bend^2 / 24; the steepest gradient is 0.85/s. */
    const double step = c[2] / (double)GRID_STEPS, gap = 0.5 / step, bend = step * 0.85 / 1484;
    ck_assert_double_ge(time, searched * (1 - gap * gap / 8 - bend * bend / 24));
}

TEST(a_long_profile_is_thinned_without_changing_the_time)
{
    char *table = "";
    double exact = 0;
    for (int z = 0; z <= 600; z++) {
        table = format_text("%s%d %.6f\n", table, z, 1500 + 10 * cos(z / 80.0));
        exact += z < 600 ? 1 / (1500 + 10 * cos((z + 0.5) / 80)) : 0;
    }
    const rs_ssp *layers = layers_of(table, NAN);
    ck_assert_uint_lt(layers->count, 130);
    ASSERT_NEAR(rs_refract(layers, 0, 600, 0).time, exact, exact * 0.01 / 1500);
}

TEST(doppler_through_a_profile_is_the_rate_of_change_of_delay)
{
    write_file("ssp", "0 1480\n5000 1565\n");
    pair *nodes =
        pair_of("carrier = 1e4, sound_speed = sound_speed_profile{'ssp'}",
                "mobility = constant_velocity{from = {0, 0, -300}, velocity = {1, 0, 2}}",
                "mobility = constant_velocity{from = {2e4, 9, -90}, velocity = {1, 1, -3}}", "");
    const double before = propagate(nodes, 9)->delay_s, after = propagate(nodes, 11)->delay_s;
    ASSERT_NEAR(propagate(nodes, 10)->doppler_hz, 1e4 * (1 / (1 + (after - before) / 2) - 1), 1e-4);
}
