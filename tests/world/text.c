/* Files and tables as people save them. */
#include <stdlib.h>
#include <zlib.h>

#include "core/text/cell.h"
#include "tests/world/support.h"

#define BYTES(literal) literal, sizeof(literal) - 1

TEST(every_encoding_gives_the_same_text)
{
    static const struct {
        const char *bytes;
        size_t size;
    } files[] = {
        {BYTES("5 \xC2\xB0\n\xE2\x82\xAC\n")},
        {BYTES("\xEF\xBB\xBF"
               "5 \xC2\xB0\r\n\xE2\x82\xAC\r\n\x1A")},
        {BYTES("5 \xB0\r\x80\r")},
        {BYTES("\xFF\xFE"
               "5\0 \0\xB0\0\r\0\n\0\xAC\x20\n\0")},
        {BYTES("\xFE\xFF\0"
               "5\0 \0\xB0\0\n\x20\xAC\0\n")},
        {BYTES("5\0 \0\xB0\0\n\0\xAC\x20\n\0")},
    };
    for (size_t i = 0; i < RS_COUNT(files); i++) {
        rs_error err;
        rs_text text;
        ASSERT_OK(rs_text_decode("f", files[i].bytes, files[i].size, 100, &text, &err));
        ck_assert_str_eq(text.chars, "5 \u00b0\n\u20ac\n");
        ck_assert_uint_eq(text.length, strlen(text.chars));
        rs_text_free(&text);
    }
}

static const char *read_fault(const char *path, size_t max_bytes)
{
    static rs_error err;
    rs_text text;
    ck_assert_int_eq(rs_text_read(path, max_bytes, &text, &err), RS_EINPUT);
    return err.message;
}

TEST(gzip_is_unpacked_within_the_limit)
{
    for (int member = 0; member < 2; member++) {
        gzFile file = gzopen("packed", "ab");
        for (int i = 0; i < 20000; i++)
            gzputs(file, "1 2\r\n");
        gzclose(file);
    }
    rs_error err;
    rs_text text;
    ASSERT_OK(rs_text_read("packed", 200000, &text, &err));
    ck_assert_uint_eq(text.length, 160000);
    rs_text_free(&text);
    run_ok("cp packed padded && head -c 700 /dev/zero >> padded");
    ASSERT_OK(rs_text_read("padded", 200000, &text, &err));
    ck_assert_uint_eq(text.length, 160000);
    rs_text_free(&text);
    ASSERT_CONTAINS(read_fault("packed", 199999), "once unpacked");
    ASSERT_CONTAINS(read_fault("packed", 10), "larger than the limit");
    run_ok("head -c 60 packed > cut");
    ASSERT_CONTAINS(read_fault("cut", 200000), "cut: the gzip data is damaged");
}

TEST(what_is_not_text_is_named)
{
    write_bytes("binary", BYTES("\4\0\0\0'2D'"));
    write_file("book", "PK\3\4");
    ASSERT_CONTAINS(read_fault("binary", 100), "binary file");
    ASSERT_CONTAINS(read_fault("book", 100), "save it as CSV");
    write_bytes("grid", BYTES("CDF\1\0\0\0\0"));
    ASSERT_CONTAINS(read_fault("grid", 100), "netCDF; convert it with");
    ASSERT_CONTAINS(read_fault("absent", 100), "absent: cannot open");
    ASSERT_CONTAINS(read_fault(".", 1 << 20), "Is a directory");
}

