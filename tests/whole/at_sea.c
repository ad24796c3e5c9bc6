/* The study of docs/at-sea.md spends equal energy, and bears out what the page concludes. */
#include "tests/support/test.h"

enum { DESIGNS = 18 };

static void study(const char *options)
{
    run_ok("relaysim run \"$SOURCE/scenarios/at_sea.lua\" -o t.db --force -j 1 --seed 1 %s",
           options);
}

/* One of two hops has half of the energy. */
#define CELLS                                                                                      \
    "(SELECT design, step, avg(wer) AS lost, "                                                     \
    "avg(total_ebn0_db) - ebn0_db + 3 * (design = 'zp-ofdm+hop') AS excess_db "                    \
    "FROM coded_error_rates JOIN point_parameters USING (point_id) GROUP BY point_id)"

/* The names of the designs that meet an SQL condition on the columns of CELLS, in order. */
static const char *designs(const char *condition)
{
    return query_text("t.db",
                      "SELECT group_concat(design, ' ') FROM (SELECT DISTINCT design FROM " CELLS
                      " WHERE %s ORDER BY 1)",
                      condition);
}

TEST(at_sea_every_relaying_scheme_works_in_its_papers_world)
{
    study("--set step=0 --frames 20");
    ck_assert_double_eq(query_number("t.db", "SELECT count(*) FROM " CELLS), DESIGNS);
    ck_assert_str_eq(designs("lost > 0.25 AND design NOT IN ('direct', 'zp-ofdm')"), "");
}

TEST(at_sea_overhearing_ruins_anc_without_its_options)
{
    study("--set step=2 --sweep design=anc-fd,anc-hd,anc-hd+options,anc-stbc --frames 20");
    ck_assert_str_eq(designs("lost > 0.5"), "anc-fd anc-hd");
    ck_assert_str_eq(designs("lost < 0.15"), "anc-hd+options anc-stbc");
}

/* At most 2/3 of the energy follows the fades of six or more paths, so 16 frames give it to
 * 0.3 dB. Only relays that howl spend more than their share. */
TEST(at_sea_in_multipath_the_energies_agree_and_an_equaliser_is_needed)
{
    study("--sweep step=3,7 --frames 16");
    ck_assert_str_eq(designs("abs(excess_db) > 1"), "anc-fd anc-hd");
    ck_assert_str_eq(designs("lost < 0.1"),
                     "anc-hd+options anc-stbc dlcstc-hd dlcstc-loop jbd jbd+track jbd-dstc+track "
                     "oneway-af zp-ofdm+hop");
}

TEST(at_sea_under_motion_pilots_go_stale_and_three_designs_are_left)
{
    study("--sweep step=4,5,6 --frames 6 "
          "--sweep design=anc-stbc,jbd,jbd+track,oneway-af,zp-ofdm+hop");
    ck_assert_str_eq(designs("abs(excess_db) > 1.5"), ""); /* the same bound, for 6 frames */
    ck_assert_str_eq(designs("step = 4 AND lost < 0.5"), "zp-ofdm+hop");
    ck_assert_str_eq(designs("step = 5 AND lost < 0.5"),
                     "anc-stbc jbd+track oneway-af zp-ofdm+hop");
    ck_assert_str_eq(designs("step = 6 AND lost < 0.5"), "jbd+track oneway-af zp-ofdm+hop");
    ASSERT_CONTAINS(query_text("t.db", "SELECT group_concat(message) FROM warnings"), "turn apart");
}
