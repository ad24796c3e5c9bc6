#include "tools/kit/conformance.h"

#include <stdio.h>
#include <unistd.h>

#include "tools/kit/checks.h"

typedef struct score {
    int checks, failed;
    bool blocked; /* a vital check has failed */
} score;

static void run_checks(suite *s, const conformance_check *check, score *total)
{
    for (; check->name; check++) {
        s->note.message[0] = '\0';
        const bool passed = total->blocked || check->passes(s);
        const char *mark = total->blocked ? "skip" : passed ? "ok  " : "FAIL";
        printf("%s %s%s%s\n", mark, check->name, s->note.message[0] ? ": " : "", s->note.message);
        if (!passed)
            printf("     To fix: %s.\n", fix_for(s->note.message, check->fix));
        total->checks++;
        total->failed += !passed;
        total->blocked |= !passed && check->vital;
    }
}

rs_status conformance_test(const char *file, const char *settings, int relays, rs_error *err)
{
    if (access(file, R_OK) != 0)
        return RS_FAIL(err, RS_EINPUT, "%s: %m", file);
    suite s = {.file = file, .subject = {.settings = settings, .relays = relays}};
    score total = {0};
    run_checks(&s, rule_checks, &total);
    run_checks(&s, result_checks, &total);
    rs_arena_free(&s.arena);
    if (total.failed)
        return RS_FAIL(err, RS_EPLUGIN, "%s fails %d of %d checks", file, total.failed,
                       total.checks);
    printf("%s passes all %d checks.\n", file, total.checks);
    return RS_OK;
}
