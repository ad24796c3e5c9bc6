/* relaysim plugin test: every shipped plugin passes, and each check can fail. */
#include "core/array.h"
#include "tests/support/test.h"

#define TEST_PLUGINS RS_BUILD_DIR "/tests/kit/.libs/"

/* A sanitizer finds no more in 200 OFDM blocks to a frame than in 20. */
#ifdef __SANITIZE_ADDRESS__
#define SETTINGS                                                                                   \
    "$(relaysim schemes $(basename \"$plugin\" .so) | sed -n 's/^ *blocks = 200 .*/--set "         \
    "blocks=20/p')"
#else
#define SETTINGS ""
#endif

TEST(every_shipped_plugin_passes)
{
    const char *out =
        run_ok("for plugin in '%s'/plugins/.libs/*.so; do "
               "relaysim plugin test \"$plugin\" " SETTINGS " >log || { cat log >&2; exit 1; }; "
               "tail -n 1 log; done",
               RS_BUILD_DIR);
    ASSERT_CONTAINS(out, "/direct.so passes all");
    ASSERT_CONTAINS(out, "/pnc-xor.so passes all");
}

TEST(the_flawed_plugin_passes_when_it_has_no_flaw)
{
    ASSERT_CONTAINS(run_ok("relaysim plugin test " TEST_PLUGINS "flawed.so"), "with 0 relays");
}

static const char *const flaws[][2] = {
    {"unhelpful.so", "FAIL ABI and parameter table"},
    {"flawed.so --set flaw=refuses", "FAIL a frame is planned"},
    {"flawed.so --set flaw=withholds", "FAIL every bit is delivered once"},
    {"flawed.so --set flaw=deaf", "FAIL duplex and timing are kept: B is half duplex"},
    {"flawed.so --set flaw=late", "FAIL duplex and timing are kept: plugin flawed, node B"},
    {"flawed.so --set flaw=crashes", "it crashed"},
    {"flawed.so --set flaw=blunders", "FAIL no errors without noise"},
    {"flawed.so --set flaw=cheats", "FAIL BER 0.5 with no signal"},
    {"flawed.so --set flaw=stubborn", "FAIL errors fall as SNR rises"},
    {"flawed.so --set flaw=restless", "FAIL repeatable from a seed"},
    {"flawed.so --set flaw=counts", "FAIL instances share no state"},
    {"flawed.so --set flaw=mixes-lanes", "FAIL one lane agrees with many"},
    {"flawed.so --set flaw=flips-ratios", "FAIL soft outputs agree with the bits"},
    {"flawed.so --set flaw=assumes-gain", "FAIL unequal powers and link gains"},
    {"flawed.so --set flaw=assumes-delay", "FAIL awkward delays are handled or refused"},
};

TEST_EACH(a_flaw_fails_its_check_and_is_told_what_to_fix, RS_COUNT(flaws))
{
    const command_result result =
        run_command("relaysim plugin test " TEST_PLUGINS "%s", flaws[_i][0]);
    ck_assert_int_eq(result.status, 1);
    ASSERT_CONTAINS(result.out, flaws[_i][1]);
    ASSERT_CONTAINS(result.out, "To fix: ");
}

TEST(bad_use_of_the_kit_is_refused_and_loses_nothing)
{
    const char *uses[] = {
        "plugin",          "plugin test missing.so", "plugin new 'a b'",  "plugin new ../x",
        "plugin new mine", "examples dmeo",          "examples demo mine"};
    run_ok("mkdir mine && echo kept >mine/demo.lua");
    for (size_t i = 0; i < RS_COUNT(uses); i++)
        ck_assert_msg(run_command("relaysim %s", uses[i]).status == 2, "%s", uses[i]);
    ck_assert_str_eq(run_ok("ls mine && cat mine/demo.lua"), "demo.lua\nkept\n");
}
