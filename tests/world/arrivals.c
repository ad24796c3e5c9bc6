/* The layouts of Bellhop's arrivals. */
#include "tests/world/support.h"

/* At depth 20 m and range 500 m, each has a path of 0.001 j at 0.34 s after one of -0.002 at 0.33
 * s. */
static const char *const layouts[] = {
    " 100. 1 1 1\r\n 10.\r\n 20.\r\n 500.\r\n 2\r\n 2\r\n"
    " 0.001 450. 0.34 -15. -15. 2 2\r\n 0.002 180. 0.33 3. 3. 1 0\r\n",
    "100 1 1 2\n10\n20\n0 500\n2\n0\n2\n1E-03 3690 0.34 0 -15 -15 2 2\n2E-03 180 0.33 0 3 3 1 0\n",
    " '2D'\n100\n1 10\n2 5 20.000001\n2 500 900\n2\n1\n9 0 9 0 0 0 0 0\n0\n"
    "2\n1E-03 90 0.34 0 -15\n -15 2 2\n2E-03 180 0.33 0 3\n 3 1 0\n0\n",
    "'3D'\n100\n1 0\n1 0\n1 10\n2 5 20\n1 500\n1 45\n2\n0\n2\n"
    "1E-03 90 0.34 0 -15 45 -15 45 2 2\n2E-03 180 0.33 0 3 45 3 45 1 0\n",
};

TEST_EACH(every_layout_gives_the_same_paths, RS_COUNT(layouts))
{
    const rs_bellhop *arrivals = arrivals_of(layouts[_i], "depth = 20, range = '0.5 km'");
    ck_assert_uint_eq(arrivals->path_count, 2);
    ck_assert_double_eq(arrivals->paths[0].delay_s, 0.33);
    ASSERT_NEAR(cabs(arrivals->paths[0].gain + 0.002), 0, 1e-15);
    ASSERT_NEAR(cabs(arrivals->paths[1].gain - CMPLX(0, 0.001)), 0, 1e-15);
}

TEST(absorption_is_in_the_imaginary_delay)
{
    const rs_bellhop *arrivals = arrivals_of(
        "'2D' 500 2 10 15 1 50 1 1e4 0 0 1 1 2e-6 0 8.6 -1e-4 37 38 0 1", "source_depth = 15");
    ASSERT_NEAR(creal(arrivals->paths[0].gain), 2e-6 * exp(-2 * RS_PI * 500 * 1e-4), 1e-18);
}

TEST(sources_in_three_dimensions_go_by_depth_first)
{
    char *file = "'3D' 100 2 0 7 1 0 2 10 15 1 20 1 500 1 45\n";
    for (int source = 0; source < 4; source++)
        file = format_text("%s1 1 1E-03 0 %d 0 0 0 0 0 0 0\n", file, source);
    ck_assert_double_eq(arrivals_of(file, "source_depth = 10, source_x = 7")->paths[0].delay_s, 1);
}

TEST(arrivals_faults)
{
    ASSERT_CONTAINS(arrivals_fault(layouts[2], "depth = 20"), "choose one with the option range");
    ASSERT_CONTAINS(arrivals_fault(layouts[2], "depth = 20, range = 600"), "the nearest is 500");
    ASSERT_CONTAINS(arrivals_fault(layouts[0], "bearing = 0"), "a 3D file");
    ASSERT_CONTAINS(arrivals_fault(format_text("%.75s", layouts[0]), ""), "the file ends");
    ASSERT_CONTAINS(arrivals_fault(format_text("%s 1\n", layouts[0]), ""), "data:9: there is more");
    ASSERT_CONTAINS(arrivals_fault("'2D' 100 1e12", ""), "the number of positions");
    ASSERT_CONTAINS(arrivals_fault("depth,speed\n", ""), "the frequency");
}

TEST(nan_at_one_receiver_does_not_block_another)
{
    const char *file = "'2D'\n100\n1 10\n1 20\n2 -500 500\n1\n1\nNaN 0 0.3 0 3 3 0 0\n"
                       "1\n2E-03 0 0.33 0 3 3 1 0\n";
    ck_assert_double_eq(creal(arrivals_of(file, "range = 500")->paths[0].gain), 2e-3);
    ASSERT_CONTAINS(arrivals_fault(file, "range = -500"), "data:8: Bellhop gave this receiver no");
}
