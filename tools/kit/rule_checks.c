/* Whether a plugin loads, and keeps the rules of the interface. */
#include <string.h>

#include "core/array.h"
#include "phy/network/loader.h"
#include "tools/kit/checks.h"

static bool loads(suite *s)
{
    rs_module module;
    if (rs_module_load(s->file, &s->arena, &module, &s->note) != RS_OK)
        return false;
    const char *base = strrchr(module.file, '/') + 1;
    s->subject.folder = rs_arena_format(&s->arena, "%.*s", (int)(base - module.file), module.file);
    s->subject.scheme = rs_arena_text(&s->arena, module.plugin.name);
    const char *expected =
        rs_arena_format(&s->arena, "%s.%s", module.plugin.name, module.bridged ? "py" : "so");
    const bool unterminated = module.unterminated;
    rs_module_unload(&module);
    if (!s->subject.folder || !s->subject.scheme || !expected)
        return VERDICT(s, false, "out of memory");
    if (strcmp(base, expected) != 0)
        return VERDICT(s, false, "the plugin calls itself '%s'", s->subject.scheme);
    return !unterminated ||
           VERDICT(s, false, "its parameter table has no terminator; end it with {0}");
}

static bool plans_a_frame(suite *s)
{
    const bool search = s->subject.relays < 0;
    const int first = search ? 2 : s->subject.relays;
    for (int attempt = 0; attempt <= (search ? RS_MAX_RELAYS : 0); attempt++) {
        s->subject.relays = attempt <= first ? first - attempt : attempt;
        const trial_outcome outcome =
            trial_run(&s->subject, &(trial){.noise = USUAL_NOISE, .plan_only = true});
        if (outcome.failure.status == RS_OK)
            return VERDICT(s, true, "with %d relay%s", s->subject.relays,
                           s->subject.relays == 1 ? "" : "s");
        if (attempt == 0 || !strstr(outcome.failure.message, " refuses: "))
            s->note = outcome.failure;
        if (outcome.crashed)
            break;
    }
    return false;
}

/* One run serves several checks, each of which knows its own failures by their words. */
static bool is_clear_of(suite *s, const char *const *phrases)
{
    if (s->usual.failure.status == RS_OK)
        return true;
    for (; *phrases; phrases++)
        if (strstr(s->usual.failure.message, *phrases))
            return VERDICT(s, false, "%s", s->usual.failure.message);
    return VERDICT(s, true, "as far as it ran");
}

static bool uses_what_it_wired(suite *s)
{
    s->usual = trial_run(&s->subject, &(trial){.noise = USUAL_NOISE});
    /* A node may listen for noise alone, or send only to jam other groups. */
    if (s->usual.unlinked[0])
        return VERDICT(s, s->usual.deaf || worst_ber(&s->usual) < 0.25, "%s", s->usual.unlinked);
    return is_clear_of(s, (const char *[]){"is not wired", "undeclared knowledge", NULL});
}

static bool keeps_to_its_memory(suite *s)
{
    if (s->usual.crashed && s->usual.crash_cause.status == RS_OK)
        return VERDICT(s, false, "%s", s->usual.failure.message);
    return is_clear_of(
        s, (const char *[]){"past the end", "before the start", "sample that is NaN", NULL});
}

static bool delivers_every_bit(suite *s)
{
    return is_clear_of(s, (const char *[]){"deliver", NULL});
}

static bool keeps_duplex_and_timing(suite *s)
{
    if (s->usual.failure.status != RS_OK)
        return VERDICT(s, false, "%s", s->usual.failure.message);
    return !s->usual.deaf || VERDICT(s, false, "%s", s->usual.warning);
}

/* Steady links show a small excess soonest. Strong noise and unequal powers each show their own. */
static bool keeps_its_power(suite *s)
{
    static const struct {
        const char *what;
        trial setup;
    } cases[] = {
        {"at 20 dB", {.noise = USUAL_NOISE, .lines = {"links fading=none"}}},
        {"at -10 dB", {.noise = 10, .lines = {"links fading=none"}}},
        {"with unequal powers", {.noise = 1e-6, .unequal = true, .lines = {"links fading=none"}}},
    };
    if (s->usual.excess_power[0])
        return VERDICT(s, false, "%s", s->usual.excess_power);
    for (size_t i = 0; i < RS_COUNT(cases); i++) {
        const trial_outcome outcome = trial_run(&s->subject, &cases[i].setup);
        if (outcome.excess_power[0])
            return VERDICT(s, false, "%s, %s", cases[i].what, outcome.excess_power);
    }
    return true;
}

static const char wire_it[] =
    "in wire, set wiring->links[from][to] for each direction that is used, and wiring->knows for "
    "each node that asks about a link";
static const char mind_sizes[] =
    "size each array for all antennas and lanes, set instance_size and schedule_size with sizeof, "
    "write memory before reading it, and keep no window's samples after heard; `bits` is NULL at a "
    "node without data, and so is node->state without a state_size. valgrind relaysim plugin test "
    "finds the line";

const char *fix_for(const char *finding, const char *otherwise)
{
    if (strstr(finding, "is not wired"))
        return wire_it;
    if (strstr(finding, "rs_end_frame needs"))
        return "set wiring->ends_early in wire";
    if (strstr(finding, "sample that is NaN"))
        return "divide by no gain or noise variance that is 0; and in these checks, memory that "
               "was never written and a window kept after heard hold NaN";
    return strstr(finding, "past the end") ? mind_sizes : otherwise;
}

const conformance_check rule_checks[] = {
    {"ABI and parameter table", loads, true,
     "export relaysim_plugin as <relaysim/plugin.h> describes, from a file named after the scheme"},
    {"a frame is planned", plans_a_frame, true,
     "make wire and plan accept the default parameters, or give others with --set and --relays"},
    {"only wired links and declared knowledge are used", uses_what_it_wired, true, wire_it},
    {"memory is used within bounds", keeps_to_its_memory, true, mind_sizes},
    {"every bit is delivered once", delivers_every_bit, true,
     "each receiver must give rs_deliver exactly plan->bits[partner] bits, each 0 or 1"},
    {"duplex and timing are kept", keeps_duplex_and_timing, true,
     "send and listen from now on and within the plan's spans; a node that does both at once "
     "needs wiring->full_duplex"},
    {"nominal power is kept", keeps_its_power, false,
     "scale unit-power symbols by sqrt(group->power[node] / antennas), and a relay's gain by all "
     "that it hears, noise included; if a relay is meant to have no limit, set "
     "wiring->free_relay_power"},
    {0},
};
