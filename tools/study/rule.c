#include "tools/study/rule.h"

#include <math.h>
#include <string.h>

#include "core/array.h"

static const double default_precision = 0.1;

/* Caps, in replications, where none is given. A batch takes about a hundredth of a second. */
enum { CAP_FOR_DEFAULT_RULE = 1000, CAP_FOR_BATCHES = 100000, CAP_FOR_TIMED = 1000 };

/* With fewer units, a spread that is small by chance would stop the point too often. */
enum { MIN_FRAMES_FOR_PRECISION = 30, MIN_TIMED_FOR_PRECISION = 5 };
enum { MAX_EMPTY_REPLICATIONS = 100 };

static bool is_adaptive(const stop_rule *rule)
{
    return !isnan(rule->errors) || !isnan(rule->precision);
}

static bool has_goal(const stop_rule *rule)
{
    return is_adaptive(rule) || !isnan(rule->frames) || !isnan(rule->replications);
}

static bool is_for(const stop_rule *rule, const char *name)
{
    return strcmp(rule->subject, name) == 0;
}

static bool is_for_errors(const stop_rule *rule)
{
    return is_for(rule, "") || is_for(rule, "ber") || is_for(rule, "bler") || is_for(rule, "wer");
}

/* Without a name, these are the metrics that are results in their own right. */
static unsigned find_metrics(const stop_rule *rule, const rs_network *network)
{
    unsigned found = 0;
    for (size_t g = 0; g < network->group_count; g++)
        for (int i = 0; i < RS_MAX_METRICS; i++) {
            const rs_metric *metric = &network->groups[g].wiring.metrics[i];
            const bool plain =
                metric->kind == RS_METRIC_PROBABILITY || metric->kind == RS_METRIC_MEAN;
            if (metric->name && (*rule->subject ? is_for(rule, metric->name) : plain))
                found |= 1U << i;
        }
    return found;
}

rs_status rule_check(const stop_rule *rule, rs_error *err)
{
    if (is_for_errors(rule) || rule->metrics)
        return RS_OK;
    return RS_FAIL(err, RS_EINPUT,
                   "--precision is for '%s'; expected ber, bler, wer or a metric of the scheme",
                   rule->subject);
}

stop_rule rule_resolve(const stop_rule *given, const rs_scenario *scenario)
{
    const rs_study_spec *spec = &scenario->study;
    stop_rule rule = *given;
    if (!has_goal(given))
        rule = (stop_rule){.frames = spec->frames,
                           .replications = spec->replications,
                           .errors = spec->errors,
                           .precision = spec->precision};
    if (!isnan(rule.precision))
        rule.metrics = find_metrics(&rule, &scenario->network);
    rule.batch_frames = scenario->timed ? 0 : scenario->batch_frames;
    /* A script's cap must not cut short an exact count from the command line. */
    const bool exact = !isnan(given->frames) || !isnan(given->replications);
    rule.max_frames = isnan(given->max_frames) && !exact ? spec->max_frames : given->max_frames;

    const bool by_default = !has_goal(&rule);
    if (by_default && scenario->timed && isnan(rule.max_frames))
        rule.replications = 1;
    else if (by_default)
        rule.precision = default_precision;
    if (!isnan(rule.frames) || !isnan(rule.replications) || !isnan(rule.max_frames))
        return rule;
    if (scenario->timed)
        rule.replications = CAP_FOR_TIMED;
    else
        rule.max_frames =
            (double)rule.batch_frames * (by_default ? CAP_FOR_DEFAULT_RULE : CAP_FOR_BATCHES);
    return rule;
}

char *rule_text(const stop_rule *rule, rs_arena *arena)
{
    const struct {
        const char *name;
        double value;
    } limits[] = {{"frames", rule->frames},
                  {"replications", rule->replications},
                  {"errors", rule->errors},
                  {"precision", rule->precision},
                  {"max_frames", rule->max_frames}};
    char *text = rs_arena_text(arena, "");
    for (size_t i = 0; text && i < RS_COUNT(limits); i++)
        if (!isnan(limits[i].value))
            text = rs_arena_format(arena, "%s%s%s=%.15g", text, *text ? " " : "", limits[i].name,
                                   limits[i].value);
    return text && *rule->subject ? rs_arena_format(arena, "%s of=%s", text, rule->subject) : text;
}

