/* relaysim plot */
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "core/array.h"
#include "core/bounds.h"
#include "core/suggest.h"
#include "core/trace/file.h"
#include "core/units.h"
#include "tools/analysis/kinds.h"
#include "tools/analysis/render.h"
#include "tools/arguments.h"
#include "tools/commands.h"

static const char usage[] =
    "usage: relaysim plot TRACE.db... KIND [-o FILE] [OPTIONS]\n\n"
    "Draws one or more traces with gnuplot. KIND is one of:\n\n"
    "  ber       error rate with 95 % intervals, and the schemes' theory dashed; or --y bler\n"
    "  wer       the same for code words, of a code with no flow; or --y coded_ber\n"
    "  goodput   delivered bits a second, over all flows\n"
    "  metric    any quantity named by --y; without --y it lists them\n"
    "  latency   the distribution of the latency of delivered packets\n"
    "  timeline  who sends and listens when; needs --trace blocks\n"
    "  map       positions and tracks; needs --trace frames. --y z looks from the side\n"
    "  response  a link's impulse response against time; needs --trace blocks\n\n"
    "  -o, --output FILE      .svg, .png, .pdf, or .gp for the gnuplot script with its data;\n"
    "                         without it, the plot is drawn in the terminal\n"
    "  --x KEY                the swept parameter along the x axis, or 'position'; every other\n"
    "                         swept parameter gives a curve for each of its values. To compare\n"
    "                         schemes fairly: total_ebn0_db or bits_per_sample\n"
    "  --y NAME               the quantity\n"
    "  --only KEY=A,B         only the points with one of these values\n"
    "  --point N              only this point_id; timeline, map and response take the first\n"
    "  --replication N        for those three (default: the first)\n"
    "  --receiver NODE        only what this node receives (default: all, taken together)\n"
    "  --sender NODE          with --receiver, the link of a response (default: the first)\n"
    "  --separate             a curve for each receiver or flow\n"
    "  --legend KEY,KEY       name only these parameters in the legend\n"
    "  --theory NAME,NAME     draw only these closed forms, or 'none'\n"
    "  --title TEXT, --x-label TEXT, --y-label TEXT\n"
    "  --x-range FROM:TO, --y-range FROM:TO\n"
    "  --x-scale linear|log, --y-scale linear|log\n\n"
    "  relaysim plot trace.db ber --x snr_db -o ber.pdf\n";

enum {
    X = FIRST_LONG_OPTION,
    Y,
    X_LABEL,
    Y_LABEL,
    X_RANGE,
    Y_RANGE,
    X_SCALE,
    Y_SCALE,
    TITLE,
    ONLY,
    POINT,
    REPLICATION,
    RECEIVER,
    SENDER,
    SEPARATE,
    LEGEND,
    THEORY,
};

static const struct option options[] = {
    {"output", required_argument, NULL, 'o'},
    {"x", required_argument, NULL, X},
    {"y", required_argument, NULL, Y},
    {"x-label", required_argument, NULL, X_LABEL},
    {"y-label", required_argument, NULL, Y_LABEL},
    {"x-range", required_argument, NULL, X_RANGE},
    {"y-range", required_argument, NULL, Y_RANGE},
    {"x-scale", required_argument, NULL, X_SCALE},
    {"y-scale", required_argument, NULL, Y_SCALE},
    {"title", required_argument, NULL, TITLE},
    {"only", required_argument, NULL, ONLY},
    {"point", required_argument, NULL, POINT},
    {"replication", required_argument, NULL, REPLICATION},
    {"receiver", required_argument, NULL, RECEIVER},
    {"sender", required_argument, NULL, SENDER},
    {"separate", no_argument, NULL, SEPARATE},
    {"legend", required_argument, NULL, LEGEND},
    {"theory", required_argument, NULL, THEORY},
    {0},
};

typedef struct session {
    plot_request request;
    const char *output, *title;
    plot_trace *traces;
    figure plot;
} session;

