#include "tools/study/progress.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "core/array.h"
#include "tools/study/results.h"

enum { LINE_BYTES = 512, MAX_POINT_LINES = 12, FIRST_PLAIN_S = 5, MAX_PLAIN_GAP_S = 60 };

progress progress_make(const schedule *plan)
{
    const char *kind = getenv("TERM");
    return (progress){.plan = plan,
                      .terminal = isatty(STDERR_FILENO) && !(kind && strcmp(kind, "dumb") == 0),
                      .next_plain_s = FIRST_PLAIN_S};
}

void progress_clear(progress *self)
{
    if (self->live_lines > 0)
        fprintf(stderr, "\033[%dA\r\033[J", self->live_lines);
    self->live_lines = 0;
}

static const char *time_text(double seconds, char text[32])
{
    if (!(seconds < 1e9))
        return "unknown time";
    if (seconds < 90)
        snprintf(text, 32, "%.0f s", ceil(seconds));
    else if (seconds < 90 * 60)
        snprintf(text, 32, "%.0f min", seconds / 60);
    else
        snprintf(text, 32, "%.1f h", seconds / 3600);
    return text;
}

/* The BER, or word error rate, of the receiver that has the highest. An interval as wide as its
 * value is too lopsided for a percentage. */
static void describe_estimate(const rs_tally *tally, char *text, size_t size)
{
    rs_estimate worst = {.value = -1};
    const char *name = "";
    for (size_t i = 0; i < tally->receivers; i++) {
        const size_t final = rs_tally_final_errors(tally, i);
        const rs_estimate rate = final == i ? rs_tally_ber(tally, i) : rs_tally_bler(tally, final);
        if (rate.value > worst.value) {
            worst = rate;
            name = final == i ? "BER" : "WER";
        }
    }
    const char *which = tally->receivers > 2 ? "worst " : "";
    const double width = worst.high - worst.low;
    if (worst.value < 0)
        text[0] = '\0';
    else if (isnan(width))
        snprintf(text, size, ", %s%s %.2e", which, name, worst.value);
    else if (worst.value == 0)
        snprintf(text, size, ", %s%s < %.1e", which, name, worst.high);
    else if (width < worst.value)
        snprintf(text, size, ", %s%s %.2e +-%.1f%%", which, name, worst.value,
                 50 * width / worst.value);
    else
        snprintf(text, size, ", %s%s %.2e (at most %.1e)", which, name, worst.value, worst.high);
}

static void describe_point(const progress *self, size_t index, const char *ending, char *line)
{
    const study_point *point = &self->plan->study->points[index];
    const rs_tally *tally = schedule_tally(self->plan, index);
    char estimate[80];
    describe_estimate(tally, estimate, sizeof estimate);
    snprintf(line, LINE_BYTES, "point %lld%s%.200s: %lld frames%s, %s", (long long)point->id,
             *point->label ? " " : "", point->label, (long long)tally->frames, estimate, ending);
}

void progress_point_stopped(progress *self, size_t point, const result *failure)
{
    const study *work = self->plan->study;
    progress_clear(self);
    if (failure) {
        print_failure(work->options->trace, work->points[point].id, work->points[point].label,
                      failure->task.replication, failure->end.error.message);
    } else if (!self->terminal && work->point_count > 1) {
        char ending[64], line[LINE_BYTES];
        snprintf(ending, sizeof ending, "done (%s)", self->plan->points[point].stop_reason);
        describe_point(self, point, ending, line);
        fprintf(stderr, "%s\n", line);
    }
}

/* NaN for a point that has no replication yet to judge by. */
static double cpu_left_s(const schedule *plan, size_t point)
{
    const rs_tally *tally = schedule_tally(plan, point);
    if (plan->points[point].stop_reason)
        return 0;
    const double done = (double)tally->replications;
    return tally->cpu_s / done * fmax(plan->points[point].forecast - done, 1);
}

/* Points that have not begun are taken to cost what the others do on average. */
static double study_cpu_left_s(const schedule *plan)
{
    double left = 0, whole = 0, known = 0;
    for (size_t i = 0; i < plan->study->point_count; i++) {
        const double own = cpu_left_s(plan, i);
        if (isnan(own))
            continue;
        left += own;
        whole += own + schedule_tally(plan, i)->cpu_s;
        known++;
    }
    return left + whole / known * ((double)plan->study->point_count - known);
}

/* A live line must not wrap, or moving back up would miss its start. */
static void show_line(progress *self, const char *line, const struct winsize *screen)
{
    fprintf(stderr, "%.*s\n", self->terminal ? screen->ws_col - 1 : LINE_BYTES, line);
    self->live_lines += self->terminal;
}

void progress_show(progress *self, double elapsed_s)
{
    if (!self->terminal && elapsed_s < self->next_plain_s)
        return;
    self->next_plain_s = elapsed_s + fmin(elapsed_s, MAX_PLAIN_GAP_S);
    struct winsize screen;
    if (ioctl(STDERR_FILENO, TIOCGWINSZ, &screen) != 0 || screen.ws_col == 0)
        screen = (struct winsize){.ws_row = 24, .ws_col = 80};
    progress_clear(self);

    const schedule *plan = self->plan;
    const double pace = elapsed_s / self->cpu_s;
    char line[LINE_BYTES], ending[64], left[32], spent[32];
    int room = RS_MIN(MAX_POINT_LINES, screen.ws_row - 2);
    for (size_t i = plan->first_open; i < plan->study->point_count && room > 0; i++) {
        if (plan->points[i].stop_reason || plan->points[i].started == 0)
            continue;
        snprintf(ending, sizeof ending, "%s left", time_text(cpu_left_s(plan, i) * pace, left));
        describe_point(self, i, ending, line);
        show_line(self, line, &screen);
        room--;
    }
    snprintf(line, sizeof line, "%zu of %zu points done after %s, %s left", plan->stopped_count,
             plan->study->point_count, time_text(elapsed_s, spent),
             time_text(study_cpu_left_s(plan) * pace, left));
    show_line(self, line, &screen);
}
