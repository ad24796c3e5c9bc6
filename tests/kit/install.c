/* An installed relaysim, staged under DESTDIR and then moved, as its users meet it. */
#include <math.h>

#include "tests/support/test.h"

#define BARE "env -i PATH=\"$PWD/moved" RS_BIN_DIR ":/usr/bin:/bin\" "
#define PKG_CONFIG "PKG_CONFIG_PATH=\"$PWD/moved" RS_LIB_DIR "/pkgconfig\" pkg-config "

static void use_the_examples(void)
{
    ASSERT_CONTAINS(run_ok(BARE "relaysim examples"), "demo ");
    run_ok(BARE "sh -c 'relaysim examples papers/jbd_fig03 copy && "
                "relaysim check copy/papers/jbd_fig03.lua && relaysim examples demo && "
                "relaysim run demo.lua -o demo.db'");
    ck_assert_double_gt(query_number("demo.db", "SELECT min(delivered) FROM flows"), 0);
    ASSERT_CONTAINS(query_text("demo.db", "SELECT path FROM files WHERE kind = 'plugin'"),
                    "/moved/");
}

static void start_a_scheme(void)
{
    run_ok(BARE "sh -c 'relaysim plugin new my-af && cd my-af && "
                "make CFLAGS=\"-O1 -Wall -Wextra -Wconversion -Werror\" test && "
                "relaysim run scenario.lua --plugin-path . -o ../af.db --frames 1000 "
                "--set fading=none --sweep snr_db=10,13'");
    /* The relay's gain is 1 / sqrt(2 + v), so a QPSK bit has an SNR of 1 / (v (3 + v)). */
    for (int snr_db = 10; snr_db <= 13; snr_db += 3) {
        const double v = pow(10, -snr_db / 10.0), p = erfc(sqrt(0.5 / (v * (3 + v)))) / 2;
        const double ber = query_number(
            "af.db", "SELECT ber FROM error_rates WHERE receiver = 'B' AND snr_db = %d", snr_db);
        ck_assert_double_eq_tol(ber, p, 4 * sqrt(p * (1 - p) / 2e5));
    }
}

static void embed_the_library(void)
{
    run_ok("%s %s \"$SOURCE/docs/examples/embed.c\" $(" PKG_CONFIG
           "--cflags --libs relaysim) -o embed",
           RS_CC, RS_CFLAGS);
    const char *out = run_ok(BARE "./embed embed.db");
    ASSERT_CONTAINS(out, "at 480 s B is at x = 2280 m");
    ASSERT_CONTAINS(out, query_text("embed.db", "SELECT 'B got ' || bit_errors || ' of ' || bits "
                                                "FROM error_rates WHERE receiver = 'B'"));
    ck_assert_double_eq(query_number("embed.db", "SELECT count(*) FROM packets"), 30);
    ASSERT_CONTAINS(run_command("./embed embed.db").err, "embed.db");
}

static void compile_headers_alone_and_together(void)
{
    run_ok("flags=\"-fsyntax-only -Wall -Wextra -Wconversion -Wpedantic -Werror "
           "$(" PKG_CONFIG
           "--cflags relaysim)\"; set -- $(find moved -name '*.h'); test $# -ge 15 && "
           "for header; do echo \"#include <relaysim/${header##*/}>\" >one.c; "
           "%s -std=c17 $flags one.c || exit; cat one.c >>all.c; done; "
           "%s -std=c17 $flags all.c && %s -std=c++11 $flags -x c++ all.c",
           RS_CC, RS_CC, RS_CXX);
}

/* Every exported symbol is declared in a public header. */
static void list_the_exports(void)
{
    run_ok("nm -D --defined-only moved" RS_LIB_DIR "/librelaysim.so.1 | "
           "awk '$2 == \"T\" { print $3 }' >exports && test -s exports && "
           "cat $(find moved -name '*.h') >headers && while read -r name; do "
           "grep -q \"$name(\" headers || { echo \"$name\" >&2; exit 1; }; done <exports");
}

TEST(an_installed_copy_serves_every_kind_of_user)
{
    run_ok("MAKEFLAGS= make -s -C '%s' install-exec-am install-data-am DESTDIR=\"$PWD/staged\" && "
           "mv staged moved",
           RS_BUILD_DIR);
    run_ok("find moved -name relaysim.1 | grep . && bash -c '. $(find moved -path "
           "\"*completions/*\"); "
           "COMP_WORDS=(relaysim run --res); COMP_CWORD=2; _relaysim; test $COMPREPLY = --resume'");
    use_the_examples();
    start_a_scheme();
    embed_the_library();
    compile_headers_alone_and_together();
    list_the_exports();
}
