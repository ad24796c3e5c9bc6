/* Parameters whose names clash in SQL, and sweeps that change nothing. */
#include "core/array.h"
#include "tests/study/rig.h"

#define LINK                                                                                       \
    "medium { kind = 'radio', sample_rate = 1000, snr_db = 10 } node { 'A' } node { 'B' }\n"       \
    "links { delay = 0 } group { scheme = 'direct', terminals = { 'A', 'B' } }\n"

TEST(names_that_sql_cannot_tell_apart_get_columns_of_their_own)
{
    write_file("s.lua", "params { N = 64, n = 1, n_2 = 7, point_id = 9 }\n" LINK);
    ASSERT_CONTAINS(run_ok("relaysim run s.lua --sweep n=2,3 --frames 1 -j 1"),
                    "N is the column N_1, n is the column n:2, point_id is the column point_id_1");
    ck_assert_str_eq(run_ok("relaysim sql s.db 'SELECT * FROM point_parameters' --csv"),
                     "point_id,N_1,n:2,n_2,point_id_1\n1,64,2,7,9\n2,64,3,7,9\n");
    assert_refused("relaysim sql s.db 'SELECT n FROM point_parameters'", "no such column");
}

/* What a script adds to LINK, and the parameters that it leaves without effect. */
static const char *const sweeps[][2] = {
    {"links { gain_db = p.a }", "parameter 'b',"},
    {"", "parameters 'a', 'b',"},
    {"medium { snr_db = p.a } medium { snr_db = p.b }", "parameter 'a',"},
    {"links { gain_db = p.a } link { 'A', 'B', gain_db = p.b }", "parameter 'a',"},
    {"links { gain_db = p.a } link { 'B', 'A', gain_db = p.b, one_way = true }", NULL},
    {"links { gain_db = p.b == 2 and p.a or 0 }", NULL},
    {"links { delay = function(t) return t > 1e3 and p.a + p.b or 0 end }", NULL},
    {"study { seed = p.a } node { 'C', position = { p.b, 0, 0 } }", NULL},
    {"links { gain_db = p.a } node { 'C', mobility = track(p.b .. '.csv') }", NULL},
};

TEST_EACH(a_swept_parameter_that_changes_nothing_is_named, RS_COUNT(sweeps))
{
    write_file("1.csv", "time,x,y,z\n0,0,0,0\n9,1,0,0\n");
    write_file("2.csv", "time,x,y,z\n0,0,0,0\n9,2,0,0\n");
    write_file("s.lua",
               format_text("local p = params { a = 1, b = 1 }\n" LINK "%s", sweeps[_i][0]));
    const char *out = run_ok("relaysim run s.lua --sweep a=1,2,3 --sweep b=1,2 --frames 1 -j 1");
    ck_assert(query_number("s.db", "SELECT count(*) FROM warnings WHERE message GLOB '*swept*'") ==
              (sweeps[_i][1] ? 6 : 0));
    if (!sweeps[_i][1])
        return;
    ASSERT_CONTAINS(out, sweeps[_i][1]);
    ASSERT_CONTAINS(run_ok("relaysim check s.lua --sweep a=1,2,3 --sweep b=1,2"), sweeps[_i][1]);
}
