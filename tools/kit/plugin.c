/* relaysim plugin */
#include <stdio.h>
#include <string.h>

#include "core/params.h"
#include "phy/network/loader.h"
#include "tools/arguments.h"
#include "tools/commands.h"
#include "tools/kit/conformance.h"
#include "tools/kit/scaffold.h"

static const char usage[] =
    "usage: relaysim plugin new NAME [--python] [--one-way]\n"
    "       relaysim plugin test FILE [--set KEY=VALUE]... [--relays N]\n\n"
    "'new' writes a folder NAME with a working scheme, its Makefile and a scenario.\n"
    "'test' checks NAME.so or NAME.py against the rules of the interface, and says what to fix.\n\n"
    "  --python         a scheme in Python, in place of C\n"
    "  --one-way        one-way decode-and-forward, in place of two-way amplify-and-forward\n"
    "  --set KEY=VALUE  a parameter of the scheme, in place of its default\n"
    "  --relays N       the number of relays; by default the first that the scheme accepts\n";

enum { SET = FIRST_LONG_OPTION, RELAYS, PYTHON, ONE_WAY };

static const struct option known[] = {
    {"set", required_argument, NULL, SET},
    {"relays", required_argument, NULL, RELAYS},
    {"python", no_argument, NULL, PYTHON},
    {"one-way", no_argument, NULL, ONE_WAY},
    {0},
};

typedef struct request {
    rs_arena arena;
    const char *settings;
    int relays;
    scaffold_kind kind;
} request;

static rs_status take(void *context, int option, const char *typed, rs_error *err)
{
    static const rs_param relays = {.name = "N", .type = RS_PARAM_INT, .max = RS_MAX_RELAYS};
    request *self = context;
    if (option == PYTHON || option == ONE_WAY) {
        *(option == PYTHON ? &self->kind.python : &self->kind.one_way) = true;
        return RS_OK;
    }
    if (option == RELAYS) {
        rs_value value;
        RS_TRY(rs_value_parse(typed, "plugin test", &self->arena, &value, err));
        return rs_param_read(&(rs_reader){&self->arena, 0, err}, &value, "--relays", &relays,
                             &self->relays);
    }
    if (!strchr(typed, '=') || strchr(typed, ' '))
        return USAGE_ERROR(err, "plugin", "--set %s: expected KEY=VALUE, with no spaces", typed);
    self->settings = rs_arena_format(&self->arena, "%s %s", self->settings, typed);
    return self->settings ? RS_OK : RS_OUT_OF_MEMORY(err);
}

static rs_status run(request *self, int argc, char **argv, rs_error *err)
{
    operands rest;
    RS_TRY(arguments_read(argc, argv, &(argument_syntax){usage, known, take}, self, &rest, err));
    if (rest.helped)
        return RS_OK;
    if (rest.count == 2 && strcmp(rest.words[0], "test") == 0 && !self->kind.python &&
        !self->kind.one_way)
        return conformance_test(rest.words[1], self->settings, self->relays, err);
    if (rest.count == 2 && strcmp(rest.words[0], "new") == 0 && !*self->settings &&
        self->relays < 0)
        return scaffold_plugin(rest.words[1], self->kind, err);
    return USAGE_ERROR(err, "plugin",
                       "expected 'new NAME' or 'test FILE', each with its own options");
}

int command_plugin(int argc, char **argv)
{
    request self = {.settings = "", .relays = -1};
    rs_error err;
    const rs_status status = run(&self, argc, argv, &err);
    rs_arena_free(&self.arena);
    return status == RS_OK ? EXIT_DONE : report_error(&err);
}
