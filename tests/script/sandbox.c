/* A script cannot reach the system, run without end, or differ from one run to the next. */
#include "tests/script/fixture.h"

static const char *const withheld[] = {
    "os.execute('true')", "io.open('x', 'w')",
    "require('x')",       "package.loadlib('x', 'y')",
    "load('return 1')",   "loadfile('s.lua')",
    "dofile('s.lua')",    "debug.sethook()",
    "collectgarbage()",   "setmetatable({}, { __gc = print })",
};

TEST_EACH(the_system_is_out_of_reach, RS_COUNT(withheld))
{
    ASSERT_CONTAINS(failure_of(withheld[_i], ""), "not available in scenario scripts");
}

TEST(bytecode_is_neither_made_nor_run)
{
    script_of("assert(string.dump == nil and ('').dump == nil and rawget(_G, 'load') == nil)", "");
    write_file("code.lua", "\x1bLuaT");
    ASSERT_CONTAINS(failure_of("include('code.lua')", ""), "binary");
}

/* In a function of time, whose limit is lower and so quicker to reach. */
static const char *const evasions[] = {
    "while true do pcall(spin) end",
    "while true do xpcall(spin, spin) end",
    "while true do coroutine.resume(coroutine.create(spin)) end",
    "local _ <close> = setmetatable({}, { __close = spin }) spin()",
    "while true do print('again') end",
};

TEST_EACH(an_endless_loop_cannot_catch_its_end, RS_COUNT(evasions))
{
    const script *loaded = script_of(format_text("local function spin() while true do end end "
                                                 "node { function() %s end }",
                                                 evasions[_i]),
                                     "");
    const rs_function f = loaded->scenario->declarations.nodes.values[0]->items[0].function;
    rs_error err;
    double result;
    ck_assert_int_eq(f.call(f.context, 0, 1, &result, 1, &err), RS_EINPUT);
    ASSERT_CONTAINS(err.message, "s.lua:1: the script was stopped after 10 million steps");
}

TEST(an_endless_script_is_stopped_at_its_line)
{
    ASSERT_CONTAINS(failure_of("\nwhile true do end", ""), "s.lua:2: the script was stopped");
}

TEST(memory_is_bounded_even_under_pcall)
{
    ASSERT_CONTAINS(failure_of("pcall(string.rep, 'x', 1 << 30)", ""), "more than 512 MiB");
    ASSERT_CONTAINS(failure_of("local s, t = ('x'):rep(1 << 26), {}\n"
                               "while true do t[#t + 1] = s .. #t end",
                               ""),
                    "more than 512 MiB");
}

TEST(garbage_does_not_count_as_memory)
{
    script_of("local block, kept = ('x'):rep(1 << 25), {}\n"
              "for i = 1, 12 do kept[i] = block .. i end\n"
              "for i = 1, 12 do local _ = i % 2 == 0 and block .. i or block:rep(1) end",
              "");
}

TEST(a_pattern_that_backtracks_is_stopped)
{
    write_file("s.lua", "print(('a'):rep(100):find(('a*'):rep(30) .. 'b'))");
    const command_result result = run_command("relaysim check s.lua");
    ck_assert_int_eq(result.status, 2);
    ASSERT_CONTAINS(result.err, "s.lua: the script was stopped in a call that does not end");
}

TEST(keys_come_in_order_and_sorting_is_stable)
{
    script_of("local t, seen = { 'x', 'y', z = 1, a = 1, m = 1, [10] = 1, [true] = 1 }, ''\n"
              "for key in pairs(t) do seen = seen .. tostring(key) t.m = nil end\n"
              "assert(seen == '1210aztrue', seen)\n"
              "assert(next(t) == 1 and next(t, 10) == 'a' and next(t, true) == nil)\n"
              "local list = {}\n"
              "for i = 1, 300 do list[i] = i end\n"
              "table.sort(list, function(a, b) return a % 2 < b % 2 end)\n"
              "for i = 1, 150 do assert(list[i] == 2 * i and list[150 + i] == 2 * i - 1) end",
              "");
    ASSERT_CONTAINS(failure_of("pairs { [{}] = 1, [{}] = 2 }", ""), "no repeatable order");
}

TEST(random_numbers_follow_the_seed)
{
    write_file("s.lua", "math.randomseed() print(math.random(1 << 40))\n" SMALL_SCENARIO);
    const char *first = run_ok("relaysim check s.lua --seed 5 | head -n 1");
    ck_assert_str_eq(run_ok("relaysim check s.lua --seed 5 | head -n 1"), first);
    ck_assert_str_ne(run_ok("relaysim check s.lua --seed 6 | head -n 1"), first);
}
