/* The flows, link layers and code words of a set-up. */
#include "mac/link/mac_spec.h"
#include "mac/run/code_words.h"
#include "tools/check/setup_parts.h"

void print_code_words(const setup *self)
{
    const rs_network *network = &self->scenario->network;
    const rs_mac_spec *codes = self->scenario->codes;
    size_t count = 0;
    for (size_t g = 0; g < network->group_count; g++) {
        if (!rs_sends_code_words(&codes[g]) || count++ >= self->most_sections)
            continue;
        fputs("\nCode words of ", stdout);
        print_harmless(network->groups[g].name, stdout);
        printf("\n  %d data bits in %zu, decoded from %s decisions\n", codes[g].word_bits,
               rs_coded_bits(&codes[g].coding, (size_t)codes[g].word_bits),
               codes[g].decisions == RS_SOFT ? "soft" : "hard");
    }
    print_omitted(count, self->most_sections, "codes");
}

/* "A > R > B", with the name of each group that has relays. */
static rs_status add_route(columns *table, const rs_traffic *traffic, rs_link_layer *layer,
                           size_t flow, double time_s, rs_error *err)
{
    const rs_network *network = traffic->network;
    char text[LONGEST_VALUE];
    int node = traffic->flows[flow].source, edge = 0;
    size_t length = (size_t)snprintf(text, sizeof text, "%s", network->nodes[node].name);
    while (node != traffic->flows[flow].destination && edge != RS_NO_EDGE && length < sizeof text) {
        RS_TRY(rs_link_layer_next_edge(layer, flow, node, time_s, &edge, err));
        const rs_group_spec *group = edge == RS_NO_EDGE ? NULL : &network->groups[edge / 2];
        if (group)
            node = rs_edge_receiver(network, edge);
        const bool named = group && group->info.relays > 0 && network->shares_nodes;
        length += (size_t)snprintf(text + length, sizeof text - length, " > %s%s%s%s",
                                   named ? "(" : "", named ? group->name : "", named ? ") " : "",
                                   group ? network->nodes[node].name : "no route");
    }
    columns_text(table, text);
    return RS_OK;
}

static void add_arrivals(columns *table, const rs_arrivals_spec *spec)
{
    char text[LONGEST_VALUE];
    if (spec->kind == RS_ARRIVALS_PERIODIC)
        snprintf(text, sizeof text, "periodic, %g s", spec->interval);
    else if (spec->kind == RS_ARRIVALS_POISSON)
        snprintf(text, sizeof text, "poisson, %g /s", spec->rate);
    else if (spec->kind == RS_ARRIVALS_ON_OFF)
        snprintf(text, sizeof text, "on_off, %g /s, on %g s, off %g s", spec->rate, spec->on,
                 spec->off);
    else
        snprintf(text, sizeof text, "%s", spec->name);
    columns_text(table, text);
}

static rs_status print_flows(const setup *self, rs_error *err)
{
    const rs_traffic *traffic = self->scenario->traffic;
    const rs_network *network = traffic->network;
    columns table = {.count = 7, .indent = INDENT};
    printf("\nFlows, with their routes at %.10g s\n", self->time_s);
    columns_heading(&table, "from|to|arrivals|bytes|queue|start (s)|route");
    rs_status status = RS_OK;
    for (size_t f = 0; f < traffic->flow_count && f < self->most_rows && status == RS_OK; f++) {
        const rs_flow_spec *flow = &traffic->flows[f];
        columns_text(&table, network->nodes[flow->source].name);
        columns_text(&table, network->nodes[flow->destination].name);
        add_arrivals(&table, &flow->arrivals);
        columns_number(&table, "%d", flow->bytes);
        columns_number(&table, "%d", flow->queue);
        columns_number(&table, "%.6g", flow->start);
        status = add_route(&table, traffic, self->planner.link_layer, f, self->time_s, err);
    }
    RS_TRY(finish_table(&table, status, err));
    print_omitted(traffic->flow_count, self->most_rows, "flows");
    return RS_OK;
}

/* Groups with no mac { } of their own and one kind of return path are shown once. */
static void print_link_layers(const setup *self)
{
    const rs_traffic *traffic = self->scenario->traffic;
    const rs_network *network = traffic->network;
    bool shown[2] = {false, false};
    size_t count = 0;
    for (size_t g = 0; g < network->group_count; g++) {
        const rs_mac_spec *mac = &traffic->macs[g];
        const bool own = rs_value_field(mac->declared, "group");
        if (!rs_link_layer_uses(self->planner.link_layer, g) || (!own && shown[mac->return_path]))
            continue;
        shown[mac->return_path] |= !own;
        if (count++ >= self->most_sections)
            continue;
        fputs("\nLink layer of ", stdout);
        print_harmless(network->groups[g].name, stdout);
        puts(own || network->group_count == 1 ? "" : " and the groups like it");
        size_t column = 0;
        for (const rs_param *param = rs_mac_params; param->name; param++) {
            char value[LONGEST_VALUE];
            rs_param_show(param, mac, value, sizeof value);
            print_setting(param->name, value, &column);
        }
        putchar('\n');
    }
    print_omitted(count, self->most_sections, "link layers");
}

rs_status print_traffic(const setup *self, rs_error *err)
{
    RS_TRY(print_flows(self, err));
    print_link_layers(self);
    return RS_OK;
}
