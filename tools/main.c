#include <gsl/gsl_errno.h>
#include <malloc.h>
#include <sqlite3.h>
#include <stdio.h>
#include <string.h>

#include "core/array.h"
#include "core/suggest.h"
#include "core/vector.h"
#include "tools/commands.h"

static const struct {
    const char *name;
    int (*run)(int argc, char **argv);
    const char *summary;
} commands[] = {
    {"run", command_run, "run a scenario and write a trace"},
    {"check", command_check, "validate a scenario and print its resolved set-up"},
    {"schemes", command_schemes, "list the schemes, or one scheme's parameters"},
    {"examples", command_examples, "list the example scenarios, or copy one out"},
    {"sql", command_sql, "query a trace"},
    {"plot", command_plot, "draw a trace"},
    {"report", command_report, "write a trace up as one HTML page"},
    {"replay", command_replay, "repeat one replication of a trace, in full detail"},
    {"merge", command_merge, "join the traces of shards"},
    {"plugin", command_plugin, "start a new scheme, or test one"},
};

int report_error(const rs_error *err)
{
    fflush(stdout);
    fprintf(stderr, "relaysim: %s\n", err->message);
    return err->status == RS_EINPUT ? EXIT_BAD_INPUT : EXIT_FAILED;
}

static void print_usage(FILE *to)
{
    fputs("usage: relaysim COMMAND [ARGUMENTS]\n\n"
          "Simulates relay networks sample by sample, on an event timeline.\n\n",
          to);
    for (size_t i = 0; i < RS_COUNT(commands); i++)
        fprintf(to, "  %-9s %s\n", commands[i].name, commands[i].summary);
    fputs("\n'relaysim COMMAND --help' gives a command's arguments, and 'relaysim --version' the\n"
          "version. Exit status: 0 done, 1 failed while running, 2 bad usage or input,\n"
          "130 interrupted.\n",
          to);
}

static int dispatch(int argc, char **argv)
{
    if (strcmp(argv[0], "--help") == 0 || strcmp(argv[0], "-h") == 0 ||
        strcmp(argv[0], "help") == 0) {
        print_usage(stdout);
        return EXIT_DONE;
    }
    if (strcmp(argv[0], "--version") == 0) {
        printf("relaysim %s (vector path %s)\n", rs_version(),
               rs_vector_path_name(rs_vector_path_in_use()));
        return EXIT_DONE;
    }
    rs_suggestion suggestion = {.typed = argv[0]};
    for (size_t i = 0; i < RS_COUNT(commands); i++) {
        if (strcmp(argv[0], commands[i].name) == 0)
            return commands[i].run(argc, argv);
        rs_suggest(&suggestion, commands[i].name);
    }
    fprintf(stderr, "relaysim: unknown command '%s'; the nearest is '%s' (see relaysim --help)\n",
            argv[0], suggestion.nearest);
    return EXIT_BAD_INPUT;
}

/* Each replication takes the same memory as the last. Handing it back to the system in between
 * would cost a page fault for every page of it. */
static void keep_freed_memory(void)
{
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        print_usage(stderr);
        return EXIT_BAD_INPUT;
    }
    rs_error err;
    if (rs_vector_path_check(&err) != RS_OK)
        return report_error(&err);
    keep_freed_memory();
    sqlite3_config(SQLITE_CONFIG_MEMSTATUS, 0); /* or it takes a lock for every allocation */
    gsl_set_error_handler_off();                /* GSL's default is to abort */
    const int status = dispatch(argc - 1, argv + 1);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status == EXIT_DONE) {
        perror("relaysim: cannot write to standard output");
        return EXIT_FAILED;
    }
    return status;
}
