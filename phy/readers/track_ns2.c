/* ns-2 movement scripts: start positions, then `setdest` commands and jumps at given times. */
#include "phy/readers/track_file.h"

#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/bounds.h"
#include "phy/world/space.h"

typedef struct command {
    double time;  /* -1 for a start position */
    double to[3]; /* NaN for what stays as it is */
    double speed; /* NaN for a jump */
    size_t line;
} command;

typedef struct command_list {
    command *commands;
    size_t count, capacity;
} command_list;

static rs_status not_understood(const rs_track_file *file)
{
    return RS_FAIL_ROW(file->err, &file->rows,
                       "cannot read \"%.*s\"; expected $node_(N) set X_ VALUE, or $ns_ at TIME "
                       "\"$node_(N) setdest X Y SPEED\"",
                       RS_CELL_SHOWN(file->rows.line));
}

static rs_status read_coordinate(const rs_track_file *file, size_t cell, size_t axis, command *read)
{
    static const char *const names[] = {"x", "y", "z"};
    return rs_rows_number(&file->rows, file->rows.cells[cell], names[axis], -RS_MAX_COORDINATE_M,
                          RS_MAX_COORDINATE_M, &read->to[axis], file->err);
}

/* The cells are "$node_(N) ...". */
static rs_status read_command(rs_track_file *file, command *read, bool *wanted)
{
    const rs_text_cell *cells = file->rows.cells;
    const size_t count = file->rows.count;
    if (count < 3 || !rs_cell_starts(cells[0], "$node_(") || cells[0].end[-1] != ')')
        return not_understood(file);
    const rs_text_cell name = {cells[0].start + strlen("$node_("), cells[0].end - 1};
    RS_TRY(rs_track_file_node(file, name, wanted));
    const int axis = rs_cell_position(cells[2], "X_|Y_|Z_");
    if (count == 4 && rs_cell_is(cells[1], "set") && axis >= 0)
        return read_coordinate(file, 3, (size_t)axis, read);
    if (count == 3 && rs_cell_is(cells[1], "random-motion") && rs_cell_is(cells[2], "0"))
        return RS_OK;
    if ((count != 5 && count != 6) || !rs_cell_is(cells[1], "setdest"))
        return not_understood(file);
    read->time = fmax(read->time, 0);
    for (size_t i = 2; i + 1 < count; i++)
        RS_TRY(read_coordinate(file, i, i - 2, read));
    return rs_rows_number(&file->rows, cells[count - 1], "the speed", 0, RS_MAX_SPEED, &read->speed,
                          file->err);
}

/* Or else the cell's end. `marks` has \n, so that the search stops at the line's. */
static const char *first_of(rs_text_cell cell, const char *marks)
{
    const size_t before = strcspn(cell.start, marks);
    return cell.start + RS_MIN(before, rs_cell_length(cell));
}

/* Leaves the cells of the command that the line runs, now or at read->time. */
static rs_status read_schedule(rs_track_file *file, rs_text_cell line, command *read)
{
    rs_rows *rows = &file->rows;
    const char *open = first_of(line, "\"{\n");
    RS_TRY(rs_rows_cut(rows, (rs_text_cell){line.start, open}, file->err));
    if (open == line.end)
        return RS_OK;
    if (rows->count != 3 || !rs_cell_is(rows->cells[0], "$ns_|$ns") ||
        !rs_cell_is(rows->cells[1], "at") || open + 1 == line.end ||
        first_of((rs_text_cell){open + 1, line.end}, "\"}\n") != line.end - 1)
        return not_understood(file);
    RS_TRY(rs_rows_number(rows, rows->cells[2], "the time", 0, 1e12, &read->time, file->err));
    const rs_text_cell quoted = {open + 1, line.end - 1};
    return rs_rows_cut(rows, (rs_text_cell){quoted.start, first_of(quoted, ";\n")}, file->err);
}

static rs_status read_commands(rs_track_file *file, command_list *list)
{
    rs_rows *rows = &file->rows;
    while (rs_rows_next_line(rows)) {
        rs_text_cell line =
            rs_cell_trimmed((rs_text_cell){rows->line.start, first_of(rows->line, "#\n")});
        if (line.start == line.end || rs_rows_at_comment(rows) ||
            memmem(line.start, rs_cell_length(line), "god_", 4))
            continue;
        line = rs_cell_trimmed((rs_text_cell){line.start, line.end - (line.end[-1] == ';')});
        command read = {-1, {NAN, NAN, NAN}, NAN, rows->line_number};
        bool wanted = false;
        RS_TRY(read_schedule(file, line, &read));
        RS_TRY(read_command(file, &read, &wanted));
        if (wanted && !RS_RESERVE(list->commands, list->capacity, list->count + 1))
            return RS_OUT_OF_MEMORY(file->err);
        if (wanted)
            list->commands[list->count++] = read;
    }
    return rs_track_file_check_node(file);
}

static int compare_commands(const void *first, const void *second)
{
    const command *a = first, *b = second;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return (a->line > b->line) - (a->line < b->line);
}

/* The last fix is where the node is heading. A command that comes before it is reached ends that
 * move at the point the node has got to. */
static rs_status apply(rs_track_file *file, const command *next)
{
    rs_track *track = file->track;
    rs_fix *last = &track->fixes[track->count - 1];
    rs_fix here = {.time = next->time, .line = next->line};
    const double share =
        last->time > next->time ? (last->time - next->time) / (last->time - last[-1].time) : 0;
    for (int i = 0; i < 3; i++)
        here.at[i] = share > 0 ? last->at[i] + share * (last[-1].at[i] - last->at[i]) : last->at[i];
    track->count -= last->time >= next->time;
    RS_TRY(rs_track_file_add(file, here));

    rs_fix there = here;
    for (int i = 0; i < 3; i++)
        there.at[i] = isnan(next->to[i]) ? here.at[i] : next->to[i];
    const double length = rs_distance(here.at, there.at);
    if (length == 0 || next->speed == 0)
        return RS_OK;
    if (!isnan(next->speed))
        there.time += length / next->speed;
    return rs_track_file_add(file, there);
}

static rs_status follow(rs_track_file *file, command_list *list)
{
    if (list->count == 0)
        return RS_OK;
    qsort(list->commands, list->count, sizeof *list->commands, compare_commands);
    const command *next = list->commands, *end = next + list->count;
    rs_fix start = {.line = next->line};
    for (; next < end && next->time < 0; next++)
        for (int i = 0; i < 3; i++)
            start.at[i] = isnan(next->to[i]) ? start.at[i] : next->to[i];
    RS_TRY(rs_track_file_add(file, start));
    for (; next < end; next++)
        RS_TRY(apply(file, next));
    return RS_OK;
}

rs_status rs_track_read_ns2(rs_track_file *file)
{
    command_list list = {0};
    file->has_jumps = true;
    rs_status status = read_commands(file, &list);
    if (status == RS_OK)
        status = follow(file, &list);
    free(list.commands);
    return status;
}
