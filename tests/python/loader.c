/* What the loader makes of a folder and of a parameter table, with or without Python. */
#include "phy/network/loader.h"
#include "core/array.h"
#include "tests/support/test.h"

/* What may lie after a table that has no terminator. */
static const struct {
    const char *after;
    bool loads;
} neighbours[] = {
    {"{(void *)0x8800000001}", false},
    {"{\"text\", \"text\", \"text\"}", false},
    {"{\"text\", 0, 0, (void *)7}", false},
    {"{0, 0, \"text\"}", true},
};

TEST_EACH(a_table_without_a_terminator_is_named, RS_COUNT(neighbours))
{
    write_file("open.c",
               format_text("#include <relaysim/plugin.h>\n"
                           "static const struct { rs_param params[1]; const void *after[9]; } all ="
                           "  {{{.name = \"on\", .help = \"a switch\"}}, %s};\n"
                           "static void step(void) {}\n"
                           "const rs_plugin relaysim_plugin = {RS_PLUGIN_HEADER, \"open\", \"1\","
                           "  \"a test\", .params = all.params, .config_size = 1, .wire = "
                           "  (void *)step, (void *)step, .frame = (void *)step, (void *)step};\n",
                           neighbours[_i].after));
    run_ok("%s -I\"$SOURCE/core\" -I\"$SOURCE/phy\" -shared -fPIC open.c -o open.so", RS_CC);
    rs_arena arena = {0};
    rs_module module;
    rs_error err;
    ck_assert_int_eq(rs_module_load("open.so", &arena, &module, &err) == RS_OK,
                     neighbours[_i].loads);
    if (neighbours[_i].loads)
        ck_assert(module.unterminated);
    else
        ASSERT_CONTAINS(err.message, "parameter table has no terminator; put {0} after entry 1");
    rs_module_unload(&module);
    rs_arena_free(&arena);
}

TEST(other_python_files_are_neither_run_nor_listed_and_hide_nothing)
{
    run_ok("echo 'open(\"ran\", \"w\")' | tee figures.py >direct.py");
    ck_assert(!strstr(run_ok("relaysim schemes --plugin-path ."), "figures"));
    ASSERT_CONTAINS(run_ok("relaysim schemes direct --plugin-path ."), "direct.so");
    ASSERT_CONTAINS(run_command("relaysim schemes figures --plugin-path .").err,
                    "no line starts 'class Scheme('");
    run_ok("test ! -e ran");
}

TEST(a_scheme_in_both_languages_is_refused)
{
    run_ok("touch twice.so && echo 'class Scheme(object): pass' >twice.py");
    ASSERT_CONTAINS(run_command("relaysim schemes twice --plugin-path .").err,
                    "is both ./twice.so and ./twice.py");
}
