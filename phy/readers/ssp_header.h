/* The headers that instruments write above a cast. */
#ifndef RS_PHY_READERS_SSP_HEADER_H
#define RS_PHY_READERS_SSP_HEADER_H

#include "core/text/dialect.h"
#include "core/text/rows.h"

typedef enum rs_ssp_format {
    RS_SSP_AUTO,
    RS_SSP_CSV,
    RS_SSP_CASTAWAY,
    RS_SSP_SEABIRD,
    RS_SSP_VALEPORT,
    RS_SSP_ASVP,
    RS_SSP_SIPPICAN,
    RS_SSP_ENV,
} rs_ssp_format;
#define RS_SSP_FORMAT_NAMES "auto|csv|castaway|cnv|valeport|asvp|edf|env"

typedef struct rs_ssp_header {
    const rs_dialect *dialect; /* NULL if the table must tell */
    bool more_cells;
    bool third_unknown;  /* a Valeport miniCTD's conductivity or salinity */
    char headings[4096]; /* between commas; empty if the table has its own, or none */
    size_t lines, width; /* as in rs_sheet_format */
    double latitude;     /* degrees; NaN if not stated */
    double bad_flag;     /* stands for a missing value; 0 if there is none */
} rs_ssp_header;

rs_status rs_ssp_header_read(const rs_text *text, rs_ssp_format format, rs_ssp_header *header,
                             rs_error *err);

#endif