/* Each is the track from (1.5, 0, -2) at 0 s to (1201.5, -30, -12) at 10 s. */
// NOLINTBEGIN(bugprone-suspicious-missing-comma)
static const char *const same_table[] = {
    "0,1.5,0,-2\n10,1201.5,-30,-12",
    "  0  1.5\t0 -2  \n\n   \n1e1 1.2015D+03 \u221230 -12.0\n",
    "t;x;y;z\n0;1,5;0;-2\n10;1.201,5;-30;-12\n;;;\n",
    "0 1,5 0 -2\n10 1201,5 -30 -12\n",
    "sep=,\n\"Time\",\"X\",\"Y\",\"Depth\",\n\"0\",\"1.5\",\"0\",\"2\",\n10,\"1,201.5\",-30,12,\n",
    "Dive 12, 2024\nExported,2024-02-29 10:00\n\nDEPTH (ft)\tnote\ty\uff08km\uff09\tx_m\ttime_ms\n"
    "39.37007874\tlate, \"odd\"\t-0.03\t1201.5\t10000\n6.56167979\t\t0\t1.5\t0\n",
    "time,x,y,height\nmin,cm,m,m\n0,150,0,-2\n0.16666666667,120150,-30,-12\n",
    "# time x y z\n0 1.5 0 -2\n% a remark\n10 1201.5 -30 -12\n",
    "Time (s)  East (m)  North (m)  Water depth (m)  Depth (m)\n0 1.5 0 90 2\n10 1201.5 -30 95 "
    "12\n",
    "```\n| t | x | y | z |\n|---|---|---|---|\n| 0 | 1.5 | 0 | -2 |\n| 10 | 1201.5 | -30 | -12 "
    "|\n```\n",
    "date,time,x,y,depth,altitude\n2024-02-29,23:59:55,1.5,0,2,80\n2024-03-01,00:00:05,1201.5,-30,"
    "12,70\n",
    "time x y z\n2024-02-29 23:59:55.5 1.5 0 -2\n2024-03-01 00:00:05.5 1201.5 -30 -12\n",
    "x,y,z,timestamp\n1.5,0,-2,2024-03-31T00:59:55Z\n1201.5,-30,-12,2024-03-31 03:00:05+0200\n",
    "id,unix time,x,y,z\n1,1709251195,1.5,0,-2\n2,1709251205,1201.5,-30,-12\n",
    "t,x,y,depth,note\n0,1.5,0,2,\"launch,\nfrom \"\"the\"\" pier\"\n10,1201.5,-30,12,done\n",
    "t,x,y,\"depth\n(m)\",note\n0,1.5,0,2,\"\n10,1201.5,-30,12,\"\n",
    "t;x;y;depth\n0 s;150 cm;0;2,0 m\n10 s;1,2015km;-30;12 m\n",
    "Gains;1;2;3\n4;5;6\n4;5;6\n4;5;6\nt,x,y,z\n0,1.5,0,-2\n10,1201.5,-30,-12\nTotal,1200,-30,\n2 "
    "rows\n",
    "Run 7 of 12 3 4\n0 1.5 0 -2\n10 1201.5 -30 -12\nEND\n",
    "t,x,y,z\n0,1.5,0,-2\nt,x,y,z\n10,1201.5,-30,-12\n",
    "time,x,y,z\n12/01/2024 23:59:55,1.5,0,-2\n13/01/2024 00:00:05,1201.5,-30,-12\n",
    "time,x,y,z\n1/12/2024 11:59:55 PM,1.5,0,-2\n1/13/2024 12:00:05 AM,1201.5,-30,-12\n",
    "time,x,y,z\n29-Feb-2024 23:59:55,1.5,0,-2\n01-Mar-2024 00:00:05,1201.5,-30,-12\n",
    "mon/day/yr,hh:mm:ss,x,y,z\n01/02/2024,23:59:55,1.5,0,-2\n01/03/2024,00:00:05,1201.5,-30,-12\n",
    "date,time,x,y,z\n20240229,235955,1.5,0,-2\n20240301,5,1201.5,-30,-12\n",
    "time,x,y,z\nminutes since 2020-01-01,m,m,m\n0.5,1.5,0,-2\n0.66666666667,1201.5,-30,-12\n",
    "t,x,y,Bot. Depth,EchoDepth,z\n0,1.5,0,90,90,-2\n10,1201.5,-30,95,95,-12\n",
    "A survey\n\n0,1.5,0,-2\n0,1.5,0,-2\n10,1201.5,-30,-12\n",
};
// NOLINTEND(bugprone-suspicious-missing-comma)

TEST_EACH(tables_as_people_save_them, RS_COUNT(same_table))
{
    const rs_track *track = track_of(same_table[_i], "");
    ck_assert_uint_eq(track->count, 2);
    ASSERT_POINT(track_at(track, 5), 601.5, -15, -7, 1e-6);
}

/* The file, what its message says, and the options that settle it. */
static const char *const doubtful[][3] = {
    {"t;x;y\n0;1,250;0\n10;3,750;0\n", "data:2: the mark in \"1,250\"", "decimal = comma"},
    {"t;x;y\n0;1.250;0\n10;3.750;0\n", "data:2: the mark in \"1.250\"", "decimal = point"},
    {"zeit,ost,nord\n0,1.25,0\n10,3.75,0\n", "data:1: the headings", "columns = {t, x, y}"},
    {"7,0,1.25,0,0\n7,10,3.75,0,0\n", "data:1: there are 5 columns", "columns = {'', t, x, y, z}"},
    {"t,x (chains),y\n0,1.25,0\n10,3.75,0\n", "\"chains\" is not a known unit",
     "columns = 't,x,y'"},
    {"t,x,x,y\n0,1.25,9,0\n10,3.75,9,0\n", "columns 2 and 3", "columns = {t, x, '', y}"},
    {"t,x,y\n0,1.25,0\n4,NaN,0\n6,,0\n10,3.75,0\n", "data:3: x is missing", "skip_missing = true"},
    {"t,x,y\n0,1.25,0\n10,9,0\n10,3.75,0\n", "data:4: line 3 has the same time",
     "same_time = last"},
    {"t,node,x,y\n0,a,1.25,0\n0,b,9,9\n10,a,3.75,0\n", "2 nodes (a, b)", "node = a"},
    {"x,y\n1.25,0\n3.75,0\n", "no column is headed \"time\"", "speed = 0.25"},
    {"t,x,y,depth of tow\n0,1.25,0,9\n10,3.75,0,9\n", "may or may not be the depth",
     "columns = {t, x, y, depth}"},
    {"t,x,y,depth\n0,1.25,0,-9\n10,3.75,0,-9\n", "never positive", "columns = {t, x, y, z}"},
};

