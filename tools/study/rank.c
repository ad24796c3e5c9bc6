#include "tools/study/rank.h"

#include <string.h>

#include "tools/study/worker.h"

typedef struct rank_state {
    study *work;
    worker local;
    connection line; /* to the supervisor */
    bool over;
    rs_error failure;
} rank_state;

static void on_rows(void *context, worker *from, const void *chunk, size_t size)
{
    (void)from;
    rank_state *self = context;
    self->over |= !connection_send(&self->line, MESSAGE_ROWS, chunk, size);
}

static void on_ended(void *context, worker *from, const job *task, const outcome *result)
{
    (void)from, (void)task;
    rank_state *self = context;
    self->over |= !connection_send(&self->line, MESSAGE_END, result, sizeof *result);
}

static void on_lost(void *context, const rs_error *err)
{
    rank_state *self = context;
    self->failure = *err;
    self->over = true;
}

static rs_status take_job(rank_state *self, const message *next, rs_error *err)
{
    job task;
    if (!self->work->points)
        RS_TRY(study_prepare(self->work, err));
    if (next->size != sizeof task)
        return RS_FAIL(err, RS_EINPUT, "it runs another version of relaysim than rank 0");
    memcpy(&task, next->bytes, sizeof task);
    const study_point *points = self->work->points;
    if (task.point >= self->work->point_count ||
        task.fingerprint != points[task.point].entry.fingerprint + points[task.point].entry.seed)
        return RS_FAIL(err, RS_EINPUT,
                       "its program, script, data, plugins or vector path differ from those of "
                       "rank 0; on unlike processors, give mpirun -x RELAYSIM_VECTOR=avx2");
    worker_give(&self->local, &task);
    return RS_OK;
}

static void on_readable(struct ev_loop *loop, ev_io *watcher, int events)
{
    (void)loop, (void)events;
    rank_state *self = watcher->data;
    self->over |= !connection_read(&self->line);
    for (message next; !self->over && connection_next(&self->line, &next);) {
        rs_error err;
        if (take_job(self, &next, &err) != RS_OK)
            on_lost(self, &err);
    }
}

rs_status rank_serve(study *work, int rank, int socket, rs_error *err)
{
    rank_state self = {.work = work, .line.fd = socket};
    struct ev_loop *loop = ev_loop_new(EVFLAG_AUTO);
    if (!loop) {
        connection_close(&self.line);
        return RS_OUT_OF_MEMORY(err);
    }
    work->quiet = true;
    worker_init(&self.local, work, loop, &(worker_handlers){on_rows, on_ended, on_lost, &self});
    ev_io readable;
    ev_io_init(&readable, on_readable, socket, EV_READ);
    readable.data = &self;
    ev_io_start(loop, &readable);
    while (!self.over)
        ev_run(loop, EVRUN_ONCE);
    worker_stop(&self.local);
    ev_loop_destroy(loop);
    connection_close(&self.line);
    *err = self.failure;
    rs_error_prefix(err, "rank %d", rank);
    return err->status;
}
