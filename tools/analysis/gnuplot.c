#include "tools/analysis/gnuplot.h"

#include <math.h>
#include <string.h>

#include "core/array.h"

/* In points. The legend makes the picture larger, so the axes keep their size. */
enum { WIDTH = 432, HEIGHT = 296, LINE_HEIGHT = 13, LEGEND_CHARACTERS = 72, SAMPLE_CHARACTERS = 7 };

/* Okabe and Ito's colours, which people with any colour blindness can tell apart, less their
 * yellow, which is faint on white. The marks differ too, and are full and hollow by turns, so that
 * one shows through the next. */
static const char *const colours[] = {"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                                      "#E69F00", "#56B4E9", "#000000"};
static const int marks[] = {7, 4, 9, 12, 5, 6, 13, 8, 3};
static const char *const dashes[] = {"(8,5)", "(2,4)", "(10,4,2,4)", "(16,6)", "(10,4,2,4,2,4)"};
enum { MARK_BOUND = 10, MARK_DOT = 7, MARK_RING = 6 };

/* Whatever gnuplot could take for syntax, such as a backtick, is written as an octal escape. Some
 * texts are also formats, in which % must be doubled. */
static void write_quoted(const char *text, bool is_format, FILE *to)
{
    putc('"', to);
    for (const unsigned char *c = (const unsigned char *)text; *c; c++)
        if (*c < ' ' || *c == 0x7F)
            putc(' ', to);
        else if (*c == '\\') /* some terminals read what follows one */
            fputs("\u2216", to);
        else if (strchr("`\"'@#$;", *c))
            fprintf(to, "\\%s%03o", *c < 0100 ? "0" : "", *c); /* after a 0 it reads 3 digits */
        else if (*c == '%' && is_format)
            fputs("%%", to);
        else
            putc(*c, to);
    putc('"', to);
}

static void set_text(const char *what, const char *text, FILE *to)
{
    fprintf(to, "set %s ", what);
    write_quoted(text, false, to);
    fputs(" noenhanced\n", to);
}

typedef struct legend_size {
    int rows, characters; /* the second, across one entry */
} legend_size;

static legend_size measure_legend(const figure *plot, int room)
{
    int entries = 0, longest = 0;
    for (const series *line = plot->first; line; line = line->next)
        if (line->label) {
            entries++;
            longest = RS_MAX(longest, (int)strnlen(line->label, 3 * LEGEND_CHARACTERS));
        }
    const int side_by_side = RS_MAX(1, room / (longest + SAMPLE_CHARACTERS));
    return (legend_size){(entries + side_by_side - 1) / side_by_side, longest + SAMPLE_CHARACTERS};
}

static void set_terminal(const figure *plot, const canvas *target, FILE *to)
{
    const bool text = target->format == PICTURE_TEXT;
    const legend_size legend =
        measure_legend(plot, text ? target->columns - 12 : LEGEND_CHARACTERS);
    const int rows = legend.rows;
    const int width = WIDTH * RS_MAX(legend.characters, LEGEND_CHARACTERS) / LEGEND_CHARACTERS;
    const int lines = rows + (plot->title ? 2 : 0), height = HEIGHT + LINE_HEIGHT * lines;
    if (target->format == PICTURE_SVG)
        fprintf(to,
                "set terminal svg size %g,%g font 'Helvetica,Arial,sans-serif,15' linewidth 1.3 "
                "background 'white'\n",
                1.6 * width, 1.6 * height);
    else if (target->format == PICTURE_PNG)
        fprintf(to,
                "set terminal pngcairo size %d,%d font 'Helvetica,10' fontscale 2.1 linewidth 2.4 "
                "dashlength 1.2 pointscale 2.8\n",
                3 * width, 3 * height);
    else if (target->format == PICTURE_PDF)
        fprintf(to, "set terminal pdfcairo size %gin,%gin font 'Helvetica,14'\n", width / 72.0,
                height / 72.0);
    else if (text)
        fprintf(to, "set terminal dumb nofeed size %d,%d %s\nset tics nomirror scale 0.5\n",
                RS_MAX(target->columns, legend.characters + 4), target->rows + lines,
                target->coloured ? "ansirgb" : "mono");
    if (!text)
        fprintf(to,
                "set grid back linetype 1 linewidth 0.5 linecolor '#DDDDDD'\n"
                "set errorbars 0.6\nset format xy '%%h'\nset bmargin %g\n",
                4 + (rows ? 0.6 + rows : 0));
    fprintf(to, "set key bmargin center vertical maxrows %d Left reverse samplen 2.5 noenhanced\n",
            RS_MAX(rows, 1));
}

static void set_axis(char name, const axis *scale, bool text, FILE *to)
{
    set_text(name == 'x' ? "xlabel" : "ylabel", scale->label, to);
    if (scale->log)
        fprintf(to, "set logscale %c\n", name);
    if (scale->log && !(scale->max < 30 * scale->min))
        fprintf(to, "set %ctics 10\nset format %c '%s'\n", name, name, text ? "%.0e" : "10^{%L}");
    fprintf(to, isnan(scale->min) ? "set %crange [*:" : "set %crange [%.12g:", name, scale->min);
    fprintf(to, isnan(scale->max) ? "*]\n" : "%.12g]\n", scale->max);
    if (!scale->names)
        return;
    fprintf(to, "set %ctics noenhanced (", name);
    for (size_t i = 0; i < scale->name_count; i++) {
        fputs(i ? ", " : "", to);
        write_quoted(scale->names[i], true, to);
        fprintf(to, " %zu", i);
    }
    fputs(")\n", to);
}

static void write_data(const figure *plot, const series *line, int number, FILE *to)
{
    fprintf(to, "$series%d << END\n", number);
    for (const datum *at = line->data; at < line->data + line->count; at++) {
        if (isnan(at->x)) {
            putc('\n', to);
            continue;
        }
        fprintf(to, "%.12g %.12g", at->x, at->y);
        if (line->style == STYLE_MEASURED || line->style == STYLE_APART) {
            /* An interval that reaches 0 runs off the foot of a logarithmic axis. */
            const double low = isfinite(at->low) ? at->low : at->y;
            fprintf(to, " %.6g %.6g", plot->y.log && low <= 0 ? at->y * 1e-30 : low,
                    isfinite(at->high) ? at->high : at->y);
        }
        putc('\n', to);
    }
    fputs("END\n", to);
}

static void write_style(const series *line, bool text, FILE *to)
{
    const size_t index = (size_t)RS_MAX(line->colour, 0);
    const int mark = text ? (int)index + 1 : marks[index % RS_COUNT(marks)];
    switch (line->style) {
    case STYLE_MEASURED:
        fprintf(to, "%s linewidth 1.3 pointtype %d pointsize %s",
                text ? "linespoints" : "yerrorlines", mark, index % 2 ? "0.85" : "0.6");
        break;
    case STYLE_APART:
        fprintf(to, "%s linewidth 1.3 pointtype %d pointsize 0.7", text ? "points" : "yerrorbars",
                mark);
        break;
    case STYLE_BOUND:
        fprintf(to, text ? "points pointtype 'v'" : "points pointtype %d pointsize 0.9",
                MARK_BOUND);
        break;
    case STYLE_THEORY:
        fprintf(to, text ? "dots" : "lines linewidth 1.2 dashtype %s",
                dashes[(size_t)line->dashes % RS_COUNT(dashes)]);
        break;
    case STYLE_THEORY_MARK:
        fprintf(to, "points pointtype %d pointsize 1.2", 1 + line->dashes % 3);
        break;
    case STYLE_STEPS:
    case STYLE_LINE:
        fprintf(to, "%s linewidth 1.6", line->style == STYLE_STEPS ? "steps" : "lines");
        if (index >= RS_COUNT(colours)) /* the colours have come round again */
            fprintf(to, " dashtype %s", dashes[(index / RS_COUNT(colours) - 1) % RS_COUNT(dashes)]);
        break;
    case STYLE_FAINT_LINE:
        fputs(text ? "lines linetype 0" : "lines linewidth 0.5", to);
        break;
    case STYLE_DOT:
    case STYLE_RING:
        if (text)
            fprintf(to, "points pointtype '%c'", line->style == STYLE_DOT ? '@' : 'o');
        else
            fprintf(to, "points pointtype %d", line->style == STYLE_DOT ? MARK_DOT : MARK_RING);
        break;
    case STYLE_BAR:
        fputs(text ? "lines linetype 1" : "filledcurves closed fillstyle solid 1 noborder", to);
        break;
    case STYLE_BAND:
        fputs(text ? "lines linetype 0"
                   : "filledcurves closed fillstyle transparent solid 0.2 noborder",
              to);
        break;
    case STYLE_PALE_BAR:
        fputs(text ? "lines linetype -1" : "filledcurves closed fillstyle solid 0.45 noborder", to);
        break;
    }
}

static void write_colour(const series *line, bool text, FILE *to)
{
    const size_t index = (size_t)RS_MAX(line->colour, 0);
    const bool neutral = line->colour == COLOUR_NEUTRAL;
    const char *colour = neutral ? "#555555" : colours[index % RS_COUNT(colours)];
    const bool black = strcmp(colour, "#000000") == 0; /* as a terminal's background may be */
    fprintf(to, " linecolor '%s'", text && (neutral || black) ? "#999999" : colour);
}

/* A bound's mark stands below every result, since at its own height it would pass for one. */
static void write_bound(const figure *plot, const series *line, int number, bool text, FILE *to)
{
    const axis *y = &plot->y;
    const double lift = y->log ? pow(y->max / y->min, text ? 0.04 : 0.015) : 1; /* off the border */
    const double foot = isnan(y->min) ? 0 : y->min * lift;
    if (!text) {
        fprintf(to, "$series%d using 1:2:(0):(%.6g-$2) with vectors nohead linewidth 0.5", number,
                foot);
        write_colour(line, text, to);
        fputs(" notitle, \\\n     ", to);
    }
    fprintf(to, "$series%d using 1:(%.6g) with ", number, foot);
}

static void write_plot_command(const figure *plot, bool text, FILE *to)
{
    const char *separator = "plot ";
    int number = 1;
    for (const series *line = plot->first; line; line = line->next, number++) {
        if (line->count == 0 && !line->label)
            continue;
        fputs(separator, to);
        separator = ", \\\n     ";
        if (line->count && line->style == STYLE_BOUND)
            write_bound(plot, line, number, text, to);
        else
            fprintf(to, line->count ? "$series%d with " : "keyentry with ", number);
        write_style(line, text, to);
        write_colour(line, text, to);
        fputs(line->label ? " title " : " notitle", to);
        if (line->label)
            write_quoted(line->label, false, to);
    }
    putc('\n', to);
}

void gnuplot_write_script(const figure *plot, const canvas *target, FILE *to)
{
    const bool text = target->format == PICTURE_TEXT;
    fputs("set encoding utf8\n", to);
    set_terminal(plot, target, to);
    if (plot->title)
        set_text("title", plot->title, to);
    set_axis('x', &plot->x, text, to);
    set_axis('y', &plot->y, text, to);
    if (plot->equal_scales && !text)
        fputs("set size ratio -1\n", to);
    for (const caption *note = plot->captions; note; note = note->next) {
        fputs("set label ", to);
        write_quoted(note->text, false, to);
        fprintf(to, " at %.12g,%.12g center offset 0,1 front noenhanced\n", note->x, note->y);
    }
    int number = 1;
    for (const series *line = plot->first; line; line = line->next, number++)
        if (line->count > 0)
            write_data(plot, line, number, to);
    write_plot_command(plot, text, to);
}
