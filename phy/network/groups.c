/* Resolves group { }: loads its scheme, gathers its members and checks the scheme's wiring. */
#include <math.h>
#include <string.h>

#include "core/array.h"
#include "phy/network/resolve.h"

typedef struct group_keys {
    const char *scheme, *name;
    const rs_value *terminals, *relays;
    double est_error;
    bool isolated;
} group_keys;

const rs_param rs_group_params[] = {
    {RS_PARAM(group_keys, scheme, TEXT), .required = true, .help = "the name of a plugin"},
    {RS_PARAM(group_keys, terminals, ANY), .required = true,
     .help = "the names of two nodes; one-way data go from the first to the second"},
    {RS_PARAM(group_keys, relays, ANY), .help = "the names of the relays, in the scheme's order"},
    {RS_PARAM(group_keys, name, TEXT), .help = "for mac { } and the trace; by default \"A-B\""},
    {RS_PARAM(group_keys, est_error, REAL), .fallback = "0", .min = 0, .max = 100,
     .help = "relative rms error of each tap that a node knows"},
    {RS_PARAM(group_keys, isolated, BOOL), .fallback = "false",
     .help = "its nodes neither hear nor reach other groups, except over a link { }"},
    {0},
};

bool rs_node_sends(const rs_network *network, int node)
{
    const rs_node_spec *spec = &network->nodes[node];
    const rs_group_spec *group = &network->groups[spec->group];
    for (int to = 0; to < group->info.members; to++)
        if (group->wiring.links[spec->member][to])
            return true;
    return false;
}

static rs_status load_scheme(rs_group_spec *group, const rs_plugin_path *plugin_path,
                             const rs_reader *reader)
{
    const rs_value *scheme = rs_value_field(group->declared, "scheme");
    if (!scheme || scheme->type != RS_VALUE_TEXT)
        return RS_FAIL_AT(reader->err, scheme ? scheme : group->declared,
                          "group needs scheme = \"NAME\"; 'relaysim schemes' lists them");
    const rs_status status =
        rs_module_find(plugin_path, scheme->text, reader->arena, &group->module, reader->err);
    if (status != RS_OK)
        rs_error_prefix(reader->err, "%s", scheme->place);
    return status;
}

static rs_status add_members(rs_network *network, rs_group_spec *group, const rs_value *names,
                             rs_error *err)
{
    const bool single = names->type != RS_VALUE_TABLE;
    if (!single && (names->field_count > 0 || names->item_count > RS_MAX_RELAYS))
        return RS_FAIL_AT(err, names, "group: %s must be a list of at most %d names", names->key,
                          RS_MAX_RELAYS);
    for (size_t i = 0; i < (single ? 1 : names->item_count); i++) {
        int index;
        RS_TRY(
            rs_network_find_node(network, single ? names : &names->items[i], "group", &index, err));
        rs_node_spec *node = &network->nodes[index];
        if (node->group >= 0)
            return RS_FAIL_AT(err, names,
                              "group: node '%s' is already in the group at %s; a node has one "
                              "role in one group",
                              node->name, network->groups[node->group].declared->place);
        if (isnan(node->noise))
            return RS_FAIL_AT(err, node->declared,
                              "node '%s' has no noise level; give the medium snr_db or noise, or "
                              "give nodes a source_level",
                              node->name);
        node->group = (int)(group - network->groups);
        node->member = group->info.members;
        group->nodes[group->info.members++] = index;
    }
    return RS_OK;
}

static rs_status fill_info(const rs_network *network, rs_group_spec *group, const rs_reader *reader)
{
    rs_group_info *info = &group->info;
    const char **names = RS_NEW(reader->arena, const char *, (size_t)info->members);
    double *power = RS_NEW(reader->arena, double, (size_t)info->members);
    double *noise = RS_NEW(reader->arena, double, (size_t)info->members);
    if (!names || !power || !noise)
        return RS_OUT_OF_MEMORY(reader->err);
    for (int m = 0; m < info->members; m++) {
        const rs_node_spec *node = &network->nodes[group->nodes[m]];
        names[m] = node->name;
        power[m] = node->power;
        noise[m] = node->noise;
    }
    info->relays = info->members - RS_FIRST_RELAY;
    info->sample_rate = network->clock.rate;
    info->carrier = isnan(network->environment.carrier) ? 0 : network->environment.carrier;
    info->wave_speed = network->environment.speed;
    info->names = names;
    info->power = power;
    info->noise = noise;
    return RS_OK;
}

static rs_status name_group(const rs_network *network, rs_group_spec *group, const char *name,
                            const rs_reader *reader)
{
    group->name = name ? name
                       : rs_arena_format(reader->arena, "%s-%s", group->info.names[RS_A],
                                         group->info.names[RS_B]);
    if (!group->name)
        return RS_OUT_OF_MEMORY(reader->err);
    for (const rs_group_spec *other = network->groups; other < group; other++)
        if (strcmp(other->name, group->name) == 0)
            return RS_FAIL_AT(reader->err, group->declared,
                              "group: the name '%s' is already taken at %s", group->name,
                              other->declared->place);
    return RS_OK;
}

