/* A trace as a file: its format, and the lock that keeps it to one writer. */
#ifndef RS_CORE_TRACE_FILE_H
#define RS_CORE_TRACE_FILE_H

#include "core/trace/query.h"

enum { RS_TRACE_APPLICATION_ID = 0x5253494d /* "RSIM" */, RS_TRACE_FORMAT = 2 };

typedef enum rs_trace_mode {
    RS_TRACE_NEW,     /* refuses a file that exists, unless it is empty */
    RS_TRACE_REPLACE, /* removes it */
    RS_TRACE_EXTEND,  /* adds to it, or starts one */
} rs_trace_mode;

/* Opens a trace for reading, also while it is written. One of an earlier format shows the tables
 * and views of this one. Close it with sqlite3_close. */
rs_status rs_trace_read(const char *path, sqlite3 **db, rs_error *err);

/* The same, and quicker, for a trace that this process has written. */
rs_status rs_trace_read_back(const char *path, sqlite3 **db, rs_error *err);

typedef struct rs_trace_file {
    sqlite3 *db;
    int lock; /* a descriptor */
} rs_trace_file;

/* Opens a trace for writing, with its tables and views in place. Close it even if this fails. */
rs_status rs_trace_file_open(rs_trace_file *file, const char *path, rs_trace_mode mode,
                             rs_error *err);

/* Undoes what is not committed, and leaves one plain file, or fails with what to do about it. */
rs_status rs_trace_file_close(rs_trace_file *file, rs_error *err);

#endif
