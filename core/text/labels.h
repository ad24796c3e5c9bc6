/* The columns of a table that hold no measured field. One may say which vehicle or cast a row
 * belongs to, so each of their cells is kept as a label that is equal for equal text. */
#ifndef RS_CORE_TEXT_LABELS_H
#define RS_CORE_TEXT_LABELS_H

#include "core/text/table.h"

enum { RS_MOST_LABELLED = 32, RS_LABEL_VALUES = 1 << 16 };

typedef struct rs_labels {
    int count;
    int columns[RS_MOST_LABELLED];
    bool fractional[RS_MOST_LABELLED]; /* has a number like 2.5, as measurements do */
    uint16_t *labels;                  /* [rows][count] */
    size_t rows, capacity;
} rs_labels;

rs_labels rs_labels_start(const rs_sheet *table);
void rs_labels_free(rs_labels *labels);

/* Adds the table's current row. An empty cell repeats the one above it. */
rs_status rs_labels_add(rs_labels *labels, const rs_sheet *table, rs_error *err);

static inline uint16_t rs_label(const rs_labels *labels, size_t row, int which)
{
    return labels->labels[row * (size_t)labels->count + (size_t)which];
}

#endif
