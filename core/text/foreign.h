/* Names the formats that people have at hand and that a reader cannot take, and says what to do. */
#ifndef RS_CORE_TEXT_FOREIGN_H
#define RS_CORE_TEXT_FOREIGN_H

#include "core/text/text.h"

/* For binary formats. The message names no file. */
rs_status rs_refuse_foreign_bytes(const void *bytes, size_t size, rs_error *err);

typedef enum rs_text_kind {
    RS_TEXT_OTHER,
    RS_TEXT_GPX,
    RS_TEXT_NMEA,
    RS_TEXT_BELLHOP_ENV,
    RS_TEXT_BELLHOP_ARRIVALS,
    RS_TEXT_KML,
    RS_TEXT_SUMO_FCD,
    RS_TEXT_GEOJSON,
    RS_TEXT_JSON,
    RS_TEXT_CDL,
    RS_TEXT_RAW_AIS,
    RS_TEXT_SEABIRD_HEX,
    RS_TEXT_BELLHOP_RAYS,
    RS_TEXT_BELLHOP_BOUNDARY,
    RS_TEXT_BELLHOP_SSP,
    RS_TEXT_BELLHOP_PRINT,
} rs_text_kind;

rs_text_kind rs_text_kind_of(const rs_text *text);

/* Fails unless `kind` is RS_TEXT_OTHER. */
rs_status rs_refuse_kind(const rs_text *text, rs_text_kind kind, rs_error *err);

#endif
