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
