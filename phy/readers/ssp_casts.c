/* Tells the casts in a table apart: by columns with known headings, by any other column that
 * changes where the probe starts again, or else by those fresh starts alone. */
#include "phy/readers/ssp_file.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"

rs_status rs_casts_add(rs_casts *casts, const rs_sheet *table, double level, bool new_section,
                       rs_error *err)
{
    if (!RS_RESERVE(casts->rows, casts->capacity, casts->count + 1))
        return RS_OUT_OF_MEMORY(err);
    casts->rows[casts->count++] =
        (rs_cast_row){fabs(level), table->rows.line_number, new_section, false};
    return rs_labels_add(&casts->labels, table, err);
}

/* Rows from one `new_cast` to the next. */
typedef struct stretch {
    double first, last, least, greatest, travel;
    size_t count, turns;
    double step; /* the last that was not 0 */
} stretch;

static void extend(stretch *rows, double level)
{
    if (rows->count++ == 0)
        rows->first = rows->last = rows->least = rows->greatest = level;
    rows->turns += (level - rows->last) * rows->step < 0;
    rows->step = level == rows->last ? rows->step : level - rows->last;
    rows->travel += fabs(level - rows->last);
    rows->last = level;
    rows->least = fmin(rows->least, level);
    rows->greatest = fmax(rows->greatest, level);
}

static double span_of(const stretch *rows)
{
    return rows->greatest - rows->least;
}

static bool starts_shallow(const stretch *rows)
{
    return 2 * rows->first <= rows->least + rows->greatest;
}

/* Both go the same way through the same water. A soak before a cast is short, and runs into it. */
static bool are_two_casts(const stretch *a, const stretch *b)
{
    const double shorter = fmin(span_of(a), span_of(b));
    const double shared = fmin(a->greatest, b->greatest) - fmax(a->least, b->least);
    const bool jump = fabs(b->first - a->last) > shorter / 2;
    return shorter > 0 && shared >= shorter / 2 && starts_shallow(a) == starts_shallow(b) &&
           (jump || (shorter > fmax(span_of(a), span_of(b)) / 4 && a->turns > 0));
}

/* Whether `new_cast` cuts the rows into casts, at four cuts in five or more. With `orderly`, they
 * may turn back only in small steps, unlike a table that was typed out of order. */
static bool cuts_into_casts(const rs_casts *casts, bool orderly)
{
    stretch all = {0}, before = {0}, rows = {0};
    size_t cuts = 0, good = 0;
    double longest = 0;
    for (size_t i = 0; i < casts->count; i++) {
        extend(&all, casts->rows[i].level);
        extend(&rows, casts->rows[i].level);
        if (i + 1 < casts->count && !casts->rows[i + 1].new_cast)
            continue;
        if (orderly &&
            ((rows.turns > 0 && 10 * rows.travel > span_of(&rows) * (double)rows.count) ||
             (rows.count < 3 && before.count > 0 && rows.first != before.first)))
            return false;
        cuts += before.count > 0;
        good += before.count > 0 && are_two_casts(&before, &rows);
        longest = fmax(longest, span_of(&rows));
        before = rows;
        rows = (stretch){0};
    }
    return cuts > 0 && 5 * good >= 4 * cuts && longest >= span_of(&all) / 2;
}

/* A jump from the end of a cast back to near its start, which is not one stray reading. */
static void cut_at_fresh_starts(rs_casts *casts)
{
    stretch rows = {0};
    for (size_t i = 0; i < casts->count; i++) {
        const double level = casts->rows[i].level, span = span_of(&rows);
        const double next = casts->rows[i + (i + 1 < casts->count)].level;
        const double way = rows.last > rows.first ? 1 : -1;
        const bool stray = rows.count > 10 && fabs(next - rows.last) < span / 10;
        casts->rows[i].new_cast = span > 0 && fabs(rows.last - rows.first) > 0.9 * span &&
                                  way * (level - rows.first) < span / 4 && !stray;
        if (casts->rows[i].new_cast)
            rows = (stretch){0};
        extend(&rows, level);
    }
}

/* A probe that was lowered again and again, each time through three quarters of the depths or
 * more, which a soak is not. Each cast starts at the top of the rise before it. */
static void cut_between_dives(rs_casts *casts)
{
    stretch all = {0};
    for (size_t i = 0; i < casts->count; i++) {
        extend(&all, casts->rows[i].level);
        casts->rows[i].new_cast = false;
    }
    const double span = span_of(&all);
    if (20 * all.travel > span * (double)casts->count)
        return;
    bool dived = false;
    size_t top = 0, rows_on_top = 0;
    for (size_t i = 0; i < casts->count; i++) {
        const double level = casts->rows[i].level;
        if (level < all.least + span / 4 && (rows_on_top++ == 0 || level <= casts->rows[top].level))
            top = i;
        if (level > all.greatest - span / 4 && rows_on_top > 0) {
            casts->rows[top].new_cast = dived && rows_on_top > 2 && i - top > 5;
            dived = true;
            rows_on_top = 0;
        }
    }
}

static void cut_by_lines(rs_casts *casts, const rs_sheet *table)
{
    for (size_t i = 0; i < casts->count; i++)
        casts->rows[i].new_cast = casts->rows[i].new_section;
    if (table->dialect->sections_are_casts || cuts_into_casts(casts, false))
        return;
    cut_at_fresh_starts(casts);
    if (!cuts_into_casts(casts, true))
        cut_between_dives(casts);
}

