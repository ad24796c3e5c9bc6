/* Data files as values of a script. */
#include <zlib.h>

#include "tests/script/fixture.h"

static const char two_tracks[] = "$node_(0) set X_ 0\n$node_(0) set Y_ 0\n"
                                 "$node_(1) set X_ 5\n$node_(1) set Y_ 6\n"
                                 "$ns_ at 0 \"$node_(0) setdest 100 0 10\"\n";

TEST(a_script_can_look_at_its_data)
{
    write_file("t.tcl", two_tracks);
    write_file("p.csv", "depth,sound speed\n0,1500\n100,1480\n");
    write_file("load.csv", "time,bytes\n1,10\n4,20\n");
    write_file("b.arr", "'2D'\n1000\n1 10\n1 50\n1 1500\n2\n2\n"
                        "0.5 0 1.0 0 0 0 0 0\n0.25 180 1.25 0 0 0 1 0\n");
    script_of(
        "local x, y, z = track('t.tcl', { node = 0 }):at('2500 ms')\n"
        "assert(x == 25 and y == 0 and z == 0)\n"
        "assert(track('t.tcl', { node = 1 }):at(2.5) == 5)\n"
        "assert(sound_speed_profile('p.csv'):at(25) == 1495)\n"
        "assert(traffic_file('load.csv').packets == 2)\n"
        "local paths = bellhop('b.arr').paths\n"
        "assert(#paths == 2 and paths[2].delay == 1.25 and math.abs(paths[2].re + 0.25) < 1e-9)",
        "");
}

TEST(a_file_is_loaded_once_and_listed_with_its_checksum)
{
    const char text[] = "node { track('t.tcl', { node = 0 }), track('t.tcl', { node = 1 }) }";
    write_file("t.tcl", two_tracks);
    const rs_value *items = script_of(text, "")->scenario->declarations.nodes.values[0]->items;
    const void *loaded_first = items[0].object;
    ck_assert_ptr_ne(items[1].object, loaded_first);

    write_file("t.tcl", "no longer a track");
    const script *again = script_of(text, "");
    ck_assert_ptr_eq(again->scenario->declarations.nodes.values[0]->items[0].object, loaded_first);
    ck_assert_uint_eq(again->input_count, 2);
    ck_assert_ptr_null(again->inputs[1].text);
    ck_assert_uint_eq(again->inputs[1].size, strlen(two_tracks));
    ck_assert_uint_eq(again->inputs[1].crc32,
                      crc32_z(0, (const Bytef *)two_tracks, strlen(two_tracks)));
}

static const char *const mistakes[][2] = {
    {"track('gone.csv')", "s.lua:1: cannot read gone.csv"},
    {"track('.')", "it is a folder"},
    {"track { 't.tcl' }", "expected a file's name"},
    {"track('t.tcl', 0)", "a table of options"},
    {"track('t.tcl', {\n nod = 0 })", "s.lua:2: "},
    {"track('t.tcl', { node = 0 }).at(1)", "with a colon"},
    {"track('t.tcl', { node = 0 }):at(0 / 0)", "finite"},
    {"print(track('t.tcl', { node = 0 }).lenght)", "the nearest is 'length'"},
};

TEST_EACH(mistakes_with_data_are_explained, RS_COUNT(mistakes))
{
    write_file("t.tcl", two_tracks);
    ASSERT_CONTAINS(failure_of(mistakes[_i][0], ""), mistakes[_i][1]);
}

#define DAYS "time,x,y\n45356.5,0,0\n45356.75,21600,0\n"
#define DEGREES "X,Y,t\n5.000,60,0\n5.001,60,100\n"
#define FILLED "t,x,y\n0,0,0\n5,-999,0\n10,10,0\n"
#define DATED "time,x,y\n01/02/2024 00:00,0,0\n02/02/2024 00:00,1,0\n"
#define TOWED "t,x,y,depth of tow\n0,0,0,9\n"
#define DEEP "t,lat,lon,depth\n0,60,5,3000\n10,60.001,5,3010\n"
#define SPLIT "t,x,y\n0,0,0\nrestarted\n10,10,0\n"
#define TWO_TABLES "t,x,y\n0,1,2\n1,1,2\n2,1,2\nt,y,x\n0,3,4\n"
#define TEN_DBAR "pressure,speed\n10.13,1500\n20.13,1490\n"
#define WEAK "depth,temperature,conductivity\n0,14.9964,4.2914\n"
#define MINI_CTD "MiniCTD: S/N 1\nPressure units: m\n0.0\t14.9964\t42.914\n"

/* A file, its message's cause, how the advice to follow starts and which such it is, and what is
 * then true of the file's value `v`. */
