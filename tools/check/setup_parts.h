/* What the files that print a set-up share. */
#ifndef RS_TOOLS_CHECK_SETUP_PARTS_H
#define RS_TOOLS_CHECK_SETUP_PARTS_H

#include "mac/run/scenario.h"
#include "tools/columns.h"

enum { INDENT = 2, LONGEST_VALUE = 200 };

typedef struct setup {
    rs_scenario *scenario;
    rs_planner planner;
    double time_s;
    size_t most_rows, most_sections; /* of one table; of one kind, such as groups */
    size_t most_cross_links;         /* of one group */
} setup;

/* Says how many of `count` things were left out beyond the first `shown`, if any were. */
void print_omitted(size_t count, size_t shown, const char *things);

/* Prints "key=value" on the current line, or on a new one if it would not fit. */
void print_setting(const char *key, const char *value, size_t *column);

/* Prints the table unless `status` is a failure, and frees it. */
rs_status finish_table(columns *table, rs_status status, rs_error *err);

rs_status print_network(const setup *self, rs_error *err);
rs_status print_traffic(const setup *self, rs_error *err);
void print_code_words(const setup *self);

#endif
