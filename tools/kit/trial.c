#include "tools/kit/trial.h"

#include <assert.h>
#include <link.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>
#include <zlib.h>

#include "core/array.h"
#include "core/trace/tally.h"
#include "mac/run/line.h"
#include "mac/run/replication.h"
#include "tools/kit/crash_report.h"

enum { TIMEOUT_S = 60, FEWEST_FRAMES = 64, MOST_FRAMES = 512, ENOUGH_BITS = 100000 };
enum { BRIEF_FRAMES = 16 };

typedef struct session {
    const trial_subject *subject;
    const trial *setup;
    trial_outcome *outcome;
    rs_scenario *scenario;
    bool timed; /* as a scheme that keeps state needs */
    rs_tally tally;
    rs_error *err;
} session;

static rs_status declare(session *s, const char *format, ...) RS_PRINTF(2);

static rs_status declare(session *s, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    const rs_status status = rs_scenario_declare_line(s->scenario, s->err, format, args);
    va_end(args);
    return status;
}

static const char *name_of(session *s, int member, const char *suffix)
{
    const char *name = member <= RS_B
                           ? rs_arena_format(&s->scenario->arena, "%c%s", "AB"[member], suffix)
                           : rs_arena_format(&s->scenario->arena, "R%d%s", member - 1, suffix);
    return name ? name : "";
}

static rs_status declare_group(session *s, const char *suffix)
{
    static const double unequal_powers[] = {0.25, 9, 50, 0.1};
    const char *relays = "";
    for (int m = 0; m < RS_FIRST_RELAY + s->subject->relays; m++) {
        const char *name = name_of(s, m, suffix);
        RS_TRY(declare(s, "node %s power=%g", name, s->setup->unequal ? unequal_powers[m % 4] : 1));
        if (m >= RS_FIRST_RELAY && relays)
            relays = rs_arena_format(&s->scenario->arena, "%s%s%s", relays,
                                     *relays ? "," : "relays=", name);
    }
    if (!relays)
        return RS_OUT_OF_MEMORY(s->err);
    return declare(s, "group scheme=%s terminals=A%s,B%s isolated=true %s %s", s->subject->scheme,
                   suffix, suffix, relays, s->subject->settings);
}

/* Only wired pairs get a link { }, as any other would add a link that the scheme does not expect.
 */
static rs_status declare_links(session *s, const rs_wiring *wiring)
{
    static const int multiples[] = {1, 5, 2, 11, 3, 7, 4};
    static const double gains_db[] = {-10, -40, -20, -10, -25};
    const int unit = s->setup->delay_unit;
    int pair = 0;
    for (int a = 0; a < RS_FIRST_RELAY + s->subject->relays; a++)
        for (int b = 0; b < a; b++) {
            if (!wiring->links[a][b] && !wiring->links[b][a])
                continue;
            const int multiple = multiples[pair % 7];
            const int from = wiring->links[b][a] ? b : a;
            RS_TRY(declare(s, "link %s %s one_way=%s delay=%dsamples gain_db=%g",
                           name_of(s, from, ""), name_of(s, a + b - from, ""),
                           wiring->links[a][b] == wiring->links[b][a] ? "false" : "true",
                           unit < 0 ? unit * (multiple - 11) : unit * multiple,
                           s->setup->unequal ? gains_db[pair % 5] : 0));
            pair++;
        }
    return RS_OK;
}

/* `wiring` is NULL until a first resolution has shown it. */
static rs_status resolve(session *s, const rs_wiring *wiring)
{
    const trial *setup = s->setup;
    RS_TRY(rs_scenario_create("plugin test", &s->scenario, s->err));
    RS_TRY(rs_plugin_path_add(&s->scenario->plugin_path, s->subject->folder, &s->scenario->arena,
                              s->err));
    RS_TRY(declare(s, "medium kind=radio sample_rate=10kHz noise=%g", setup->noise));
    RS_TRY(declare(s, "links fading=static"));
    if (s->timed)
        RS_TRY(declare(s, "study duration=1000000s"));
    RS_TRY(declare_group(s, ""));
    if (setup->twin)
        RS_TRY(declare_group(s, "'"));
    if (wiring)
        RS_TRY(declare_links(s, wiring));
    for (size_t i = 0; i < TRIAL_LINES && setup->lines[i]; i++)
        RS_TRY(declare(s, "%s", setup->lines[i]));
    return rs_scenario_resolve(s->scenario, 1, s->err);
}

static void hear(void *context, int node, int64_t start, const rs_sample *samples, size_t count,
                 int antennas, size_t lanes)
{
    const session *s = context;
    const size_t size = count * (size_t)antennas * lanes * sizeof *samples;
    if (rs_member_of(&s->scenario->network.groups[0], node) >= 0)
        s->outcome->checksum =
            (uint32_t)crc32_z(s->outcome->checksum + (uint32_t)start, (const Bytef *)samples, size);
}

static void take_warning(trial_outcome *outcome, const char *text)
{
    char *kept = strstr(text, "above its nominal power on average") ? outcome->excess_power
                 : strstr(text, "but no link ")                     ? outcome->unlinked
                                                                    : outcome->warning;
    if (!*kept)
        snprintf(kept, sizeof outcome->warning, "%s", text);
    outcome->delivers_bits |= strstr(text, "rs_deliver_soft") != NULL;
}

