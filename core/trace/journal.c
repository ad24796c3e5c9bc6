#include "core/trace/journal.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/array.h"

enum { RETRY_MS = 20, READER_RETRIES = 50, NAME_BYTES = PATH_MAX + 16 };

static const char leave_log[] = "PRAGMA journal_mode = DELETE";

rs_status rs_journal_remove(const char *path, rs_error *err)
{
    static const char *const endings[] = {"-wal", "-shm", "-journal"};
    for (size_t i = 0; i < RS_COUNT(endings); i++) {
        char name[NAME_BYTES];
        snprintf(name, sizeof name, "%s%s", path, endings[i]);
        if (unlink(name) != 0 && errno != ENOENT)
            return RS_FAIL(err, RS_EINPUT, "%s: cannot remove it: %s", name, strerror(errno));
    }
    return RS_OK;
}

/* Page for page, so the log fits the copy too for as long as both are there. */
static rs_status copy_to(sqlite3 *db, const char *name, rs_error *err)
{
    sqlite3 *copy;
    int code = sqlite3_open_v2(name, &copy, SQLITE_OPEN_READWRITE, NULL);
    if (code == SQLITE_OK) {
        sqlite3_backup *backup = sqlite3_backup_init(copy, "main", db, "main");
        code = backup ? sqlite3_backup_step(backup, -1) : sqlite3_errcode(copy);
        sqlite3_backup_finish(backup);
    }
    if (code == SQLITE_DONE) /* the read finds the mode that came with the pages */
        code = sqlite3_exec(copy, "PRAGMA user_version", NULL, NULL, NULL);
    if (code == SQLITE_OK)
        code = sqlite3_exec(copy, leave_log, NULL, NULL, NULL);
    sqlite3_close(copy);
    return rs_sql_check(db, code, err);
}

/* Readers that are connected keep the old file and its log, which lose only their names. */
static rs_status replace_by_copy(sqlite3 *db, rs_error *err)
{
    const char *path = sqlite3_db_filename(db, "main");
    char name[NAME_BYTES];
    snprintf(name, sizeof name, "%s-XXXXXX", path);
    struct stat info;
    const int file = stat(path, &info) == 0 ? mkstemp(name) : -1;
    if (file < 0)
        return RS_FAIL(err, RS_EIO, "%s: %s", name, strerror(errno));
    (void)!fchown(file, (uid_t)-1, info.st_gid);
    fchmod(file, info.st_mode & ALLPERMS);
    close(file);
    rs_status status = copy_to(db, name, err);
    if (status == RS_OK && rename(name, path) != 0)
        status = RS_FAIL(err, RS_EIO, "%s: %s", path, strerror(errno));
    if (status == RS_OK)
        return rs_journal_remove(path, err);
    unlink(name);
    rs_journal_remove(name, &(rs_error){0});
    return status;
}

rs_status rs_journal_fold(sqlite3 *db, rs_error *err)
{
    int code = SQLITE_BUSY;
    for (int i = 0; i < READER_RETRIES && code == SQLITE_BUSY; i++) {
        sqlite3_sleep(i ? RETRY_MS : 0);
        code = sqlite3_exec(db, leave_log, NULL, NULL, NULL);
    }
    const bool has_reader = code == SQLITE_BUSY;
    if ((has_reader ? replace_by_copy(db, err) : rs_sql_check(db, code, err)) == RS_OK)
        return RS_OK;
    return RS_FAIL(err, RS_EIO,
                   "%s; results are still in the -wal file beside the trace, so keep the two "
                   "together. %s, then --resume or any 'relaysim sql' on it makes them one file",
                   err->message, has_reader ? "Close the program that reads it" : "Make room");
}

/* Without locks, which need a file that can be made. A live writer would have made it. */
rs_status rs_journal_reach(sqlite3 **db, rs_error *err)
{
    const int code = sqlite3_exec(*db, "PRAGMA user_version", NULL, NULL, NULL);
    if (code != SQLITE_CANTOPEN && sqlite3_extended_errcode(*db) != SQLITE_READONLY_DIRECTORY)
        return rs_sql_check(*db, code, err);
    const char *path = sqlite3_db_filename(*db, "main");
    const bool has_log = access(sqlite3_filename_wal(path), F_OK) == 0;
    char uri[3 * PATH_MAX + 32], *end = stpcpy(uri, "file:");
    for (const char *c = path; *c && c < path + PATH_MAX; c++)
        end += sprintf(end, strchr("%?#", *c) ? "%%%02x" : "%c", *c);
    stpcpy(end, has_log ? "?vfs=unix-none" : "?immutable=1");
    sqlite3_close(*db);
    const int opened = sqlite3_open_v2(uri, db, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, NULL);
    RS_TRY(rs_sql_check(*db, opened, err));
    sqlite3_db_config(*db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, NULL);
    return rs_sql_script(*db, err, "PRAGMA locking_mode = EXCLUSIVE"); /* indexes it in memory */
}
