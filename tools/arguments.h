/* Reads a subcommand's options, with the same messages for every command. */
#ifndef RS_TOOLS_ARGUMENTS_H
#define RS_TOOLS_ARGUMENTS_H

#include <relaysim/error.h>

#include <getopt.h>

typedef struct argument_syntax {
    const char *usage; /* what --help prints */
    /* Ends with zeros. An option whose `val` is a character has that short form too, so number
     * the others from FIRST_LONG_OPTION. */
    const struct option *options;
    /* `value` is NULL for an option that takes none. */
    rs_status (*take)(void *context, int option, const char *value, rs_error *err);
} argument_syntax;

enum { FIRST_LONG_OPTION = 256 };

typedef struct operands {
    char **words; /* what is left besides the options */
    size_t count;
    bool helped; /* --help has been answered, and the command has no more to do */
} operands;

rs_status arguments_read(int argc, char **argv, const argument_syntax *syntax, void *context,
                         operands *rest, rs_error *err);

/* The value of an option that is a whole number, which may be typed as 1e6. */
rs_status read_count(const char *option, const char *text, double min, double max, double *count,
                     rs_error *err);

/* A mistake in the use of `command`, with a pointer to its --help. */
#define USAGE_ERROR(err, command, format, ...)                                                     \
    RS_FAIL((err), RS_EINPUT, format " (see relaysim %s --help)", ##__VA_ARGS__, (command))

#endif
