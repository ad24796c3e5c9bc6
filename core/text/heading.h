/* What a column's heading says: which field it holds, and in which unit. */
#ifndef RS_CORE_TEXT_HEADING_H
#define RS_CORE_TEXT_HEADING_H

#include "core/text/cell.h"

/* What a column measures, and the unit that its numbers are turned into. */
typedef enum rs_measure {
    RS_MEASURE_TEXT,
    RS_MEASURE_NUMBER,       /* with no unit */
    RS_MEASURE_TIME,         /* s */
    RS_MEASURE_LENGTH,       /* m */
    RS_MEASURE_DEPTH,        /* m */
    RS_MEASURE_SPEED,        /* m/s */
    RS_MEASURE_LATITUDE,     /* degrees north */
    RS_MEASURE_LONGITUDE,    /* degrees east */
    RS_MEASURE_CONDUCTIVITY, /* mS/cm */
    RS_MEASURE_TEMPERATURE,  /* degrees Celsius */
    RS_MEASURE_PRESSURE,     /* dbar */
    RS_MEASURE_SALINITY,     /* parts per thousand */
    RS_MEASURE_BYTES,
} rs_measure;

/* Something that a reader looks for in a table. A list of fields ends with NULL names. */
typedef struct rs_field {
    /* "time|t|*time", in lower case with nothing between words; * is any words before. Where two
     * columns fit, the earlier name wins. Messages use the first. */
    const char *names;
    rs_measure measure;
    const char *unless; /* "air|dew", or NULL: a heading with such a word is something else */
} rs_field;

/* A column whose heading has one of these words holds the depth of the seabed, or another that is
 * not the depth of a reading. */
#define RS_SEABED_WORDS                                                                            \
    "bot|bott|btm|bottom|seabed|bed|seafloor|floor|sounding|sounder|echo|echosounder|bathy|"       \
    "bathymetry|bathymetric|multibeam|beam|chart|charted|total|max|maximum|station"

/* value = number * factor + offset */
typedef struct rs_scale {
    double factor, offset;
    bool dated;  /* as "days since 1950-01-01": the value is in seconds since 1970 */
    bool packed; /* hhmmss, or degrees and minutes as ddmm.mm */
} rs_scale;

enum { RS_WILDCARD_RANK = 100 }; /* the best rank of a name with * */

typedef struct rs_heading {
    int field; /* -1 if it is none of them */
    int rank;  /* lower for a better fit */
    rs_text_cell unit;
} rs_heading;

/* Understands "Depth", "depth (ft)", "Depth [m]", "depth/m", "depth_m" and "SensorDepth". */
rs_heading rs_heading_read(rs_text_cell cell, const rs_field *fields);

/* Whether the heading has one of the words that rule the field out. */
bool rs_heading_rules_out(rs_text_cell cell, const rs_field *field);

/* False if `unit` is not one of that measure. An empty unit is the measure's own. */
bool rs_scale_of(rs_text_cell unit, rs_measure measure, rs_scale *scale);

#endif
