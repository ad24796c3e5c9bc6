#include "tools/study/worker.h"

#include <assert.h>
#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <unistd.h>

#include "tools/study/child.h"

static const double watchdog_period_s = 0.25;

static void listen_to(worker *self, int socket)
{
    self->line = (connection){.fd = socket};
    ev_io_set(&self->readable, socket, EV_READ);
    ev_io_start(self->loop, &self->readable);
}

/* Returns the status of wait(). */
static int end_process(worker *self)
{
    ev_io_stop(self->loop, &self->readable);
    ev_timer_stop(self->loop, &self->watchdog);
    const int status = self->pid > 0 ? child_end(self->pid) : 0;
    self->pid = 0;
    if (self->rank > 0)
        self->line.fd = -1; /* borrowed */
    connection_close(&self->line);
    return status;
}

static bool start_process(worker *self)
{
    if (!self->heartbeat) {
        void *page = mmap(NULL, sizeof *self->heartbeat, PROT_READ | PROT_WRITE,
                          MAP_SHARED | MAP_ANONYMOUS, -1, 0);
        if (page == MAP_FAILED)
            return false;
        self->heartbeat = page;
    }
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return false;
    self->pid = child_fork();
    if (self->pid == 0)
        child_serve(self->study, ends[1], self->heartbeat);
    close(ends[1]);
    listen_to(self, ends[0]);
    ev_timer_again(self->loop, &self->watchdog);
    return self->pid > 0;
}

void worker_give(worker *self, const job *task)
{
    assert(self->job_count < WORKER_QUEUE);
    if (self->job_count == 0)
        self->still_s = 0;
    self->jobs[self->job_count++] = *task;
    if (self->rank == 0 && self->pid == 0 && !start_process(self)) {
        rs_error err;
        rs_error_set(&err, RS_EIO, "cannot start a worker: %s; try a smaller -j", strerror(errno));
        self->handlers.lost(self->handlers.context, &err);
        return;
    }
    /* If the other end has gone, reading finds that out. */
    connection_send(&self->line, MESSAGE_JOB, task, sizeof *task);
}

static job take_first_job(worker *self)
{
    const job first = self->jobs[0];
    memmove(self->jobs, self->jobs + 1, --self->job_count * sizeof first);
    return first;
}

/* The process has been ended. The jobs behind the one that it ran go to a new one. */
static void fail_first_job(worker *self, const outcome *result)
{
    if (self->job_count == 0)
        return;
    const job failed = take_first_job(self);
    const size_t waiting = self->job_count;
    self->job_count = 0;
    for (size_t i = 0; i < waiting; i++) {
        const job again = self->jobs[i];
        worker_give(self, &again);
    }
    self->handlers.ended(self->handlers.context, self, &failed, result);
}

static void handle_disconnect(worker *self)
{
    outcome result = {0};
    const int status = end_process(self);
    if (self->rank > 0) {
        rs_error_set(&result.error, RS_EIO, "rank %d has gone", self->rank);
        self->handlers.lost(self->handlers.context, &result.error);
        return;
    }
    child_describe_crash(status, &result.error);
    fail_first_job(self, &result);
}

/* False if it is nothing that a sound worker sends. */
static bool handle_message(worker *self, const message *next)
{
    outcome result;
    if (self->job_count == 0)
        return false;
    if (next->kind == MESSAGE_ROWS) {
        self->handlers.rows(self->handlers.context, self, next->bytes, next->size);
        return true;
    }
    if (next->kind != MESSAGE_END || next->size != sizeof result)
        return false;
    memcpy(&result, next->bytes, sizeof result);
    const job ended = take_first_job(self);
    self->handlers.ended(self->handlers.context, self, &ended, &result);
    return true;
}

static void on_readable(struct ev_loop *loop, ev_io *watcher, int events)
{
    (void)loop, (void)events;
    worker *self = watcher->data;
    self->still_s = 0;
    bool alive = connection_read(&self->line);
    for (message next; alive && connection_next(&self->line, &next);)
        alive = handle_message(self, &next);
    if (!alive)
        handle_disconnect(self);
}

/* Counting ticks, and not reading a clock, leaves out time for which the whole job was suspended
 * or this process was too busy to take the worker's rows. */
static void on_watchdog(struct ev_loop *loop, ev_timer *watcher, int events)
{
    (void)events;
    worker *self = watcher->data;
    ev_timer_again(loop, watcher);
    const uint64_t beat = *self->heartbeat;
    self->still_s = beat == self->last_beat ? self->still_s + watchdog_period_s : 0;
    self->last_beat = beat;
    if (self->job_count == 0)
        return;
    const double timeout = self->study->points[self->jobs[0].point].timeout;
    if (self->still_s <= timeout)
        return;
    outcome result = {0};
    rs_error_set(&result.error, RS_EPLUGIN,
                 "it hung: simulated time stood still for %g s (--timeout sets the limit)",
                 timeout);
    end_process(self);
    fail_first_job(self, &result);
}

void worker_init(worker *self, study *work, struct ev_loop *loop, const worker_handlers *handlers)
{
    *self = (worker){.study = work, .loop = loop, .handlers = *handlers, .line.fd = -1};
    ev_init(&self->readable, on_readable);
    ev_timer_init(&self->watchdog, on_watchdog, 0, watchdog_period_s);
    self->readable.data = self->watchdog.data = self;
}

void worker_connect(worker *self, int rank, int socket)
{
    self->rank = rank;
    listen_to(self, socket);
}

void worker_stop(worker *self)
{
    end_process(self);
    if (self->heartbeat)
        munmap((void *)self->heartbeat, sizeof *self->heartbeat);
    self->heartbeat = NULL;
}
