#include "tools/study/schedule.h"

#include <assert.h>
#include <stdlib.h>

/* Queueing a longer job could leave one worker with two while another has none. */
static const double short_job_s = 0.1;

const rs_tally *schedule_tally(const schedule *self, size_t point)
{
    return rs_store_tally(self->store, self->study->points[point].id);
}

/* The shard's nth replication. Points take turns to begin, in case each has only a few. */
static int64_t replication_at(const schedule *self, size_t point, int64_t nth)
{
    const run_options *options = self->study->options;
    const int64_t turn = (self->study->points[point].id - 1) % options->shards;
    return (options->shard - 1 + options->shards - turn) % options->shards + nth * options->shards;
}

static void drop_first_waiting(point_state *state)
{
    result *first = state->waiting;
    state->waiting = first->next;
    spool_free(&first->rows);
    free(first);
}

static rs_status stop(schedule *self, size_t point, const char *reason, const result *failure,
                      rs_error *err)
{
    point_state *state = &self->points[point];
    state->stop_reason = reason;
    self->stopped_count++;
    self->failed_count += failure != NULL;
    self->stopped(self->context, point, failure);
    while (state->waiting)
        drop_first_waiting(state);
    while (self->first_open < self->study->point_count &&
           self->points[self->first_open].stop_reason)
        self->first_open++;
    return rs_store_set_stop_reason(self->store, self->study->points[point].id, reason, err);
}

static rs_status apply_rule(schedule *self, size_t point, rs_error *err)
{
    const stop_rule *rule = &self->study->points[point].rule;
    const rs_tally *tally = schedule_tally(self, point);
    const char *reason =
        rule_verdict(rule, tally, replication_at(self, point, tally->replications));
    if (reason)
        return stop(self, point, reason, NULL, err);
    self->points[point].forecast =
        rule_forecast(rule, tally) / (double)self->study->options->shards;
    return RS_OK;
}

rs_status schedule_start(schedule *self, rs_error *err)
{
    self->points = calloc(self->study->point_count, sizeof *self->points);
    if (!self->points)
        return RS_OUT_OF_MEMORY(err);
    for (size_t i = 0; i < self->study->point_count; i++) {
        self->points[i].started = schedule_tally(self, i)->replications;
        RS_TRY(apply_rule(self, i, err));
    }
    return RS_OK;
}

static int64_t in_flight(const schedule *self, size_t point)
{
    return self->points[point].started - schedule_tally(self, point)->replications;
}

static bool may_start(const schedule *self, size_t point)
{
    const point_state *state = &self->points[point];
    const stop_rule *rule = &self->study->points[point].rule;
    return !state->stop_reason &&
           in_flight(self, point) < (rule_is_serial(rule) ? 1 : self->lookahead) &&
           (double)replication_at(self, point, state->started) < rule_end(rule);
}

/* An early forecast is rough, so it is trusted only as far again as the point has come. */
static bool is_likely_needed(const schedule *self, size_t point)
{
    if (!may_start(self, point))
        return false;
    const point_state *state = &self->points[point];
    return rule_is_fixed(&self->study->points[point].rule) || in_flight(self, point) == 0 ||
           ((double)state->started < state->forecast &&
            2 * in_flight(self, point) < state->started);
}

static bool start(schedule *self, size_t point, job *task)
{
    const study_point *spec = &self->study->points[point];
    const int64_t replication = replication_at(self, point, self->points[point].started++);
    *task = (job){point, replication,
                  rule_frame_limit(&spec->rule, replication, schedule_tally(self, point)->frames),
                  spec->entry.fingerprint + spec->entry.seed};
    return true;
}

bool schedule_next(schedule *self, size_t loaded, job *task)
{
    if (is_likely_needed(self, loaded))
        return start(self, loaded, task);
    size_t best_guess = SIZE_MAX;
    for (size_t i = self->first_open; i < self->study->point_count; i++) {
        if (is_likely_needed(self, i))
            return start(self, i, task);
        if (may_start(self, i) &&
            (best_guess == SIZE_MAX || in_flight(self, i) < in_flight(self, best_guess)))
            best_guess = i;
    }
    return best_guess != SIZE_MAX && start(self, best_guess, task);
}

bool schedule_next_short(schedule *self, size_t point, job *task)
{
    const rs_tally *tally = schedule_tally(self, point);
    return tally->cpu_s < short_job_s * (double)tally->replications &&
           is_likely_needed(self, point) && start(self, point, task);
}

static rs_status enter_first_waiting(schedule *self, size_t point, rs_error *err)
{
    result *first = self->points[point].waiting;
    const bool failed = first->end.error.status != RS_OK;
    rs_store_place place = {self->store, self->study->points[point].id, first->task.replication};
    const rs_replication_end end = {first->task.frame_limit, first->end.cpu_s,
                                    failed ? first->end.error.message : NULL};
    if (!failed)
        RS_TRY(spool_drain(&first->rows, rs_store_add_rows, &place, err));
    RS_TRY(rs_store_end_replication(&place, &end, err));
    if (failed)
        return stop(self, point, "failed", first, err);
    drop_first_waiting(&self->points[point]);
    return apply_rule(self, point, err);
}

rs_status schedule_accept(schedule *self, const job *task, const outcome *end, spool *rows,
                          rs_error *err)
{
    assert(task->point < self->study->point_count);
    const size_t point = task->point;
    point_state *state = &self->points[point];
    if (state->stop_reason) {
        spool_free(rows);
        return RS_OK;
    }
    result *arrived = malloc(sizeof *arrived), **place = &state->waiting;
    if (!arrived)
        return RS_OUT_OF_MEMORY(err);
    while (*place && (*place)->task.replication < task->replication)
        place = &(*place)->next;
    *arrived = (result){*task, *end, *rows, *place};
    *place = arrived;
    *rows = (spool){0};
    while (state->waiting &&
           state->waiting->task.replication ==
               replication_at(self, point, schedule_tally(self, point)->replications))
        RS_TRY(enter_first_waiting(self, point, err));
    return RS_OK;
}

rs_status schedule_interrupt(schedule *self, rs_error *err)
{
    for (size_t i = self->first_open; i < self->study->point_count; i++)
        if (!self->points[i].stop_reason)
            RS_TRY(rs_store_set_stop_reason(self->store, self->study->points[i].id, "interrupted",
                                            err));
    return RS_OK;
}

void schedule_free(schedule *self)
{
    for (size_t i = 0; self->points && i < self->study->point_count; i++)
        while (self->points[i].waiting)
            drop_first_waiting(&self->points[i]);
    free(self->points);
}
