#include "core/trace/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/trace/journal.h"
#include "core/trace/schema.h"

enum { BUSY_TIMEOUT_MS = 5000 };
enum { PAGE_BYTES = 16384 };       /* large, for fewer calls to the system when rows pour in */
enum { WRITER_BYTE = 0x40001000 }; /* clear of the bytes that SQLite locks */

static rs_status connect(const char *path, int flags, sqlite3 **db, rs_error *err)
{
    char plain[PATH_MAX + 2]; /* "./" keeps SQLite from reading ":memory:" or "file:" in a name */
    snprintf(plain, sizeof plain, "%s%s", path[0] == '/' ? "" : "./", path);
    const int code = sqlite3_open_v2(plain, db, flags | SQLITE_OPEN_NOMUTEX, NULL);
    if (code != SQLITE_OK)
        return RS_FAIL(err, RS_EINPUT, "%s: %s", path,
                       sqlite3_system_errno(*db) ? strerror(sqlite3_system_errno(*db))
                                                 : sqlite3_errstr(code));
    sqlite3_busy_timeout(*db, BUSY_TIMEOUT_MS);
    return RS_OK;
}

static rs_status read_format(sqlite3 *db, const char *path, int64_t *format, rs_error *err)
{
    int64_t application;
    RS_TRY(rs_sql_number(db, "PRAGMA application_id", &application, err));
    RS_TRY(rs_sql_number(db, "PRAGMA user_version", format, err));
    if (application != RS_TRACE_APPLICATION_ID)
        return RS_FAIL(err, RS_EINPUT, "%s: it is not a relaysim trace", path);
    if (*format < 1 || *format > RS_TRACE_FORMAT)
        return RS_FAIL(err, RS_EINPUT, "%s: the trace has format %lld; this relaysim knows 1 to %d",
                       path, (long long)*format, RS_TRACE_FORMAT);
    return RS_OK;
}

static rs_status open_to_read(const char *path, bool adapt, sqlite3 **db, rs_error *err)
{
    /* Only a connection that may write tidies up after a writer that was killed. */
    RS_TRY(connect(path, SQLITE_OPEN_READWRITE, db, err));
    RS_TRY(rs_journal_reach(db, err));
    int64_t format;
    RS_TRY(read_format(*db, path, &format, err));
    if (format == RS_TRACE_FORMAT && !sqlite3_db_readonly(*db, "main")) {
        sqlite3_busy_timeout(*db, 0); /* it fails, harmlessly, while anyone else has the file */
        sqlite3_exec(*db, "PRAGMA journal_mode = DELETE", NULL, NULL, NULL);
        sqlite3_busy_timeout(*db, BUSY_TIMEOUT_MS);
    }
    if (adapt)
        RS_TRY(rs_schema_adapt(*db, err));
    return rs_sql_script(*db, err, "PRAGMA query_only = ON");
}

static rs_status close_if_failed(rs_status status, sqlite3 **db)
{
    if (status != RS_OK) {
        sqlite3_close(*db);
        *db = NULL;
    }
    return status;
}

rs_status rs_trace_read(const char *path, sqlite3 **db, rs_error *err)
{
    return close_if_failed(open_to_read(path, true, db, err), db);
}

rs_status rs_trace_read_back(const char *path, sqlite3 **db, rs_error *err)
{
    return close_if_failed(open_to_read(path, false, db, err), db);
}

static rs_status take_lock(rs_trace_file *file, const char *path, off_t *size, rs_error *err)
{
    struct stat info;
    file->lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (file->lock < 0 || fstat(file->lock, &info) != 0)
        return RS_FAIL(err, RS_EINPUT, "%s: cannot write a trace there: %s", path, strerror(errno));
    if (!S_ISREG(info.st_mode))
        return RS_FAIL(err, RS_EINPUT, "%s: a trace must be an ordinary file", path);
    struct flock range = {.l_type = F_WRLCK, .l_start = WRITER_BYTE, .l_len = 1};
    if (fcntl(file->lock, F_OFD_SETLK, &range) != 0)
        return errno == EAGAIN || errno == EACCES
                   ? RS_FAIL(err, RS_EINPUT, "%s: another run is writing this trace", path)
                   : RS_FAIL(err, RS_EIO, "%s: cannot lock it: %s", path, strerror(errno));
    *size = info.st_size;
    return RS_OK;
}

static rs_status claim(rs_trace_file *file, const char *path, rs_trace_mode mode, rs_error *err)
{
    off_t size;
    RS_TRY(take_lock(file, path, &size, err));
    if (size == 0 || mode == RS_TRACE_EXTEND)
        return RS_OK;
    if (mode == RS_TRACE_NEW)
        return RS_FAIL(err, RS_EINPUT, "%s: it exists already; --force overwrites it", path);
    RS_TRY(rs_journal_remove(path, err));
    if (unlink(path) != 0)
        return RS_FAIL(err, RS_EINPUT, "%s: cannot remove it: %s", path, strerror(errno));
    close(file->lock);
    return take_lock(file, path, &size, err);
}

static rs_status lay_out(sqlite3 *db, rs_error *err)
{
    RS_TRY(rs_sql_script(db, err, "PRAGMA page_size = %d", PAGE_BYTES));
    RS_TRY(rs_sql_script(db, err, "BEGIN; PRAGMA application_id = %d; PRAGMA user_version = %d",
                         RS_TRACE_APPLICATION_ID, RS_TRACE_FORMAT));
    RS_TRY(rs_schema_create(db, err));
    return rs_sql_script(db, err, "COMMIT");
}

static rs_status check_extensible(sqlite3 *db, const char *path, rs_error *err)
{
    int64_t format;
    RS_TRY(read_format(db, path, &format, err));
    if (format == RS_TRACE_FORMAT)
        return RS_OK;
    return RS_FAIL(err, RS_EINPUT,
                   "cannot resume %s: an earlier relaysim made it (trace format %lld), and its "
                   "estimates would mix the models of two versions. Finish it with that version, "
                   "or run the study into a new trace; this one stays readable",
                   path, (long long)format);
}

rs_status rs_trace_file_open(rs_trace_file *file, const char *path, rs_trace_mode mode,
                             rs_error *err)
{
    *file = (rs_trace_file){.lock = -1};
    RS_TRY(claim(file, path, mode, err));
    RS_TRY(connect(path, SQLITE_OPEN_READWRITE, &file->db, err));
    int64_t objects;
    rs_status status = rs_sql_number(file->db, "SELECT count(*) FROM sqlite_master", &objects, err);
    if (status == RS_OK)
        status = objects ? check_extensible(file->db, path, err) : lay_out(file->db, err);
    if (status == RS_OK)
        status =
            rs_sql_script(file->db, err, "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL");
    /* It may be somebody else's database, to be left as it is. */
    return close_if_failed(status, &file->db);
}

rs_status rs_trace_file_close(rs_trace_file *file, rs_error *err)
{
    rs_status status = RS_OK;
    if (file->db) {
        if (!sqlite3_get_autocommit(file->db))
            sqlite3_exec(file->db, "ROLLBACK", NULL, NULL, NULL);
        status = rs_journal_fold(file->db, err);
        sqlite3_close(file->db);
    }
    if (file->lock >= 0) /* last, as closing any descriptor of a file drops SQLite's locks on it */
        close(file->lock);
    *file = (rs_trace_file){.lock = -1};
    return status;
}
