/* What ssp_table.c shares with ssp_first_pass.c, which makes its first pass. */
#ifndef RS_PHY_READERS_SSP_TABLE_H
#define RS_PHY_READERS_SSP_TABLE_H

#include "phy/readers/ssp_file.h"

enum { DEPTH, SPEED, Z, PRESSURE, TEMPERATURE, SALINITY, CONDUCTIVITY, CAST, SEABED };

/* What the first pass saw. */
typedef struct evidence {
    size_t depth_steps, pressure_steps;
    double last_depth, last_pressure;
    bool below_probe, above_probe; /* a depth is well beyond, or short of, its pressure */
    double least_pressure, most_conductivity;
    bool atmosphere_in_air; /* a row in air has about one atmosphere */
} evidence;

typedef struct ssp_table {
    rs_ssp_file *file;
    rs_ssp_header header;
    rs_sheet_format format;
    rs_sheet table;
    rs_casts casts;
    evidence seen;
    double air_pressure; /* dbar, that the column includes */
    int latitude_column; /* -1 if none is used */
} ssp_table;

static inline int level_field(const rs_sheet *table)
{
    return rs_sheet_has(table, DEPTH) ? DEPTH : rs_sheet_has(table, Z) ? Z : PRESSURE;
}

/* Gathers the rows for `casts`, and settles what the depth, pressure and conductivity mean. */
rs_status rs_ssp_table_first_pass(ssp_table *self);

#endif