typedef struct search {
    rs_casts *casts;
    uint16_t *keys;  /* [row]: a hash of the columns chosen so far */
    uint32_t *slots; /* [label or key]; all 0 between uses */
} search;

static size_t count_values(const search *self, int which)
{
    const rs_labels *labels = &self->casts->labels;
    size_t values = 0;
    for (size_t i = 0; i < labels->rows; i++)
        values += self->slots[rs_label(labels, i, which)]++ == 0;
    for (size_t i = 0; i < labels->rows; i++)
        self->slots[rs_label(labels, i, which)] = 0;
    return values;
}

/* Whether the column differs between rows that the columns so far put in one cast. */
static bool says_more(const search *self, int which)
{
    const rs_labels *labels = &self->casts->labels;
    bool more = false;
    for (size_t i = 0; i < labels->rows; i++) {
        uint32_t *seen = &self->slots[self->keys[i]];
        more |= *seen && *seen != rs_label(labels, i, which) + 1U;
        *seen = rs_label(labels, i, which) + 1U;
    }
    for (size_t i = 0; i < labels->rows; i++)
        self->slots[self->keys[i]] = 0;
    return more;
}

/* In casts that were sorted by depth, most depths come once for each value of the column. */
static bool is_interleaved(const rs_casts *casts, int which, size_t values)
{
    size_t repeats = 0, streak = 1, longest = 1;
    for (size_t i = 1; i < casts->count; i++) {
        const bool repeat = casts->rows[i].level == casts->rows[i - 1].level;
        if (repeat && rs_label(&casts->labels, i, which) == rs_label(&casts->labels, i - 1, which))
            return false;
        repeats += repeat;
        streak = repeat ? streak + 1 : 1;
        longest = RS_MAX(longest, streak);
    }
    return !casts->labels.fractional[which] && 3 * repeats >= casts->count && values <= 2 * longest;
}

static bool behaves_as_casts(rs_casts *casts, int which, size_t values)
{
    for (size_t i = 1; i < casts->count; i++)
        casts->rows[i].new_cast =
            rs_label(&casts->labels, i, which) != rs_label(&casts->labels, i - 1, which);
    return 2 * values <= casts->count &&
           (cuts_into_casts(casts, false) || is_interleaved(casts, which, values));
}

static void consider(search *self, int which, bool named)
{
    rs_casts *casts = self->casts;
    const size_t values = count_values(self, which);
    if (values == casts->count || !says_more(self, which) ||
        !(named || behaves_as_casts(casts, which, values)))
        return;
    int place = casts->column_count++; /* names read in the order of the file's columns */
    for (; place > 0 && casts->columns[place - 1] > casts->labels.columns[which]; place--)
        casts->columns[place] = casts->columns[place - 1];
    casts->columns[place] = casts->labels.columns[which];
    for (size_t i = 0; i < casts->count; i++)
        self->keys[i] = (uint16_t)(self->keys[i] * 31421U + rs_label(&casts->labels, i, which));
}

rs_status rs_casts_find(rs_casts *casts, const rs_sheet *table, int field, rs_error *err)
{
    assert(casts->labels.rows == casts->count);
    search self = {casts, calloc(casts->count + 1, sizeof *self.keys),
                   calloc(RS_LABEL_VALUES, sizeof *self.slots)};
    const bool room = self.keys && self.slots;
    /* The best heading first, then the other known ones, then the rest. */
    for (int round = 0; round < 3 && room; round++)
        for (int which = 0; which < casts->labels.count; which++) {
            const int column = casts->labels.columns[which];
            const bool named = table->columns[column].field == field;
            if (round == (column == table->found[field].column ? 0 : named ? 1 : 2))
                consider(&self, which, named);
        }
    free(self.keys);
    free(self.slots);
    if (casts->column_count == 0)
        cut_by_lines(casts, table);
    return room ? RS_OK : RS_OUT_OF_MEMORY(err);
}

bool rs_casts_are_one(const rs_casts *casts)
{
    for (size_t i = 0; i < casts->count; i++)
        if (casts->rows[i].new_cast)
            return false;
    return casts->column_count == 0;
}

void rs_casts_rewind(rs_casts *casts)
{
    casts->next = 0;
    casts->number = 1;
    casts->name[0] = '\0';
    for (int i = 0; i < casts->column_count; i++)
        casts->cells[i] = rs_cell_of("");
}

bool rs_casts_name(rs_casts *casts, const rs_sheet *table)
{
    const size_t before = casts->number;
    while (casts->next < casts->count && casts->rows[casts->next].line <= table->rows.line_number)
        casts->number += casts->rows[casts->next++].new_cast;
    if (casts->column_count == 0 && casts->name[0] && casts->number == before)
        return false;
    casts->name[0] = '\0';
    if (casts->column_count == 0)
        rs_append(casts->name, sizeof casts->name, "%zu", casts->number);
    for (int i = 0; i < casts->column_count; i++) {
        const rs_text_cell cell = rs_sheet_cell(table, casts->columns[i]);
        if (cell.start < cell.end) /* ODV names a station in its first row only */
            casts->cells[i] = cell;
        rs_append(casts->name, sizeof casts->name, "%s%.*s", i ? "/" : "",
                  RS_CELL_SHOWN(casts->cells[i]));
    }
    return true;
}

void rs_casts_free(rs_casts *casts)
{
    free(casts->rows);
    rs_labels_free(&casts->labels);
}