static rs_status read_range(const char *text, axis_request *asked, rs_error *err)
{
    const char *end;
    asked->limited = rs_parse_number(text, &asked->min, &end) && *end == ':' &&
                     rs_parse_number(end + 1, &asked->max, &end) && !*end &&
                     asked->min < asked->max;
    return asked->limited
               ? RS_OK
               : RS_FAIL(err, RS_EINPUT, "the range is \"%s\"; expected FROM:TO, the smaller first",
                         text);
}

static rs_status read_scale(const char *text, axis_request *asked, rs_error *err)
{
    asked->scale = strcasecmp(text, "log") == 0 ? SCALE_LOG : SCALE_LINEAR;
    if (asked->scale == SCALE_LINEAR && strcasecmp(text, "linear") != 0)
        return RS_FAIL(err, RS_EINPUT, "the scale is \"%s\"; expected linear or log", text);
    return RS_OK;
}

static rs_status add_filter(session *self, const char *text, rs_error *err)
{
    const char *equals = strchr(text, '=');
    if (!equals)
        return RS_FAIL(err, RS_EINPUT, "--only is \"%s\"; expected KEY=VALUE", text);
    rs_arena *arena = &self->plot.arena;
    const char *key = rs_arena_format(arena, "%.*s", (int)(equals - text), text);
    const rs_value wanted = {.type = RS_VALUE_TEXT, .place = "--only", .text = equals + 1};
    return key ? rs_value_set(&self->request.only, key, &wanted, arena, err)
               : RS_OUT_OF_MEMORY(err);
}

static const char **text_of_option(session *self, int option)
{
    plot_request *request = &self->request;
    const struct {
        int option;
        const char **text;
    } texts[] = {
        {X, &request->x.quantity},    {Y, &request->y.quantity},      {X_LABEL, &request->x.label},
        {Y_LABEL, &request->y.label}, {TITLE, &self->title},          {LEGEND, &request->legend},
        {THEORY, &request->theory},   {RECEIVER, &request->receiver}, {SENDER, &request->sender}};
    for (size_t i = 0; i < RS_COUNT(texts); i++)
        if (texts[i].option == option)
            return texts[i].text;
    return &self->output;
}

static rs_status take_option(void *context, int option, const char *value, rs_error *err)
{
    session *self = context;
    plot_request *request = &self->request;
    switch (option) {
    case X_RANGE:
    case Y_RANGE:
        return read_range(value, option == X_RANGE ? &request->x : &request->y, err);
    case X_SCALE:
    case Y_SCALE:
        return read_scale(value, option == X_SCALE ? &request->x : &request->y, err);
    case ONLY:
        return add_filter(self, value, err);
    case POINT:
        return read_count("--point", value, 1, RS_MAX_COUNT, &request->point, err);
    case REPLICATION:
        request->replication_given = true;
        return read_count("--replication", value, 0, RS_MAX_COUNT, &request->replication, err);
    case SEPARATE:
        request->separate = true;
        return RS_OK;
    default:
        *text_of_option(self, option) = value;
        return RS_OK;
    }
}

static rs_status find_kind(const char *name, plot_kind **draw, rs_error *err)
{
    static const struct {
        const char *name;
        plot_kind *draw;
    } kinds[] = {{"ber", plot_ber},       {"wer", plot_wer},          {"goodput", plot_goodput},
                 {"metric", plot_metric}, {"latency", plot_latency},  {"timeline", plot_timeline},
                 {"map", plot_map},       {"response", plot_response}};
    rs_suggestion suggestion = {.typed = name};
    for (size_t i = 0; i < RS_COUNT(kinds); i++) {
        *draw = kinds[i].draw;
        if (strcasecmp(name, kinds[i].name) == 0)
            return RS_OK;
        rs_suggest(&suggestion, kinds[i].name);
    }
    return USAGE_ERROR(err, "plot", "there is no kind of plot '%s'; the nearest is '%s'", name,
                       suggestion.nearest);
}

