#include "tools/arguments.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/suggest.h"
#include "core/units.h"

enum { LONGEST_OPTION = 64 };

static void list_short_options(const struct option *options, char *letters)
{
    *letters++ = ':'; /* tells a missing value from an unknown option */
    for (; options->name; options++) {
        if (options->val >= FIRST_LONG_OPTION)
            continue;
        *letters++ = (char)options->val;
        if (options->has_arg)
            *letters++ = ':';
    }
    *letters = '\0';
}

static rs_status refuse_option(char **argv, const struct option *options, rs_error *err)
{
    const char *typed = argv[optind - 1];
    if (strncmp(typed, "--", 2) != 0)
        return USAGE_ERROR(err, argv[0], "unknown option '-%c'", optopt);
    char name[LONGEST_OPTION];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(typed + 2, "="), typed + 2);
    if (optopt)
        return USAGE_ERROR(err, argv[0], "--%s takes no value", name);
    rs_suggestion suggestion = {.typed = name};
    rs_suggest(&suggestion, "help");
    for (; options->name; options++)
        rs_suggest(&suggestion, options->name);
    return USAGE_ERROR(err, argv[0], "unknown option '--%s'; the nearest is '--%s'", name,
                       suggestion.nearest);
}

rs_status arguments_read(int argc, char **argv, const argument_syntax *syntax, void *context,
                         operands *rest, rs_error *err)
{
    *rest = (operands){0};
    for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++)
        rest->helped |= strcmp(argv[i], "--help") == 0 || strcmp(argv[i], "-h") == 0;
    if (rest->helped) {
        fputs(syntax->usage, stdout);
        return RS_OK;
    }
    char letters[2 * FIRST_LONG_OPTION];
    list_short_options(syntax->options, letters);
    optind = 0;
    for (int option; (option = getopt_long(argc, argv, letters, syntax->options, NULL)) != -1;) {
        if (option == ':')
            return USAGE_ERROR(err, argv[0], "%s needs a value", argv[optind - 1]);
        if (option == '?')
            return refuse_option(argv, syntax->options, err);
        RS_TRY(syntax->take(context, option, optarg, err));
    }
    rest->words = argv + optind;
    rest->count = (size_t)(argc - optind);
    return RS_OK;
}

rs_status read_count(const char *option, const char *text, double min, double max, double *count,
                     rs_error *err)
{
    const char *end;
    if (!rs_parse_number(text, count, &end) || *end || *count != floor(*count) || *count < min ||
        *count > max)
        return RS_FAIL(err, RS_EINPUT, "%s is \"%s\"; expected a whole number from %g to %g",
                       option, text, min, max);
    return RS_OK;
}
