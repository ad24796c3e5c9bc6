/* The formats of sound-speed profiles. */
#include "phy/world/water.h"
#include "tests/world/support.h"

/* Each runs from 1510 m/s at the surface through 1500 at 10 m to 1490 at 30 m. */
static const char *const same_profile[] = {
    "0 1510\n10 1500\n30 1490\n",
    "depth,speed\n30,1490\n0,1510\n10,1499\n10,1501\n",
    "z;Sound Speed (km/s)\n0;1,51\n-10;1,5\n-30;1,49\n",
    "Munk\nDepth (m)  Sound speed (m/s)\n0 1510\n10 1500\n30 1490\n",
    "% Device,X\n% Start latitude,43.0\n% \nPressure (Decibar),Depth (Meter),Temperature (Celsius),"
    "Sound velocity (Meters per Second)\n0,0,18,1510\n10.1,10,15,1500\n30.2,30,11,1490\n",
    "Now: 05/06/2013 08:10:41\nMiniSVP: S/N 1\nLatitude: 38.5\nTare: 10.154\nPressure units: m\n"
    "00.111\t20.941\t0000.000\n-0.004\t20.952\t1511.000\n00.000\t20.752\t1510.000\n"
    "10.000\t19.000\t1500.000\n30.000\t18.000\t1490.000\n",
    "( SoundVelocity 1.0 0 20170510142000 34.6 -76.6 -1 0 0 Probe P 3 )\n0.00 1510\n10.0 "
    "1500\n30.0 1490\n",
    "* Sea-Bird \xB0\n# name 0 = avgsvCM: Average [m/s]\n# name 1 = depSM: Depth [salt water, m]\n"
    "# name 2 = svCM: Sound Velocity [m/s]\n# name 3 = svDM: Sound Velocity [m/s]\n"
    "# bad_flag = -9.990e-29\n*END*\n"
    "    1510.00      0.000    1510.00    1510.20\n"
    "    1505.0010.000000001500.000000    1500.20\n"
    "    1503.00     20.000 -9.990e-29    1495.20\n"
    " -9.990e-29     30.000    1490.00    1490.20\n",
};

TEST_EACH(every_format_gives_the_same_profile, RS_COUNT(same_profile))
{
    const rs_ssp *profile = profile_of(same_profile[_i], "");
    ck_assert_uint_eq(profile->count, 3);
    ASSERT_NEAR(rs_ssp_at(profile, -1), 1510, 1e-9);
    ASSERT_NEAR(rs_ssp_at(profile, 5), 1505, 1e-9);
    ASSERT_NEAR(rs_ssp_at(profile, 20), 1495, 1e-9);
    ASSERT_NEAR(rs_ssp_at(profile, 99), 1490, 1e-9);
}

TEST(speed_and_depth_from_a_ctd)
{
    const rs_ssp *profile =
        profile_of("** Latitude: 29 60.0 N\n# name 0 = prdM: Pressure [db]\n# name 1 = tv290C: T\n"
                   "# name 2 = c0S/m: C\n# name 3 = sal00: S\n*END*\n10000 2 3.1 35\n",
                   "");
    ASSERT_NEAR(profile->rows[0].depth, 9712.653, 6e-4);
    ASSERT_NEAR(profile->rows[0].speed, rs_mackenzie(2, 35, 9712.653), 1e-4);
    ASSERT_NEAR(profile_of("depth,temp (\u00b0F)\n50,50\n", "salinity = 35")->rows[0].speed,
                1490.619, 6e-4);
    ASSERT_NEAR(profile_of("p (psi),c\n14503.774,1600\n", "latitude = 30")->rows[0].depth, 9712.653,
                2e-3);
}

/* Down in steps of 0.5 m, heaving back every tenth, and up again 1 m/s slower. */
TEST(a_raw_cast_is_taken_on_its_way_down)
{
    char *cast = "";
    for (int i = 0; i <= 80; i++)
        cast = format_text("%s%g %g\n", cast, i / 2.0 - (i % 10 == 5), i % 10 == 5 ? 1530 : 1500.0);
    for (int i = 79; i >= 0; i--)
        cast = format_text("%s%g 1499\n", cast, i / 2.0);
    const rs_ssp *down = profile_of(cast, "");
    ck_assert_uint_eq(down->count, 81 - 8);
    ck_assert_uint_eq(down->rows_in_file, 161);
    ASSERT_NEAR(rs_ssp_at(down, 16.5), 1500, 1e-9);
    ASSERT_NEAR(rs_ssp_at(profile_of(cast, "cast = up"), 20), 1499, 1e-9);
    ASSERT_NEAR(rs_ssp_at(profile_of(cast, "cast = all"), 20), 1499.5, 1e-9);
}

TEST(profile_faults)
{
    static const char *const cases[][2] = {
        {"0 1510\n10 150\n", "data:2: the sound speed is 150 m/s"},
        {"1510 0\n1500 10\n", "data:2: the sound speed is 10 m/s"},
        {"0 4950\n30 4920\n", "units"},
        {"0 0\n", "no row has a sound speed"},
        {"depth,temperature\n0,10\n", "option salinity"},
        {"0 10 1500\n", "3 columns and no header"},
        {"# name 0 = prdM: P\n# name 1 = c0S/m: C\n*END*\n1 2\n", "no column is headed \"speed\""},
        {"# name 1 = prdM: P\n*END*\n1\n", "data:1: expected \"# name 0"},
        {"MiniCTD: S/N 1\nPressure units: dBar\n1.0\t10.0\t35.0\n",
         "may be conductivity or salinity"},
    };
    for (size_t i = 0; i < RS_COUNT(cases); i++)
        ASSERT_CONTAINS(profile_fault(cases[i][0], ""), cases[i][1]);
}