static canvas terminal_canvas(void)
{
    struct winsize size;
    const bool known = ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0;
    const char *terminal = getenv("TERM");
    return (canvas){PICTURE_TEXT, known ? RS_MIN(RS_MAX(size.ws_col - 1, 60), 140) : 79,
                    known ? RS_MIN(RS_MAX(size.ws_row - 8, 20), 36) : 26,
                    known && !getenv("NO_COLOR") && terminal && strcmp(terminal, "dumb") != 0};
}

static rs_status choose_canvas(const char *output, canvas *target, rs_error *err)
{
    static const char *const endings[] = {[PICTURE_SVG] = ".svg",
                                          [PICTURE_PNG] = ".png",
                                          [PICTURE_PDF] = ".pdf",
                                          [PICTURE_SCRIPT] = ".gp"};
    if (!output) {
        *target = terminal_canvas();
        return RS_OK;
    }
    const char *ending = strrchr(output, '.');
    for (size_t i = 0; ending && i < RS_COUNT(endings); i++)
        if (strcasecmp(ending, endings[i]) == 0) {
            *target = (canvas){.format = (picture_format)i};
            return RS_OK;
        }
    return RS_FAIL(err, RS_EINPUT, "%s: a plot's name must end in .svg, .png, .pdf or .gp", output);
}

static rs_status adjust_axis(axis *scale, const axis_request *asked, rs_error *err)
{
    scale->label = asked->label ? asked->label : scale->label;
    if (!asked->limited || scale->fixed)
        return RS_OK;
    if (scale->log && asked->min <= 0)
        return RS_FAIL(err, RS_EINPUT, "the range of a logarithmic axis must lie above 0");
    scale->min = asked->min;
    scale->max = asked->max;
    return RS_OK;
}

static void print_trimmed(char *text)
{
    for (char *line; (line = strsep(&text, "\n"));) {
        size_t length = strlen(line);
        while (length > 0 && line[length - 1] == ' ')
            length--;
        if (length > 0)
            printf("%.*s\n", (int)length, line);
    }
}

static rs_status open_traces(session *self, char **paths, size_t count, rs_error *err)
{
    self->request.traces = self->traces = RS_NEW(&self->plot.arena, plot_trace, count);
    if (!self->traces)
        return RS_OUT_OF_MEMORY(err);
    for (size_t i = 0; i < count; i++, self->request.trace_count++) {
        self->traces[i].path = paths[i];
        RS_TRY(rs_trace_read(paths[i], &self->traces[i].db, err));
    }
    return RS_OK;
}

static rs_status run(session *self, int argc, char **argv, rs_error *err)
{
    operands rest;
    RS_TRY(arguments_read(argc, argv, &(argument_syntax){usage, options, take_option}, self, &rest,
                          err));
    if (rest.helped)
        return RS_OK;
    if (rest.count < 2)
        return USAGE_ERROR(err, "plot", "expected a trace and a kind of plot, such as ber");
    plot_kind *draw;
    canvas target;
    RS_TRY(find_kind(rest.words[rest.count - 1], &draw, err));
    RS_TRY(choose_canvas(self->output, &target, err));
    RS_TRY(open_traces(self, rest.words, rest.count - 1, err));

    figure *plot = &self->plot;
    RS_TRY(draw(&self->request, plot, err));
    plot->title = self->title ? self->title : plot->title;
    RS_TRY(adjust_axis(&plot->x, &self->request.x, err));
    RS_TRY(adjust_axis(&plot->y, &self->request.y, err));
    document picture;
    RS_TRY(render(plot, &target, &picture, err));
    const rs_status status = self->output ? document_save(&picture, self->output, err) : RS_OK;
    if (!self->output)
        print_trimmed(picture.bytes);
    free(picture.bytes);
    if (status == RS_OK && plot->caveat)
        fprintf(stderr, "Note: %s\n", plot->caveat);
    return status;
}

int command_plot(int argc, char **argv)
{
    session self = {.plot = figure_empty()};
    rs_error err;
    const rs_status status = run(&self, argc, argv, &err);
    for (size_t i = 0; i < self.request.trace_count; i++)
        sqlite3_close(self.traces[i].db);
    figure_free(&self.plot);
    return status == RS_OK ? EXIT_DONE : report_error(&err);
}