bool rule_is_fixed(const stop_rule *rule)
{
    return !is_adaptive(rule) &&
           (rule->batch_frames > 0 || (isnan(rule->frames) && isnan(rule->max_frames)));
}

bool rule_is_serial(const stop_rule *rule)
{
    return rule->batch_frames == 0 && !isnan(rule->frames);
}

static double frame_cap(const stop_rule *rule)
{
    return fmin(fmin(rule->frames, rule->max_frames), INFINITY);
}

double rule_end(const stop_rule *rule)
{
    return fmin(rule->replications,
                rule->batch_frames ? ceil(frame_cap(rule) / (double)rule->batch_frames) : INFINITY);
}

int64_t rule_frame_limit(const stop_rule *rule, int64_t replication, int64_t frames_before)
{
    if (rule->batch_frames == 0)
        return rule_is_serial(rule) ? (int64_t)rule->frames - frames_before : 0;
    const double batch = (double)rule->batch_frames;
    return (int64_t)fmin(batch, frame_cap(rule) - (double)replication * batch);
}

/* A rule gives the share of the way to its goal, at the receiver that is furthest from it.
 * Where there are code words, it is they that count. */
static double share_of_errors(const stop_rule *rule, const rs_tally *tally)
{
    if (isnan(rule->errors) || tally->receivers == 0)
        return 0;
    double fewest = INFINITY;
    for (size_t i = 0; i < tally->receivers; i++) {
        const size_t final = rs_tally_final_errors(tally, i);
        const rs_series *series = &tally->series[final];
        fewest = fmin(fewest, final == i ? series->error_frames : series->blocks.frames.e);
    }
    return fewest / rule->errors;
}

/* The width falls as the root of the effort. An estimate with no interval has not begun. */
static double share_of_width(const stop_rule *rule, rs_estimate estimate)
{
    const double ratio = rule->precision * estimate.value / ((estimate.high - estimate.low) / 2);
    return estimate.high == estimate.low ? INFINITY : isnan(ratio) ? 0 : ratio * ratio;
}

static double share_of_precision(const stop_rule *rule, const rs_tally *tally)
{
    if (isnan(rule->precision) || tally->receivers == 0)
        return 0;
    double share = tally->timed ? (double)tally->replications / MIN_TIMED_FOR_PRECISION
                                : (double)tally->frames / MIN_FRAMES_FOR_PRECISION;
    for (size_t i = 0; is_for_errors(rule) && i < tally->receivers; i++) {
        const size_t final = rs_tally_final_errors(tally, i);
        const bool of_bits = *rule->subject ? is_for(rule, "ber") : final == i;
        share = fmin(share, share_of_width(rule, of_bits ? rs_tally_ber(tally, final)
                                                         : rs_tally_bler(tally, final)));
    }
    for (size_t i = tally->receivers; i < tally->count; i++) {
        const rs_series *series = &tally->series[i];
        /* An event that may never happen holds the point up only if it was asked for by name. */
        if (series->key.kind == RS_SERIES_METRIC && rule->metrics >> series->key.subject & 1 &&
            (series->sums.frames.e != 0 || *rule->subject))
            share = fmin(share, share_of_width(rule, rs_tally_metric(tally, i)));
    }
    return share;
}

const char *rule_verdict(const stop_rule *rule, const rs_tally *tally, int64_t next)
{
    if (share_of_errors(rule, tally) >= 1)
        return "errors";
    if (share_of_precision(rule, tally) >= 1)
        return "precision";
    const double frames =
        rule->batch_frames ? (double)next * (double)rule->batch_frames : (double)tally->frames;
    if (frames >= frame_cap(rule))
        return frame_cap(rule) == rule->frames ? "frames" : "max_frames";
    if ((double)next >= rule->replications)
        return "replications";
    const bool stalled = tally->frames == 0 && tally->replications >= MAX_EMPTY_REPLICATIONS;
    return stalled && !rule_is_fixed(rule) ? "no_frames" : NULL;
}

double rule_forecast(const stop_rule *rule, const rs_tally *tally)
{
    if (rule_is_fixed(rule))
        return rule_end(rule);
    const double share = fmax(fmax(share_of_errors(rule, tally), share_of_precision(rule, tally)),
                              (double)tally->frames / frame_cap(rule));
    return fmin(rule_end(rule), (double)tally->replications / share);
}
