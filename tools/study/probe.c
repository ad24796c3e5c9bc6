#include "tools/study/probe.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "tools/commands.h"
#include "tools/study/child.h"
#include "tools/study/guard.h"

enum { TICK_MS = 250 }; /* counting ticks leaves out time for which the job was suspended */

static const double shortest_limit_s = 2; /* a process needs time to start on a busy machine */

static _Noreturn void run_ahead(const probe *self, size_t first, int progress)
{
    /* What a plugin prints is printed again by the supervisor. */
    dup2(open("/dev/null", O_WRONLY | O_CLOEXEC), STDOUT_FILENO);
    for (size_t point = first; point < self->point_count; point++) {
        self->set_up(self->context, point);
        if (write(progress, "", 1) != 1)
            break;
    }
    _exit(EXIT_DONE);
}

static rs_status start(probe *self, size_t first, rs_error *err)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return RS_FAIL(err, RS_EIO, "cannot make a pipe: %s", strerror(errno));
    const pid_t pid = child_fork();
    if (pid == 0)
        run_ahead(self, first, ends[1]);
    close(ends[1]);
    if (pid < 0) {
        close(ends[0]);
        return RS_FAIL(err, RS_EIO, "cannot start a process: %s", strerror(errno));
    }
    self->pid = pid;
    self->progress = ends[0];
    return RS_OK;
}

/* Returns the status of wait(). */
static int end_child(probe *self)
{
    close(self->progress);
    const int status = child_end(self->pid);
    self->pid = 0;
    return status;
}

rs_status probe_await(probe *self, size_t point, double timeout_s, rs_error *err)
{
    if (self->pid == 0)
        RS_TRY(start(self, point, err));
    const double limit_s = fmax(timeout_s, shortest_limit_s);
    struct pollfd watched = {.fd = self->progress, .events = POLLIN};
    for (int64_t waited_ms = 0; poll(&watched, 1, TICK_MS) <= 0;) {
        waited_ms += TICK_MS;
        if ((double)waited_ms < 1e3 * limit_s)
            continue;
        end_child(self);
        return RS_FAIL(err, RS_EPLUGIN, "it hung for %g s (--timeout sets the limit)" WHILE_SET_UP,
                       limit_s);
    }
    char byte;
    if (read(self->progress, &byte, 1) == 1)
        return RS_OK;
    child_describe_crash(end_child(self), err);
    return RS_FAIL(err, RS_EPLUGIN, "%s" WHILE_SET_UP, err->message);
}

void probe_stop(probe *self)
{
    if (self->pid > 0)
        end_child(self);
}
