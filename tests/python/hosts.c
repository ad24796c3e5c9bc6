/* Where a scheme in Python is found and run, and what the trace keeps of it. */
#include <relaysim/simulation.h>

#include <zlib.h>

#include "tests/support/test.h"

#define RUN "relaysim run py/scenario.lua --plugin-path py --sweep snr_db=5,9 "

static void assert_checksum(const char *trace, const char *file)
{
    const char *text = read_file(file);
    ck_assert_str_eq(query_text(trace, "SELECT crc32 FROM files WHERE path LIKE '%%/%s'", file),
                     format_text("%08lx", crc32_z(0, (const Bytef *)text, strlen(text))));
}

TEST(workers_change_nothing_and_an_edited_file_is_noticed)
{
    run_ok("relaysim plugin new py --python && echo 'import common' >>py/py.py && "
           "echo 'x = 1' >py/common.py && relaysim check py/scenario.lua --plugin-path py");
    run_ok(RUN "--frames 3000 -o one.db -j 1 && " RUN "--frames 3000 -o two.db -j 2");
    const char *sql = "SELECT group_concat(bit_errors) FROM error_rates";
    ck_assert_str_eq(query_text("one.db", "%s", sql), query_text("two.db", "%s", sql));
    assert_checksum("one.db", "py/py.py");
    assert_checksum("one.db", "py/common.py");
    const command_result edited =
        run_command("echo 'x = 2' >py/common.py && " RUN "--frames 6000 -o one.db --resume");
    ck_assert_int_ne(edited.status, 0);
    ASSERT_CONTAINS(edited.err, "common.py");
}

static void simulate_two_schemes(const char *trace)
{
    static const char *const lines[] = {"medium kind=acoustic sample_rate=4000 snr_db=20",
                                        "node A",
                                        "node R",
                                        "node B",
                                        "node C",
                                        "node S",
                                        "node D",
                                        "links delay=0",
                                        "group scheme=first terminals=A,B relays=R isolated=true",
                                        "group scheme=second terminals=C,D relays=S isolated=true",
                                        "study duration=1"};
    rs_error err;
    rs_simulation *simulation;
    ASSERT_OK(rs_simulation_create(&simulation, &err));
    ASSERT_OK(rs_simulation_add_plugin_folder(simulation, "first", &err));
    ASSERT_OK(rs_simulation_add_plugin_folder(simulation, "second", &err));
    for (size_t i = 0; i < sizeof lines / sizeof *lines; i++)
        ASSERT_OK(rs_simulation_declare(simulation, &err, "%s", lines[i]));
    ASSERT_OK(rs_simulation_start(simulation, trace, &err));
    ASSERT_OK(rs_simulation_run(simulation, &err));
    rs_simulation_destroy(simulation);
}

TEST(a_program_runs_two_schemes_and_then_an_edited_one)
{
    run_ok("relaysim plugin new first --python && relaysim plugin new second --python --one-way && "
           "for name in first second; do echo \"name = '$name'\" >$name/common.py && "
           "echo \"import common; assert common.name == '$name'\" >>$name/$name.py; done");
    simulate_two_schemes("t.db");
    ck_assert_str_eq(query_text("t.db", "SELECT group_concat(receiver) FROM (SELECT receiver FROM "
                                        "error_rates WHERE bits > 0 AND ber < 0.01 ORDER BY 1)"),
                     "A,B,D");
    assert_checksum("t.db", "second/second.py");
    assert_checksum("t.db", "second/common.py");
    run_ok("echo 'Scheme.version = \"edited\"' >>first/first.py");
    simulate_two_schemes("u.db");
    ASSERT_CONTAINS(query_text("u.db", "SELECT version FROM files WHERE path LIKE '%%first.py'"),
                    "edited");
}

TEST(a_virtual_environment_lends_its_packages)
{
    run_ok("relaysim plugin new py --python && echo 'import mine' >>py/py.py && "
           "%s -m venv --without-pip py/.venv && cd py/.venv/lib/*/site-packages && touch mine.py",
           RS_PYTHON);
    ASSERT_CONTAINS(run_command("relaysim schemes py --plugin-path py").err, "named 'mine'");
    run_ok(". py/.venv/bin/activate && " RUN "--frames 4 -o t.db -j 1");
    ASSERT_CONTAINS(run_command("mv py/.venv/lib/* py/.venv/lib/python3.1 && "
                                "VIRTUAL_ENV=py/.venv relaysim schemes py --plugin-path py")
                        .err,
                    "-m venv");
}

TEST(an_installed_copy_finds_its_bridge_or_says_what_is_missing)
{
    run_ok("MAKEFLAGS= make -s -C '%s' install-binPROGRAMS install-bridgeLTLIBRARIES "
           "install-bridgepackageDATA DESTDIR=\"$PWD/staged\" && mv staged moved",
           RS_BUILD_DIR);
    run_ok(
        "relaysim plugin new py --python && echo 'assert \"/moved/\" in rs.__file__' >>py/py.py");
    run_ok("moved" RS_BIN_DIR "/" RUN "--frames 4 -o t.db -j 1");
    ASSERT_CONTAINS(run_command("find moved -name bridge.so -delete && "
                                "moved" RS_BIN_DIR "/" RUN "-o u.db")
                        .err,
                    "python3-dev python3-numpy");
}
