/* The flows, link layers and code words of a set-up. */
#include "core/trace/json.h"
#include "mac/link/mac_spec.h"
#include "mac/run/code_words.h"
#include "tools/script/setup_parts.h"

void print_code_words(const rs_network *network, const rs_mac_spec *codes)
{
    for (size_t g = 0; g < network->group_count; g++) {
        if (!rs_sends_code_words(&codes[g]))
            continue;
        fputs("\nCode words of ", stdout);
        print_harmless(network->groups[g].name, stdout);
        printf("\n  %d data bits in %zu, decoded from %s decisions\n", codes[g].word_bits,
               rs_coded_bits(&codes[g].coding, (size_t)codes[g].word_bits),
               codes[g].decisions == RS_SOFT ? "soft" : "hard");
    }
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

rs_status print_flows(const rs_traffic *traffic, rs_link_layer *layer, double time_s,
                      rs_arena *arena, rs_error *err)
{
    const rs_network *network = traffic->network;
    columns table = {.count = 7, .indent = INDENT};
    printf("\nFlows, with their routes at %.10g s\n", time_s);
    columns_heading(&table, "from|to|arrivals|bytes|queue|start (s)|route");
    rs_status status = RS_OK;
    for (size_t f = 0; f < traffic->flow_count && status == RS_OK; f++) {
        const rs_flow_spec *flow = &traffic->flows[f];
        columns_text(&table, network->nodes[flow->source].name);
        columns_text(&table, network->nodes[flow->destination].name);
        const rs_value *given = rs_value_field(flow->declared, "arrivals");
        const char *arrivals = given ? rs_value_json(given, arena) : flow->arrivals.name;
        columns_text(&table, arrivals ? arrivals : flow->arrivals.name);
        columns_number(&table, "%d", flow->bytes);
        columns_number(&table, "%d", flow->queue);
        columns_number(&table, "%.6g", flow->start);
        status = add_route(&table, traffic, layer, f, time_s, err);
    }
    return finish_table(&table, status, err);
}

/* Groups with no mac { } of their own and one kind of return path are shown once. */
void print_link_layers(const rs_traffic *traffic, const rs_link_layer *layer)
{
    const rs_network *network = traffic->network;
    bool shown[2] = {false, false};
    for (size_t g = 0; g < network->group_count; g++) {
        const rs_mac_spec *mac = &traffic->macs[g];
        const bool own = rs_value_field(mac->declared, "group");
        if (!rs_link_layer_uses(layer, g) || (!own && shown[mac->return_path]))
            continue;
        shown[mac->return_path] |= !own;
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
}
