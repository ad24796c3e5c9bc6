/* What the files that print a set-up share. */
#ifndef RS_TOOLS_SCRIPT_SETUP_PARTS_H
#define RS_TOOLS_SCRIPT_SETUP_PARTS_H

#include "mac/run/scenario.h"
#include "tools/columns.h"

enum { INDENT = 2, LONGEST_VALUE = 200 };

/* Prints "key=value" on the current line, or on a new one if it would not fit. */
void print_setting(const char *key, const char *value, size_t *column);

/* Prints the table unless `status` is a failure, and frees it. */
rs_status finish_table(columns *table, rs_status status, rs_error *err);

rs_status print_network(const rs_network *network, rs_phy *phy, double time_s, rs_error *err);
rs_status print_flows(const rs_traffic *traffic, rs_link_layer *layer, double time_s,
                      rs_arena *arena, rs_error *err);
void print_link_layers(const rs_traffic *traffic, const rs_link_layer *layer);
void print_code_words(const rs_network *network, const rs_mac_spec *codes);

#endif
