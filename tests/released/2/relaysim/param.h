/* A parameter is declared once, in a table. The table checks scripts, fills a struct, and is
 * the text of `relaysim schemes NAME`. */
#ifndef RELAYSIM_PARAM_H
#define RELAYSIM_PARAM_H

#include <relaysim/api.h>

#include <limits.h>

/* Each type, and the type of the struct member that it fills. */
typedef enum rs_param_type {
    RS_PARAM_BOOL,      /* bool */
    RS_PARAM_INT,       /* int; RS_UNSET if there is no value */
    RS_PARAM_REAL,      /* double; NaN if there is no value */
    RS_PARAM_CHOICE,    /* int or an enum: the position in `choices`; RS_UNSET if there is none */
    RS_PARAM_TEXT,      /* const char *; NULL if there is no value */
    RS_PARAM_INT_LIST,  /* rs_int_list; empty if there is no value */
    RS_PARAM_REAL_LIST, /* rs_real_list; likewise */
    RS_PARAM_ANY,       /* the script's value as it is; for the host's own tables only */
} rs_param_type;

#define RS_UNSET INT_MIN

/* Which suffixes a number may carry ("8 kHz"). It is stored in the SI unit. */
typedef enum rs_unit {
    RS_UNIT_NONE,
    RS_UNIT_TIME,      /* s; "286 samples" too */
    RS_UNIT_FREQUENCY, /* Hz */
    RS_UNIT_LENGTH,    /* m */
    RS_UNIT_SPEED,     /* m/s */
    RS_UNIT_DECIBEL,   /* dB */
    RS_UNIT_POWER,     /* W */
    RS_UNIT_SAMPLES,   /* samples; a time is converted at the sample rate */
} rs_unit;

typedef struct rs_int_list {
    const int *values;
    size_t count;
} rs_int_list;

typedef struct rs_real_list {
    const double *values;
    size_t count;
} rs_real_list;

/* A table ends with an entry whose name is NULL. */
typedef struct rs_param {
    const char *name;
    rs_param_type type;
    size_t offset;        /* of the member in the struct */
    const char *fallback; /* the default, as a user would type it; NULL for no value */
    double min, max;      /* of a number or of each list item, inclusive; both 0 for any */
    const char *choices;  /* "fir|recursive"; for a number, a word such as "auto" for no value */
    const char *help;
    rs_unit unit;
    bool required;
} rs_param;

/* Starts an entry: {RS_PARAM(config, blocks, INT), .fallback = "10", .min = 1, ...} */
#define RS_PARAM(structure, member, kind)                                                          \
    .name = #member, .type = RS_PARAM_##kind, .offset = offsetof(structure, member)

#endif
