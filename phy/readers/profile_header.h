/* The headers that instruments write above a cast. */
#ifndef RS_PHY_READERS_PROFILE_HEADER_H
#define RS_PHY_READERS_PROFILE_HEADER_H

#include "core/text/dialect.h"
#include "core/text/rows.h"

typedef enum rs_cast_format {
    RS_CAST_AUTO,
    RS_CAST_CSV,
    RS_CAST_CASTAWAY,
    RS_CAST_SEABIRD,
    RS_CAST_VALEPORT,
    RS_CAST_ASVP,
    RS_CAST_SIPPICAN,
    RS_CAST_ENV,
} rs_cast_format;
#define RS_CAST_FORMAT_NAMES "auto|csv|castaway|cnv|valeport|asvp|edf|env"

typedef struct rs_cast_header {
    const rs_dialect *dialect; /* NULL if the table must tell */
    bool more_cells;
    bool third_unknown;  /* a Valeport miniCTD's conductivity or salinity */
    char headings[4096]; /* between commas; empty if the table has its own, or none */
    size_t lines, width; /* as in rs_sheet_format */
    double latitude;     /* degrees; NaN if not stated */
    double bad_flag;     /* stands for a missing value; 0 if there is none */
} rs_cast_header;

rs_status rs_cast_header_read(const rs_text *text, rs_cast_format format, rs_cast_header *header,
                              rs_error *err);

#endif