TEST_EACH(a_doubtful_table_names_the_option_that_settles_it, RS_COUNT(doubtful))
{
    const char *const *c = doubtful[_i];
    const char *fault = track_fault(c[0], "");
    ASSERT_CONTAINS(fault, c[1]);
    ASSERT_CONTAINS(fault, format_text("%.*s", (int)strcspn(c[2], " "), c[2]));
    ASSERT_NEAR(track_at(track_of(c[0], c[2]), 5)[0], 2.5, 1e-12);
}

static const char *const broken[][2] = {
    {"", "the file is empty"},
    {"Dear Sir,\n", "no table of numbers"},
    {"t,x,y\n", "no positions"},
    {"t,x,y\n0,0,0\n1,about 2,0\n", "data:3: x is \"about 2\""},
    {"t,x,y\n0,0,0\n1,inf,0\n", "data:3: x is \"inf\""},
    {"t,x,y\n0,0,0\n1,1e999,0\n", "data:3: x is \"1e999\""},
    {"t,x,y\n#VALUE!,0,0\n1,2,0\n", "data:2: cannot read \"#VALUE!\""},
    {"t,x,y\n0,0,0\n1,2,5,0\n", "data:3: the row has 4 cells"},
    {"t x y\n0 0 0\n1 2\n", "data:3: the row has 2 cells"},
    {"t;x;y\n0;0,5;0\n1;2.5;0\n", "same decimal mark"},
    {"n/a,oops,0\n1,2,0\n2,3,0\n", "data:1: time is missing"},
    {"t,x,y\n0,0,0\nl0,2,0\n", "data:3: cannot read \"l0\""},
    {"time,x,y\n13/02/2024 10:00,0,0\n02/14/2024 10:00,0,0\n", "data:3: the date"},
    {"t,x,y,note\n0,0,0,\"a\nb\"\n1,?,0\n", "data:4: x is \"?\""},
    {"t,lat,lon\n0,-30 N,5 E\n", "cannot be in the hemisphere"},
    {"t,lat,lon\n0,30 E,5 N\n", "cannot be in the hemisphere"},
    {"time,x,y\n2023-02-29T00:00:00Z,0,0\n", "cannot read"},
    {"time,x,y\n2024-02-29T00:00:00Z,0,0\n2024-02-29T00:00:09,0,0\n", "not written like"},
    {"time,x,y\n23:59:59,0,0\n00:00:01,0,0\n", "another day"},
    {"time,lat,lon\n0,5049.2,118.6\n", "decimal degrees"},
    {"t,x,y\n0,0,0\n1,2e9,0\n", "data:3: x is 2000000000"},
};

TEST_EACH(a_broken_table_names_the_line_and_the_cause, RS_COUNT(broken))
{
    ASSERT_CONTAINS(track_fault(broken[_i][0], ""), broken[_i][1]);
}

/* Decimals of 1 to 18 digits, with the mark in every place. */
TEST(numbers_are_rounded_as_by_strtod)
{
    rs_stream stream = rs_stream_make(1, 0, "cells", "digits");
    for (int i = 0; i < 20000; i++) {
        char text[24] = "-";
        const int digits = 1 + i % 18, mark = i / 18 % (digits + 1);
        for (int c = 0; c <= digits; c++)
            text[1 + c] = (char)(c == mark ? '.' : '0' + (int)(10 * rs_stream_uniform(&stream)));
        const char *typed = text + i / 7 % 2;
        double number;
        if (!rs_cell_number(rs_cell_of(typed), '.', &number) || number != strtod(typed, NULL))
            ck_abort_msg("%s is misread", typed);
    }
    ck_assert(!rs_cell_number(rs_cell_of("-."), '.', &(double){0}));
}
