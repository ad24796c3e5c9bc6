#include "tools/kit/crash_report.h"

#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "phy/phy.h"

/* A signal handler has no other way to its state. */
static rs_error *kept;
static struct sigaction earlier;

static void on_segfault(int signal_number, siginfo_t *fault, void *context)
{
    (void)context;
    sigaction(signal_number, &earlier, NULL);
    rs_error cause;
    if (fault->si_code <= 0) /* it was sent, and so will not come again by itself */
        raise(signal_number);
    else if (rs_phy_explain_crash(fault->si_addr, kept ? kept : &cause) && !kept)
        dprintf(STDERR_FILENO, "relaysim: %s\n", cause.message);
}

void crash_report_enable(rs_error *report)
{
    const struct sigaction action = {.sa_sigaction = on_segfault,
                                     .sa_flags = SA_SIGINFO | SA_ONSTACK};
    struct sigaction replaced;
    kept = report;
    sigaction(SIGSEGV, &action, &replaced);
    if (replaced.sa_sigaction != on_segfault)
        earlier = replaced;
}
