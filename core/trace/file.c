/* A trace is in write-ahead mode only while it is written, so that readers need not wait. */
#include "core/trace/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/array.h"
#include "core/trace/inserter.h"

enum { PATIENCE_MS = 5000, RETRY_MS = 20, READER_RETRIES = 50 };
enum { PAGE_BYTES = 16384 };       /* large, for fewer calls to the system when rows pour in */
enum { WRITER_BYTE = 0x40001000 }; /* clear of the bytes that SQLite locks */

static const char schema[] = {
#include "core/trace/schema.sql.inc"
};
static const char views[] = {
#include "core/trace/views.sql.inc"
};
static const char error_views[] = {
#include "core/trace/views_errors.sql.inc"
};
static const char network_views[] = {
#include "core/trace/views_network.sql.inc"
};
static const char traffic_views[] = {
#include "core/trace/views_traffic.sql.inc"
};

static rs_status connect(const char *path, int flags, sqlite3 **db, rs_error *err)
{
    char plain[PATH_MAX + 2]; /* "./" keeps SQLite from reading ":memory:" or "file:" in a name */
    snprintf(plain, sizeof plain, "%s%s", path[0] == '/' ? "" : "./", path);
    const int code = sqlite3_open_v2(plain, db, flags | SQLITE_OPEN_NOMUTEX, NULL);
    if (code != SQLITE_OK)
        return RS_FAIL(err, RS_EINPUT, "%s: %s", path,
                       sqlite3_system_errno(*db) ? strerror(sqlite3_system_errno(*db))
                                                 : sqlite3_errstr(code));
    sqlite3_busy_timeout(*db, PATIENCE_MS);
    return RS_OK;
}

static rs_status read_number(sqlite3 *db, const char *sql, int64_t *number, rs_error *err)
{
    return rs_query_one(rs_query_start(db, sql, "", NULL), number, err);
}

static rs_status check_format(sqlite3 *db, const char *path, rs_error *err)
{
    int64_t application, format;
    RS_TRY(read_number(db, "PRAGMA application_id", &application, err));
    RS_TRY(read_number(db, "PRAGMA user_version", &format, err));
    if (application != RS_TRACE_APPLICATION_ID)
        return RS_FAIL(err, RS_EINPUT, "%s: it is not a relaysim trace", path);
    if (format != RS_TRACE_FORMAT)
        return RS_FAIL(err, RS_EINPUT, "%s: the trace has format %lld; this relaysim knows %d",
                       path, (long long)format, RS_TRACE_FORMAT);
    return RS_OK;
}

rs_status rs_trace_read(const char *path, sqlite3 **db, rs_error *err)
{
    /* Only a connection that may write tidies up after a writer that was killed. */
    rs_status status = connect(path, SQLITE_OPEN_READWRITE, db, err);
    if (status == RS_OK)
        status = rs_sql_script(*db, err, "PRAGMA query_only = ON");
    if (status == RS_OK)
        status = check_format(*db, path, err);
    if (status != RS_OK) {
        sqlite3_close(*db);
        *db = NULL;
    }
    return status;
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

/* A journal that outlived its trace would be played into the next one of that name. */
static rs_status remove_with_journals(const char *path, rs_error *err)
{
    static const char *const endings[] = {"-wal", "-shm", "-journal", ""};
    for (size_t i = 0; i < RS_COUNT(endings); i++) {
        char name[PATH_MAX + 16];
        snprintf(name, sizeof name, "%s%s", path, endings[i]);
        if (unlink(name) != 0 && errno != ENOENT)
            return RS_FAIL(err, RS_EINPUT, "%s: cannot remove it: %s", name, strerror(errno));
    }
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
    RS_TRY(remove_with_journals(path, err));
    close(file->lock);
    return take_lock(file, path, &size, err);
}

static rs_status lay_out(sqlite3 *db, rs_error *err)
{
    RS_TRY(rs_sql_script(db, err, "PRAGMA page_size = %d", PAGE_BYTES));
    RS_TRY(rs_sql_script(db, err, "BEGIN; PRAGMA application_id = %d; PRAGMA user_version = %d",
                         RS_TRACE_APPLICATION_ID, RS_TRACE_FORMAT));
    RS_TRY(rs_create_row_tables(db, err));
    return rs_sql_script(db, err, "%s\n%s\n%s\n%s\n%s\nCOMMIT", schema, views, error_views,
                         network_views, traffic_views);
}

rs_status rs_trace_file_open(rs_trace_file *file, const char *path, rs_trace_mode mode,
                             rs_error *err)
{
    *file = (rs_trace_file){.lock = -1};
    RS_TRY(claim(file, path, mode, err));
    RS_TRY(connect(path, SQLITE_OPEN_READWRITE, &file->db, err));
    int64_t objects;
    rs_status status = read_number(file->db, "SELECT count(*) FROM sqlite_master", &objects, err);
    if (status == RS_OK)
        status = objects ? check_format(file->db, path, err) : lay_out(file->db, err);
    if (status != RS_OK) { /* it may be somebody else's database, to be left as it is */
        sqlite3_close(file->db);
        file->db = NULL;
        return status;
    }
    return rs_sql_script(file->db, err, "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL");
}

/* A reader that stays connected prevents this. The log then goes when the last reader does. */
static rs_status fold_log_in(sqlite3 *db, rs_error *err)
{
    int code = SQLITE_BUSY;
    for (int i = 0; i < READER_RETRIES && code == SQLITE_BUSY; i++) {
        sqlite3_sleep(i ? RETRY_MS : 0);
        code = sqlite3_exec(db, "PRAGMA journal_mode = DELETE", NULL, NULL, NULL);
    }
    if (code == SQLITE_BUSY)
        code = sqlite3_wal_checkpoint_v2(db, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
    return code == SQLITE_BUSY ? RS_OK : rs_sql_check(db, code, err);
}

rs_status rs_trace_file_close(rs_trace_file *file, rs_error *err)
{
    rs_status status = RS_OK;
    if (file->db) {
        if (!sqlite3_get_autocommit(file->db))
            sqlite3_exec(file->db, "ROLLBACK", NULL, NULL, NULL);
        status = fold_log_in(file->db, err);
        sqlite3_close(file->db);
    }
    if (file->lock >= 0) /* last, as closing any descriptor of a file drops SQLite's locks on it */
        close(file->lock);
    *file = (rs_trace_file){.lock = -1};
    return status;
}
