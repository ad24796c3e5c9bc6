/* relaysim schemes */
#include <stdio.h>
#include <string.h>

#include "core/units.h"
#include "phy/network/loader.h"
#include "tools/arguments.h"
#include "tools/columns.h"
#include "tools/commands.h"

static const char usage[] =
    "usage: relaysim schemes [NAME] [--plugin-path DIR]...\n\n"
    "Lists the schemes, or the parameters that one of them takes in group { }. Schemes are looked\n"
    "for in each DIR, then in RELAYSIM_PLUGIN_PATH, then beside the program.\n";

typedef struct catalogue {
    rs_arena arena;
    rs_plugin_path path;
} catalogue;

static rs_status add_folder(void *context, int option, const char *folder, rs_error *err)
{
    (void)option;
    catalogue *self = context;
    return rs_plugin_path_add(&self->path, folder, &self->arena, err);
}

/* One that does not load is listed with the reason, and does not hide the others. */
static rs_status list_schemes(catalogue *self, rs_error *err)
{
    const char **names;
    size_t count;
    RS_TRY(rs_plugin_names(&self->path, &self->arena, &names, &count, err));
    if (count == 0)
        return USAGE_ERROR(err, "schemes", "no scheme was found");
    columns table = {.count = 2};
    for (size_t i = 0; i < count; i++) {
        rs_module module;
        columns_text(&table, names[i]);
        if (rs_module_find(&self->path, names[i], &self->arena, &module, err) == RS_OK) {
            columns_text(&table, module.plugin.summary);
            rs_module_unload(&module);
        } else {
            rs_error_prefix(err, "unusable");
            err->message[strcspn(err->message, "\n")] =
                '\0'; /* a traceback would break the table */
            columns_text(&table, err->message);
        }
    }
    const rs_status status = columns_print(&table, stdout, err);
    columns_free(&table);
    return status;
}

static void print_values(const rs_param *param)
{
    static const char *const types[] = {
        [RS_PARAM_BOOL] = "true|false",
        [RS_PARAM_INT] = "whole number",
        [RS_PARAM_REAL] = "number",
        [RS_PARAM_TEXT] = "text",
        [RS_PARAM_INT_LIST] = "list of whole numbers",
        [RS_PARAM_REAL_LIST] = "list of numbers",
    };
    if (param->type == RS_PARAM_CHOICE) {
        fputs(param->choices, stdout);
        return;
    }
    fputs(types[param->type], stdout);
    if (param->min != 0 || param->max != 0)
        printf(" from %.10g to %.10g", param->min, param->max);
    if (param->unit != RS_UNIT_NONE)
        printf(", in %s", rs_unit_symbol(param->unit));
    if (param->choices)
        printf(", or %s", param->choices);
}

static rs_status describe_scheme(catalogue *self, const char *name, rs_error *err)
{
    rs_module module;
    RS_TRY(rs_module_find(&self->path, name, &self->arena, &module, err));
    const rs_plugin *plugin = &module.plugin;
    printf("%s %s: %s\n", plugin->name, plugin->version, plugin->summary);
    if (plugin->citation)
        printf("After %s\n", plugin->citation);
    printf("Loaded from %s\n\n", module.file);
    puts(plugin->params && plugin->params->name ? "Its keys of group { }, with their defaults:\n"
                                                : "It has no keys of its own.");
    for (const rs_param *param = plugin->params; param && param->name; param++) {
        printf("  %s = %s  (", param->name,
               param->required   ? "REQUIRED"
               : param->fallback ? param->fallback
                                 : "unset");
        print_values(param);
        printf(")\n      %s\n", param->help);
    }
    rs_module_unload(&module);
    return RS_OK;
}

static rs_status run(catalogue *self, int argc, char **argv, rs_error *err)
{
    static const struct option options[] = {
        {"plugin-path", required_argument, NULL, FIRST_LONG_OPTION}, {0}};
    operands rest;
    RS_TRY(arguments_read(argc, argv, &(argument_syntax){usage, options, add_folder}, self, &rest,
                          err));
    if (rest.helped)
        return RS_OK;
    if (rest.count > 1)
        return USAGE_ERROR(err, "schemes", "expected at most one name");
    return rest.count ? describe_scheme(self, rest.words[0], err) : list_schemes(self, err);
}

int command_schemes(int argc, char **argv)
{
    catalogue self = {0};
    rs_error err;
    const rs_status status = run(&self, argc, argv, &err);
    rs_arena_free(&self.arena);
    return status == RS_OK ? EXIT_DONE : report_error(&err);
}
