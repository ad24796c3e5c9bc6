/* What the readers of sound-speed profiles share with ssp_file.c, which calls them. */
#ifndef RS_PHY_READERS_SSP_FILE_H
#define RS_PHY_READERS_SSP_FILE_H

#include "core/text/labels.h"
#include "core/text/parts.h"
#include "phy/readers/readers.h"
#include "phy/readers/ssp_header.h"

typedef enum rs_cast_part { RS_CAST_APPARENT, RS_CAST_DOWN, RS_CAST_UP, RS_CAST_ALL } rs_cast_part;

typedef struct rs_ssp_file {
    const rs_text *text;
    rs_error *err;

    /* From the options. The numbers are NaN unless given. */
    rs_ssp_format format;
    const rs_value *cast;
    double latitude, salinity;
    rs_sheet_options table_options;
    rs_cast_part part;
    rs_parts casts; /* and those seen */

    rs_ssp *profile;
    size_t capacity;
    bool from_instrument; /* so spikes are to be expected, as long as they are the fewer */
    size_t spikes, spike_line;
    rs_ssp_row spike; /* the first */
} rs_ssp_file;

rs_status rs_ssp_file_add(rs_ssp_file *file, rs_ssp_row row, size_t line);

rs_status rs_ssp_read_env(rs_ssp_file *file);
rs_status rs_ssp_read_table(rs_ssp_file *file, const rs_value *options);

typedef struct rs_cast_row {
    double level; /* m or dbar, and never negative */
    size_t line;
    bool new_section, new_cast;
} rs_cast_row;

/* How the rows of a table fall into casts. Start with {0}. */
typedef struct rs_casts {
    /* The rows that have a depth or a pressure. */
    rs_cast_row *rows;
    size_t count, capacity;
    rs_labels labels;

    /* The columns whose cells, together, name a row's cast. With none, `new_cast` numbers them. */
    int columns[RS_MOST_LABELLED];
    int column_count;

    /* While the table is read again. */
    char name[RS_PART_NAME_BYTES]; /* of the current row's cast */
    rs_text_cell cells[RS_MOST_LABELLED];
    size_t next, number;
} rs_casts;

rs_status rs_casts_add(rs_casts *casts, const rs_sheet *table, double level, bool new_section,
                       rs_error *err);

/* `field` is that of the headings, such as "station", that are known to name casts. */
rs_status rs_casts_find(rs_casts *casts, const rs_sheet *table, int field, rs_error *err);

bool rs_casts_are_one(const rs_casts *casts);

/* Call it for each row in turn, after rs_casts_rewind. False if `name` is that of the row before.
 */
bool rs_casts_name(rs_casts *casts, const rs_sheet *table);
void rs_casts_rewind(rs_casts *casts);
void rs_casts_free(rs_casts *casts);

#endif
