#include "tools/study/guard.h"

#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <sys/time.h>
#include <sys/uio.h>
#include <unistd.h>

#include "core/array.h"
#include "tools/commands.h"
#include "tools/kit/crash_report.h"

enum { STACK_BYTES = 1 << 16 };

static const double shortest_limit_s = 0.25; /* of CPU time */

static const int signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGPROF};

/* A signal handler has no other way to its state. */
static char place[512];
static size_t place_length;
static struct sigaction earlier[RS_COUNT(signals)];
static stack_t earlier_stack;

static void give_up(int signal_number)
{
    static char crashed[] = "crashed", hung[] = "hung";
    static char advice[] =
        WHILE_SET_UP ". Nothing was written; the same command repeats it in one process\n";
    const struct iovec parts[] = {
        {place, place_length},
        signal_number == SIGPROF ? (struct iovec){hung, sizeof hung - 1}
                                 : (struct iovec){crashed, sizeof crashed - 1},
        {advice, sizeof advice - 1},
    };
    (void)!writev(STDERR_FILENO, parts, RS_COUNT(parts));
    _exit(EXIT_FAILED);
}

void guard_begin(int64_t point, const char *label, double timeout_s)
{
    static char stack[STACK_BYTES]; /* the fault may be that the ordinary one is full */
    place_length = (size_t)snprintf(place, sizeof place, "relaysim: point %lld%s%.400s%s ",
                                    (long long)point, *label ? " (" : "", label, *label ? ")" : "");
    sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, &earlier_stack);
    for (size_t i = 0; i < RS_COUNT(signals); i++)
        sigaction(signals[i], &(struct sigaction){.sa_handler = give_up, .sa_flags = SA_ONSTACK},
                  &earlier[i]);
    crash_report_enable(NULL);
    const double limit_s = fmax(timeout_s, shortest_limit_s);
    const struct timeval limit = {(time_t)limit_s, (suseconds_t)(1e6 * fmod(limit_s, 1))};
    setitimer(ITIMER_PROF, &(struct itimerval){.it_value = limit}, NULL);
}

void guard_end(void)
{
    setitimer(ITIMER_PROF, &(struct itimerval){0}, NULL);
    for (size_t i = 0; i < RS_COUNT(signals); i++)
        sigaction(signals[i], &earlier[i], NULL);
    sigaltstack(&earlier_stack, NULL);
}
