/* The formulas of the sea, against values worked out independently. */
#include "phy/world/water.h"
#include "tests/world/support.h"

static const double degree = RS_PI / 180;

TEST(thorp_absorption)
{
    ASSERT_NEAR(rs_thorp(300), 0.01207, 6e-6);
    ASSERT_NEAR(rs_thorp(1e3), 0.06900, 6e-6);
    ASSERT_NEAR(rs_thorp(10e3), 1.18703, 6e-6);
    ASSERT_NEAR(rs_thorp(25e3), 6.10481, 6e-6);
    ASSERT_NEAR(rs_thorp(50e3), 17.46712, 6e-6);
    ASSERT_NEAR(rs_thorp(400) - rs_thorp(399.999), 0.001, 1e-4);
}

TEST(francois_garrison_absorption)
{
    ASSERT_NEAR(rs_francois_garrison(1e3, 10, 35, 50, 8), 0.0600, 6e-5);
    ASSERT_NEAR(rs_francois_garrison(10e3, 10, 35, 50, 8), 0.9565, 6e-5);
    ASSERT_NEAR(rs_francois_garrison(25e3, 10, 35, 50, 8), 4.9630, 6e-5);
    ASSERT_NEAR(rs_francois_garrison(100e3, 10, 35, 50, 8), 33.3995, 6e-5);
    ASSERT_NEAR(rs_francois_garrison(50e3, 27, 35, 10, 8.1), 10.71, 6e-3);
}

TEST(ambient_noise)
{
    ASSERT_NEAR(rs_ambient_noise(100, 0.5, 0), 67.218, 6e-4);
    ASSERT_NEAR(rs_ambient_noise(1e3, 0.5, 0), 45.373, 6e-4);
    ASSERT_NEAR(rs_ambient_noise(10e3, 0.5, 0), 29.355, 6e-4);
    ASSERT_NEAR(rs_ambient_noise(10e3, 0.5, 5), 46.090, 6e-4);
    ASSERT_NEAR(rs_ambient_noise(25e3, 0.5, 5), 38.548, 6e-4);
    ASSERT_NEAR(rs_ambient_noise(100e3, 0.5, 5), 28.944, 6e-4);
}

TEST(noise_taken_as_flat_is_a_little_low)
{
    double mean = 0;
    for (int hertz = 8000; hertz < 12000; hertz++)
        mean += pow(10, rs_ambient_noise(hertz + 0.5, 0.5, 5) / 10) / 4000;
    ASSERT_NEAR(10 * log10(mean) - rs_ambient_noise(10e3, 0.5, 5), 0.15, 6e-3);
}

TEST(sound_speed_and_depth)
{
    ASSERT_NEAR(rs_mackenzie(25, 35, 1000), 1550.744, 6e-4);
    ASSERT_NEAR(rs_mackenzie(10, 35, 50), 1490.619, 6e-4);
    ASSERT_NEAR(rs_mackenzie(27, 35, 10), 1539.087, 6e-4);
    ASSERT_NEAR(rs_depth_from_pressure(10000, 30), 9712.653, 6e-4);
}

TEST(surface_loss)
{
    ASSERT_NEAR(rs_surface_loss(10e3, 10, 10 * degree), 1.909, 6e-4);
    ASSERT_NEAR(rs_surface_loss(10e3, 5, 0.2) / rs_surface_loss(10e3, 6, 0.2), exp(-1.2), 1e-12);
    ck_assert_double_eq(rs_surface_loss(10e3, 0, 0.2), 0);
}

TEST(bottom_reflection)
{
    static const double expected[][3] = {{10, 0.871, 89.1}, {30, 0.429, 5.4}, {90, 0.315, 1.2}};
    for (size_t i = 0; i < RS_COUNT(expected); i++) {
        const rs_complex r =
            rs_bottom_reflection(&(rs_seabed){1600, 1.8, 0.8}, 1500, expected[i][0] * degree);
        ASSERT_NEAR(cabs(r), expected[i][1], 6e-4);
        ASSERT_NEAR(carg(r) / degree, expected[i][2], 0.06);
    }
}

TEST(a_lossless_bottom_reflects_wholly_below_the_critical_angle)
{
    const rs_seabed lossless = {1600, 1.8, 0};
    ASSERT_NEAR(cabs(rs_bottom_reflection(&lossless, 1500, 20.35 * degree)), 1, 1e-12);
    ck_assert_double_lt(cabs(rs_bottom_reflection(&lossless, 1500, 20.37 * degree)), 0.99);
    ck_assert_double_gt(carg(rs_bottom_reflection(&lossless, 1500, 10 * degree)), 0);
}

/* The check values of UNESCO Technical Paper 44, which has temperatures in IPTS-68. */
TEST(practical_salinity)
{
    ASSERT_NEAR(rs_practical_salinity(42.914, 15 / 1.00024, 0), 35, 1e-5);
    ASSERT_NEAR(rs_practical_salinity(1.2 * 42.914, 20 / 1.00024, 2000), 37.245628, 1e-5);
    ASSERT_NEAR(rs_practical_salinity(0.65 * 42.914, 5 / 1.00024, 1500), 27.995347, 1e-5);
    ASSERT_NEAR(rs_practical_salinity(1.888091 * 42.914, 40 / 1.00024, 10000), 40, 1e-4);
}