static const char *wiring_fault(const rs_wiring *wiring, int members)
{
    for (int m = 0; m < members; m++) {
        if (wiring->antennas[m] < 1 || wiring->antennas[m] > RS_MAX_ANTENNAS)
            return "a node has 1 to 64 antennas";
        if (wiring->links[m][m] && !wiring->full_duplex[m])
            return "only a full-duplex node can have a loop link";
        if ((unsigned)wiring->knows[m] > RS_KNOWS_TAPS)
            return "knows is not an rs_knowledge";
    }
    for (int from = 0; from < RS_MAX_MEMBERS; from++)
        for (int to = 0; to < RS_MAX_MEMBERS; to++)
            if (wiring->links[from][to] && (from >= members || to >= members))
                return "it wires a relay that the group does not have";
    for (int i = 0; i < RS_MAX_METRICS; i++) {
        const rs_metric *metric = &wiring->metrics[i];
        const bool has_terms =
            metric->kind == RS_METRIC_SINR_DB || metric->kind == RS_METRIC_PAIRWISE;
        if (metric->name &&
            ((unsigned)metric->kind > RS_METRIC_MEAN || (has_terms && metric->terms < 1) ||
             (metric->kind == RS_METRIC_SINR_DB && metric->terms > RS_MAX_RELAYS)))
            return "a metric has no valid kind or number of terms";
    }
    return NULL;
}

static rs_status wire(rs_group_spec *group, rs_error *err)
{
    const rs_plugin *plugin = &group->module.plugin;
    for (int m = 0; m < RS_MAX_MEMBERS; m++)
        group->wiring.antennas[m] = 1;
    rs_error_set(err, RS_EINPUT, "it gives no reason");
    if (plugin->wire(&group->info, &group->wiring, err) != RS_OK)
        return RS_FAIL_AT(err, group->declared, "%s refuses: %s", plugin->name, err->message);
    const char *fault = wiring_fault(&group->wiring, group->info.members);
    if (fault)
        return RS_FAIL_AT(err, group->declared, "plugin %s has a faulty wiring: %s", plugin->name,
                          fault);
    return RS_OK;
}

static rs_status check_source_levels(const rs_network *network, const rs_group_spec *group,
                                     rs_error *err)
{
    for (int m = 0; network->environment.link_budget && m < group->info.members; m++) {
        const rs_node_spec *node = &network->nodes[group->nodes[m]];
        if (isnan(node->site.source_level) && rs_node_sends(network, group->nodes[m]))
            return RS_FAIL_AT(err, node->declared,
                              "node '%s' sends under a link budget, so it needs a source_level",
                              node->name);
    }
    return RS_OK;
}

static rs_status resolve_group(rs_network *network, rs_group_spec *group,
                               const rs_plugin_path *plugin_path, const rs_reader *reader)
{
    RS_TRY(load_scheme(group, plugin_path, reader));
    const rs_plugin *plugin = &group->module.plugin;
    void *config = rs_arena_zeroed(reader->arena, 1, plugin->config_size);
    const char *what = rs_arena_format(reader->arena, "group (%s)", plugin->name);
    if (!config || !what)
        return RS_OUT_OF_MEMORY(reader->err);
    group_keys keys;
    const rs_binding bindings[] = {{rs_group_params, &keys}, {plugin->params, config}};
    RS_TRY(rs_params_read(reader, group->declared, what, 0, bindings, RS_COUNT(bindings)));
    group->info.config = config;
    group->est_error = keys.est_error;
    group->isolated = keys.isolated;

    if (keys.terminals->type != RS_VALUE_TABLE || keys.terminals->item_count != 2)
        return RS_FAIL_AT(reader->err, keys.terminals,
                          "group: terminals must name two nodes, as in { \"A\", \"B\" }");
    RS_TRY(add_members(network, group, keys.terminals, reader->err));
    if (keys.relays)
        RS_TRY(add_members(network, group, keys.relays, reader->err));
    RS_TRY(fill_info(network, group, reader));
    RS_TRY(name_group(network, group, keys.name, reader));
    RS_TRY(wire(group, reader->err));
    return check_source_levels(network, group, reader->err);
}

rs_status rs_groups_resolve(rs_network *network, const rs_value_list *groups,
                            const rs_plugin_path *plugin_path, const rs_reader *reader)
{
    network->groups = RS_NEW(reader->arena, rs_group_spec, groups->count);
    if (!network->groups)
        return RS_OUT_OF_MEMORY(reader->err);
    for (size_t i = 0; i < groups->count; i++) {
        rs_group_spec *group = &network->groups[network->group_count++];
        group->declared = groups->values[i];
        RS_TRY(resolve_group(network, group, plugin_path, reader));
    }
    return RS_OK;
}