static rs_status take_rows(void *context, const void *chunk, size_t size, rs_error *err)
{
    enum { WARNING_TEXT = 2, DEAF_SECONDS = 4 }; /* columns; see core/trace/tables.c */
    session *s = context;
    trial_outcome *outcome = s->outcome;
    rs_row row;
    for (size_t offset = 0; rs_chunk_next_row(chunk, size, &offset, &row);) {
        RS_TRY(rs_tally_add(&s->tally, &row, err));
        outcome->deaf |= row.table == RS_TABLE_RADIO_TOTAL && row.cells[DEAF_SECONDS].r > 0;
        if (row.table == RS_TABLE_WARNING)
            take_warning(outcome, row.cells[WARNING_TEXT].t);
    }
    return RS_OK;
}

typedef struct globals_scan {
    const char *file;
    uint64_t hash;
} globals_scan;

/* Hashes the plugin's writable segments. A sanitizer would object to reading its padding. */
__attribute__((no_sanitize("address"))) static int scan_globals(struct dl_phdr_info *object,
                                                                size_t size, void *context)
{
    globals_scan *scan = context;
    (void)size;
    for (int i = 0; strcmp(object->dlpi_name, scan->file) == 0 && i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        const unsigned char *bytes = (const unsigned char *)(object->dlpi_addr + segment->p_vaddr);
        for (size_t n = 0;
             segment->p_type == PT_LOAD && segment->p_flags & PF_W && n < segment->p_memsz; n++)
            scan->hash = (scan->hash ^ bytes[n]) * UINT64_C(0x100000001b3);
    }
    return 0;
}

static uint64_t hash_of_globals(const rs_module *module)
{
    if (module->bridged)
        return module->bridged->hash_globals();
    globals_scan scan = {.file = module->file};
    dl_iterate_phdr(scan_globals, &scan);
    return scan.hash;
}

static rs_status count_frames(const session *s, int64_t *frames)
{
    rs_phy *phy;
    rs_frame *frame;
    RS_TRY(rs_phy_create(&s->scenario->network, &(rs_phy_options){.independent = true}, NULL, &phy,
                         s->err));
    const rs_status status = rs_phy_plan(phy, 0, 0, &frame, s->err);
    if (status == RS_OK)
        *frames = (int64_t)RS_MAX(FEWEST_FRAMES,
                                  RS_MIN(MOST_FRAMES, ENOUGH_BITS / frame->plan->bits[RS_A]));
    rs_phy_destroy(phy);
    return status;
}

/* The process ends straight after this, so nothing is freed. */
static rs_status simulate(session *s)
{
    trial_outcome *outcome = s->outcome;
    const rs_status status = resolve(s, NULL);
    s->timed = status == RS_EINPUT && strstr(s->err->message, " keeps state ");
    RS_TRY(s->timed ? resolve(s, NULL) : status);
    const rs_wiring *wiring = &s->scenario->network.groups[0].wiring;
    outcome->error_floor = wiring->error_floor;
    outcome->lanes = wiring->lanes;
    if (s->setup->plan_only)
        return RS_OK;
    if (s->setup->unequal || s->setup->delay_unit)
        RS_TRY(resolve(s, wiring));

    rs_recorder recorder = {.level = RS_TRACE_SUMMARY, .sink = take_rows, .context = s};
    rs_replication_options options = {.seed = 1,
                                      .frames = BRIEF_FRAMES,
                                      .recorder = &recorder,
                                      .observer = {hear, s},
                                      .checked = true};
    if (!s->setup->brief)
        RS_TRY(count_frames(s, &options.frames));
    const rs_module *module = &s->scenario->network.groups[0].module;
    const uint64_t before = hash_of_globals(module);
    rs_replication *replication;
    RS_TRY(rs_replication_create(s->scenario, &options, &replication, s->err));
    RS_TRY(rs_replication_run(replication, s->err));
    outcome->wrote_globals = hash_of_globals(module) != before;
    rs_replication_destroy(replication);

    outcome->receivers = wiring->one_way ? 1 : 2;
    for (size_t r = 0; r < outcome->receivers; r++) {
        outcome->ber[r] = rs_tally_ber(&s->tally, r);
        outcome->checksum = (uint32_t)crc32_z(
            outcome->checksum, (const Bytef *)&outcome->ber[r].value, sizeof(double));
    }
    return RS_OK;
}

static void describe_death(int status, rs_error *failure)
{
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM)
        rs_error_set(failure, RS_EPLUGIN, "it had not finished after %d s", TIMEOUT_S);
    else if (WIFSIGNALED(status))
        rs_error_set(failure, RS_EPLUGIN, "it crashed (%s)", strsignal(WTERMSIG(status)));
    else
        rs_error_set(failure, RS_EPLUGIN, "it ended the process, with status %d",
                     WEXITSTATUS(status));
}

trial_outcome trial_run(const trial_subject *subject, const trial *setup)
{
    assert(subject->scheme && subject->relays >= 0 && subject->relays <= RS_MAX_RELAYS);
    trial_outcome outcome = {.crashed = true};
    trial_outcome *shared =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED) {
        rs_error_set(&outcome.failure, RS_ENOMEM, "out of memory");
        return outcome;
    }
    *shared = outcome;
    fflush(NULL);
    const pid_t child = fork();
    if (child == 0) {
        alarm(TIMEOUT_S);
        crash_report_enable(&shared->crash_cause);
        session s = {subject, setup, shared, .err = &shared->failure};
        shared->failure.status = simulate(&s);
        shared->crashed = false;
        _exit(0);
    }
    int status = 0;
    if (child < 0 || waitpid(child, &status, 0) < 0) {
        rs_error_set(&outcome.failure, RS_EIO, "cannot start a process for the trial");
    } else {
        outcome = *shared;
        if (outcome.crash_cause.status != RS_OK)
            outcome.failure = outcome.crash_cause;
        else if (outcome.crashed)
            describe_death(status, &outcome.failure);
    }
    munmap(shared, sizeof *shared);
    return outcome;
}