static const struct {
    const char *function, *file, *cause, *advice;
    int skipped;
    const char *truth;
} doubts[] = {
    {"track", DAYS, "serial dates", "columns = ", 0, "v.end_time == 21600"},
    {"track", DAYS, "serial dates", "columns = ", 1, "v.end_time == 45356.75"},
    {"track", DEGREES, "look like degrees", "columns = ", 0, "near(v:at(100), 55.8)"},
    {"track", DEGREES, "look like degrees", "columns = ", 1, "v:at(100) == 5.001"},
    {"track", FILLED, "fill value", "skip_missing = ", 0, "v:at(5) == 5"},
    {"track", FILLED, "fill value", "fill_values = ", 0, "v:at(5) == -999"},
    {"track", "t,lat,lon\n0,60,5\n5,91,181\n", "AIS", "skip_missing = ", 0, "v.points == 1"},
    {"track", "t,lat,lon\n0,0,0\n1,0,0\n5,60,5\n", "fill value", "skip_missing = ", 0,
     "v.points == 1"},
    {"track", "t,lat,lon\n12.5,60,5\n12.75,60.1,5\n", "count days", "columns = ", 0,
     "v.end_time - v.start_time == 21600"},
    {"track", "t,x,y,depth,ROV depth\n0,0,0,90,7\n", "seabed", "columns = ", 0,
     "select(3, v:at(0)) == -7"},
    {"track", "t,x,y,depth,ROV depth\n0,0,0,90,7\n", "seabed", "columns = ", 1,
     "select(3, v:at(0)) == -90"},
    {"track", "date,time,x,y\n240501,100000,0,0\n240502,100000,1,0\n", "its order", "dates = ", 0,
     "v.end_time == 86400"},
    {"track", DATED, "the month first", "dates = ", 0, "v.end_time == 86400"},
    {"track", TOWED, "may not be the depth", "columns = ", 0, "select(3, v:at(0)) == -9"},
    {"track", TOWED, "may not be the depth", "columns = ", 1, "select(3, v:at(0)) == 0"},
    {"track", DEEP, "seabed", "columns = ", 0, "select(3, v:at(0)) == 0"},
    {"track", DEEP, "seabed", "columns = ", 1, "select(3, v:at(0)) == -3000"},
    {"track", "t,x,y,depth\n0,0,0,-7\n", "height", "columns = ", 0, "select(3, v:at(0)) == -7"},
    {"track", SPLIT, "not a row", "skip_missing = ", 0, "v.points == 2"},
    {"track", SPLIT, "not a row", "lines = ", 0, "v.points == 1"},
    {"track", TWO_TABLES, "second table", "lines = ", 0, "v:at(0) == 1"},
    {"track", TWO_TABLES, "second table", "lines = ", 1, "v:at(0) == 4"},
    {"track", "t,x,y\n0,0,0\n2,2,0\n4,4,0\n1,0,90\n3,2,90\n5,4,90\n", "starts again", "lines = ", 0,
     "v.length == 4"},
    {"track", "t,id,x,y\n0,1,0,0\n1,1,1,0\n2,2,2,0\n", "2 nodes", "columns = ", 0, "v.points == 3"},
    {"sound_speed_profile", TEN_DBAR, "absolute", "columns = ", 0, "near(v.max_depth, 9.92)"},
    {"sound_speed_profile", TEN_DBAR, "absolute", "columns = ", 1, "near(v.min_depth, 10.05)"},
    {"sound_speed_profile", WEAK, "S/m", "columns = ", 0, "near(v:at(0), 1506.68)"},
    {"sound_speed_profile", MINI_CTD, "miniCTD", "columns = ", 0, "near(v:at(0), 1506.68)"},
    {"sound_speed_profile", MINI_CTD, "miniCTD", "columns = ", 1, "near(v:at(0), 1516.07)"},
    {"sound_speed_profile", "0 1500\n9 1490\n0 1510\n9 1500\n", "2 casts", "cast = ", 0,
     "v:at(0) == 1505"},
    {"sound_speed_profile", "depth,c\n90,1500\n90,1490\n", "seabed", "cast = ", 0,
     "v:at(0) == 1495"},
    {"sound_speed_profile", "depth,temp,sal\n2,10,35\n9,10,-9\n", "fill value",
     "skip_missing = ", 0, "v.rows == 1"},
    {"traffic_file", "time,bytes\n45356.5,9\n45356.75,9\n", "serial dates", "columns = ", 0,
     "v.end_time == 21600"},
};

TEST_EACH(advice_works_when_it_is_copied_from_the_message, RS_COUNT(doubts))
{
    write_file("f", doubts[_i].file);
    const char *advice = failure_of(format_text("%s('f')", doubts[_i].function), "");
    ASSERT_CONTAINS(advice, doubts[_i].cause);
    for (int i = 0; i <= doubts[_i].skipped; i++)
        ck_assert_ptr_nonnull(advice = strstr(advice + 1, doubts[_i].advice));
    const char *value = advice + strlen(doubts[_i].advice);
    const char *end = *value == '{' ? strchr(value, '}') + 1 : value + strcspn(value, " ,;");
    script_of(format_text("local function near(a, b) return math.abs(a - b) < 0.01 end\n"
                          "local v = %s('f', { %.*s })\nassert(%s)",
                          doubts[_i].function, (int)(end - advice), advice, doubts[_i].truth),
              "");
}

TEST(check_says_what_it_read)
{
    write_file("t.csv", "Trip\ntime (min),x,y,note\n0,0,0,a\n1,,0,b\n2,240,0,c\n");
    write_file("p.csv", "depth (ft),c\n-1,1500\n0,1500\n100,1480\n");
    const char *reads = "track('t.csv', { skip_missing = true }) sound_speed_profile('p.csv')\n";
    write_file("only.lua", reads);
    write_file("whole.lua", format_text("%s%s", reads, SMALL_SCENARIO));
    for (int whole = 0; whole < 2; whole++) {
        const char *said = run_ok("relaysim check %s.lua", whole ? "whole" : "only");
        ASSERT_CONTAINS(said, "t.csv, by track(): table\n    the table is lines 3 to 5\n");
        ASSERT_CONTAINS(said, "time: column 1, \"time (min)\", in min\n");
        ASSERT_CONTAINS(said, "x: column 2, \"x\", taken to be in m\n");
        ASSERT_CONTAINS(said, "other columns: note\n");
        ASSERT_CONTAINS(said, "kept 2 points; left out 1 with a missing value\n");
        ASSERT_CONTAINS(said, "length 240 m; top speed 2 m/s");
        ASSERT_CONTAINS(said, "kept 2 rows; left out 1 above the surface\n");
        ASSERT_CONTAINS(said, "depth 0 to 30.48 m; speed 1480.00 to 1500.00 m/s\n");
    }
}
