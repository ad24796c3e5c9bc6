#include <ftw.h>
#include <gsl/gsl_errno.h>
#include <sqlite3.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "tests/support/test.h"

enum { TIMEOUT_S = 300 }; /* only against a hang; no test measures time */

static Suite *suite;
static char scratch[4096];

static void enter_own_folder(void)
{
    char *folder = format_text("%s/XXXXXX", scratch);
    ck_assert(mkdtemp(folder) && chdir(folder) == 0);
}

void register_test(const char *file, const TTest *test, int repeats)
{
    static TCase *group;
    static const char *group_file = "";
    const char *only = getenv("RS_TEST");
    if (!suite)
        suite = suite_create("relaysim");
    if (only && !strstr(test->name, only))
        return;
    if (strcmp(file, group_file) != 0) {
        group_file = file;
        group = tcase_create(strrchr(file, '/') + 1);
        tcase_set_timeout(group, TIMEOUT_S);
        tcase_add_checked_fixture(group, enter_own_folder, NULL);
        suite_add_tcase(suite, group);
    }
    tcase_add_loop_test(group, test, 0, repeats);
}

static int remove_entry(const char *path, const struct stat *info, int kind, struct FTW *walk)
{
    (void)info, (void)kind, (void)walk;
    return remove(path);
}

int main(void)
{
    const char *temporary = getenv("TMPDIR");
    snprintf(scratch, sizeof scratch, "%s/relaysim-test-XXXXXX", temporary ? temporary : "/tmp");
    if (!mkdtemp(scratch)) {
        perror(scratch);
        return EXIT_FAILURE;
    }
    gsl_set_error_handler_off();
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0); /* queries then take no locks to allocate */
    setenv("PATH", format_text("%s:%s", RS_BUILD_DIR, getenv("PATH")), 1);
    setenv("SOURCE", RS_SOURCE_DIR, 1);
    unsetenv("RELAYSIM_PLUGIN_PATH");

    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    const bool passed = srunner_ntests_failed(runner) == 0 && srunner_ntests_run(runner) > 0;
    srunner_free(runner);
    nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
