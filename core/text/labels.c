#include "core/text/labels.h"

#include <math.h>
#include <stdlib.h>

#include "core/array.h"
#include "core/hash.h"

rs_labels rs_labels_start(const rs_sheet *table)
{
    rs_labels labels = {0};
    for (int known = 1; known >= 0; known--)
        for (size_t c = 0; c < table->column_count && labels.count < RS_MOST_LABELLED; c++) {
            const rs_sheet_column *column = &table->columns[c];
            if (known ? column->field >= 0 &&
                            table->format->fields[column->field].measure == RS_MEASURE_TEXT
                      : column->field < 0 && rs_cell_length(column->heading) > 0)
                labels.columns[labels.count++] = (int)c;
        }
    return labels;
}

void rs_labels_free(rs_labels *labels)
{
    free(labels->labels);
    *labels = (rs_labels){0};
}

static uint16_t hash(rs_text_cell cell)
{
    const uint64_t sum = rs_hash_bytes(RS_HASH_START, cell.start, (size_t)(cell.end - cell.start));
    return (uint16_t)(sum ^ sum >> 32);
}

rs_status rs_labels_add(rs_labels *labels, const rs_sheet *table, rs_error *err)
{
    const size_t row = labels->rows++, count = (size_t)labels->count;
    if (!RS_RESERVE(labels->labels, labels->capacity, labels->rows * count))
        return RS_OUT_OF_MEMORY(err);
    for (int i = 0; i < labels->count; i++) {
        const rs_text_cell cell = rs_sheet_cell(table, labels->columns[i]);
        labels->labels[row * count + (size_t)i] =
            row > 0 && cell.start == cell.end ? rs_label(labels, row - 1, i) : hash(cell);
        double number;
        if (!labels->fractional[i] && rs_cell_has_either(cell, '.', ','))
            labels->fractional[i] =
                rs_cell_number(cell, table->decimal, &number) && number != floor(number);
    }
    return RS_OK;
}
