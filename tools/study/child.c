#include "tools/study/child.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "tools/commands.h"
#include "tools/kit/crash_report.h"
#include "tools/study/connection.h"

void ignore_stop_signals(void)
{
    signal(SIGINT, SIG_IGN);
    signal(SIGTERM, SIG_IGN);
    signal(SIGHUP, SIG_IGN);
}

pid_t child_fork(void)
{
    const pid_t parent = getpid();
    fflush(NULL);
    const pid_t child = fork();
    if (child != 0)
        return child;
    ignore_stop_signals();
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || getppid() != parent)
        _exit(EXIT_FAILED);
    crash_report_enable(NULL);
    return 0;
}

int child_end(pid_t child)
{
    int status = 0;
    kill(child, SIGKILL);
    TEMP_FAILURE_RETRY(waitpid(child, &status, 0));
    return status;
}

void child_describe_crash(int status, rs_error *err)
{
    if (WIFSIGNALED(status))
        rs_error_set(err, RS_EPLUGIN, "it crashed with signal %d (%s)%s", WTERMSIG(status),
                     strsignal(WTERMSIG(status)),
                     WTERMSIG(status) == SIGKILL ? "; was the machine out of memory?" : "");
    else
        rs_error_set(err, RS_EPLUGIN, "it crashed, exiting with status %d", WEXITSTATUS(status));
}

double cpu_seconds(void)
{
    struct timespec now = {0};
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static rs_status send_rows(void *context, const void *chunk, size_t size, rs_error *err)
{
    if (!connection_send(context, MESSAGE_ROWS, chunk, size))
        return RS_FAIL(err, RS_EIO, "the rows could not be sent to the supervisor");
    return RS_OK;
}

static bool run_job(study *self, const job *task, connection *line, volatile uint64_t *heartbeat)
{
    const study_point *point = &self->points[task->point];
    rs_recorder recorder = {.level = point->entry.level, .sink = send_rows, .context = line};
    const rs_replication_options options = {.index = (uint64_t)task->replication,
                                            .frames = task->frame_limit,
                                            .recorder = &recorder,
                                            .heartbeat = heartbeat};
    outcome result = {.cpu_s = -cpu_seconds()};
    result.error.status = study_replicate(self, point, options, &result.error);
    result.cpu_s += cpu_seconds();
    rs_recorder_free(&recorder);
    fflush(stdout); /* what a plugin printed */
    return connection_send(line, MESSAGE_END, &result, sizeof result);
}

void child_serve(study *self, int socket, volatile uint64_t *heartbeat)
{
    /* The trace's lock and the other workers' sockets must not live on here. */
    connection line = {.fd = dup2(socket, STDERR_FILENO + 1)};
    closefrom(STDERR_FILENO + 2);
    while (connection_read(&line)) {
        for (message next; connection_next(&line, &next);) {
            job task;
            memcpy(&task, next.bytes, sizeof task);
            if (!run_job(self, &task, &line, heartbeat))
                _exit(EXIT_FAILED);
        }
    }
    _exit(EXIT_DONE);
}
