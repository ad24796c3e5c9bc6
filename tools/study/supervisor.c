#include "tools/study/supervisor.h"

#include <assert.h>
#include <signal.h>
#include <stdlib.h>

#include "core/array.h"
#include "tools/study/progress.h"
#include "tools/study/worker.h"

static const double display_period_s = 0.25;
static const double commit_period_s = 1; /* the most work that kill -9 can undo */

enum { LOOKAHEAD_PER_WORKER = 8 };

static const int stop_signals[] = {SIGINT, SIGTERM, SIGHUP};

typedef struct supervisor {
    struct ev_loop *loop;
    schedule plan;
    progress display;
    worker *workers;
    spool *spools; /* [worker]: the rows of the job that it is running */
    size_t worker_count, idle_count;
    ev_timer display_timer, commit_timer;
    ev_signal signals[RS_COUNT(stop_signals)];
    double start_time;
    bool uncommitted, interrupted;
    rs_error failure;
} supervisor;

static bool is_over(const supervisor *self)
{
    return self->failure.status != RS_OK || self->interrupted ||
           self->plan.stopped_count == self->plan.study->point_count;
}

static void feed(supervisor *self, worker *one)
{
    job task;
    if (one->job_count == 0 && !is_over(self) &&
        schedule_next(&self->plan, one->jobs[0].point, &task)) {
        self->idle_count--;
        worker_give(one, &task);
    }
    if (one->job_count == 1 && self->idle_count == 0 && !is_over(self) &&
        schedule_next_short(&self->plan, one->jobs[0].point, &task))
        worker_give(one, &task);
}

static void feed_idle_workers(supervisor *self)
{
    for (size_t i = 0; i < self->worker_count && self->idle_count > 0; i++) {
        if (self->workers[i].job_count > 0)
            continue;
        feed(self, &self->workers[i]);
        if (self->workers[i].job_count == 0)
            return;
    }
}

static void on_rows(void *context, worker *from, const void *chunk, size_t size)
{
    supervisor *self = context;
    if (!is_over(self))
        self->failure.status = spool_add(&self->spools[from - self->workers], chunk, size,
                                         self->plan.study->options->trace, &self->failure);
}

static void on_ended(void *context, worker *from, const job *task, const outcome *end)
{
    supervisor *self = context;
    if (is_over(self))
        return;
    self->idle_count += from->job_count == 0;
    self->display.cpu_s += end->cpu_s;
    self->uncommitted = true;
    self->failure.status = schedule_accept(&self->plan, task, end,
                                           &self->spools[from - self->workers], &self->failure);
    feed(self, from);
    feed_idle_workers(self);
}

static void on_lost(void *context, const rs_error *err)
{
    supervisor *self = context;
    if (!is_over(self))
        self->failure = *err;
}

static void on_point_stopped(void *context, size_t point, const result *failure)
{
    progress_point_stopped(&((supervisor *)context)->display, point, failure);
}

static void on_timer(struct ev_loop *loop, ev_timer *timer, int events)
{
    (void)events;
    supervisor *self = ev_userdata(loop);
    if (is_over(self))
        return;
    if (timer == &self->display_timer) {
        progress_show(&self->display, ev_now(loop) - self->start_time);
    } else if (self->uncommitted) {
        self->failure.status = rs_store_commit(self->plan.store, &self->failure);
        self->uncommitted = false;
    }
}

static void on_signal(struct ev_loop *loop, ev_signal *watcher, int events)
{
    (void)watcher, (void)events;
    supervisor *self = ev_userdata(loop);
    self->interrupted |= !is_over(self);
}

static void start_watchers(supervisor *self)
{
    ev_set_userdata(self->loop, self);
    self->start_time = ev_now(self->loop);
    ev_timer_init(&self->display_timer, on_timer, display_period_s, display_period_s);
    ev_timer_init(&self->commit_timer, on_timer, display_period_s, commit_period_s);
    ev_timer_start(self->loop, &self->display_timer);
    ev_timer_start(self->loop, &self->commit_timer);
    for (size_t i = 0; i < RS_COUNT(stop_signals); i++) {
        ev_signal_init(&self->signals[i], on_signal, stop_signals[i]);
        ev_set_priority(&self->signals[i], EV_MAXPRI);
        struct sigaction now;
        sigaction(stop_signals[i], NULL, &now);
        if (stop_signals[i] != SIGHUP || now.sa_handler != SIG_IGN) /* as under nohup */
            ev_signal_start(self->loop, &self->signals[i]);
    }
}

static void start_workers(supervisor *self, study *work, const worker_set *workers)
{
    const worker_handlers handlers = {on_rows, on_ended, on_lost, self};
    for (size_t i = 0; i < self->worker_count; i++)
        worker_init(&self->workers[i], work, self->loop, &handlers);
    for (size_t i = 0; i < workers->remote; i++)
        worker_connect(&self->workers[workers->local + i], (int)i + 1, workers->remote_sockets[i]);
    self->idle_count = self->worker_count;
}

static rs_status run(supervisor *self, study *work, const worker_set *workers, rs_error *err)
{
    RS_TRY(schedule_start(&self->plan, err));
    start_watchers(self);
    start_workers(self, work, workers);
    feed_idle_workers(self);
    while (!is_over(self))
        ev_run(self->loop, EVRUN_ONCE);
    for (size_t i = 0; i < self->worker_count; i++) {
        worker_stop(&self->workers[i]);
        spool_free(&self->spools[i]);
    }
    progress_clear(&self->display);

    if (self->failure.status == RS_OK && self->interrupted)
        self->failure.status = schedule_interrupt(&self->plan, &self->failure);
    if (self->failure.status == RS_OK)
        self->failure.status = rs_store_commit(self->plan.store, &self->failure);
    for (size_t i = 0; i < RS_COUNT(stop_signals); i++)
        ev_signal_stop(self->loop, &self->signals[i]);
    *err = self->failure;
    return err->status;
}

rs_status supervise(study *work, rs_store *store, const worker_set *workers, study_end *end,
                    rs_error *err)
{
    assert(work->point_count > 0 && workers->local + workers->remote > 0);
    const size_t count = workers->local + workers->remote;
    supervisor self = {
        .loop = ev_loop_new(EVFLAG_AUTO),
        .plan = {.study = work,
                 .store = store,
                 .lookahead = (int64_t)count * LOOKAHEAD_PER_WORKER,
                 .stopped = on_point_stopped,
                 .context = &self},
        .workers = calloc(count, sizeof(worker)),
        .spools = calloc(count, sizeof(spool)),
        .worker_count = count,
    };
    self.display = progress_make(&self.plan);
    const rs_status status = self.loop && self.workers && self.spools
                                 ? run(&self, work, workers, err)
                                 : RS_OUT_OF_MEMORY(err);
    *end = (study_end){self.interrupted, self.plan.failed_count};
    schedule_free(&self.plan);
    free(self.workers);
    free(self.spools);
    if (self.loop)
        ev_loop_destroy(self.loop);
    return status;
}
