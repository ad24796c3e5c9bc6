/* Resolves group { } and mesh { }: loads the scheme, gathers the members and checks the wiring. */
#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/bounds.h"
#include "phy/network/resolve.h"

#define MESH_SNR_DB 10.0

typedef struct group_keys {
    const char *scheme, *name;
    const rs_value *terminals, *relays, *nodes;
    double est_error, tracking_error, min_snr_db;
    bool isolated, overhearing;
    int tracking, pilots;
} group_keys;

const rs_param rs_group_params[] = {
    {RS_PARAM(group_keys, scheme, TEXT), .required = true, .help = "the name of a plugin"},
    {RS_PARAM(group_keys, est_error, REAL), .fallback = "0", .min = 0, .max = 100,
     .help = "relative rms error of each tap that a node knows"},
    {RS_PARAM(group_keys, isolated, BOOL), .fallback = "false",
     .help = "its nodes neither hear nor reach other groups, except over a link { }"},
    {RS_PARAM(group_keys, overhearing, BOOL),
     .help = "members hear each other on unwired links too; by default under a link budget"},
    {RS_PARAM(group_keys, tracking, CHOICE), .fallback = "none", .choices = "none|resample",
     .help = "each node resamples what it sends and hears, against motion and fractional delay"},
    {RS_PARAM(group_keys, tracking_error, REAL), .fallback = "0", .min = 0, .max = RS_MAX_SPEED,
     .unit = RS_UNIT_SPEED, .help = "rms error of the speed that each resampler takes out"},
    {RS_PARAM(group_keys, pilots, INT), .fallback = "0", .min = 0, .max = RS_MAX_PILOTS,
     .unit = RS_UNIT_SAMPLES,
     .help = "samples from each sender and antenna to estimate the gains from; 0 gives them"},
    {RS_PARAM(group_keys, min_snr_db, REAL), .min = -RS_MAX_LEVEL_DB, .max = RS_MAX_LEVEL_DB,
     .unit = RS_UNIT_DECIBEL, .help = "mean SNR below which it is out of range; 10 in a mesh"},
    {0},
};

const rs_param rs_group_member_params[] = {
    {RS_PARAM(group_keys, terminals, ANY), .required = true,
     .help = "the names of two nodes; one-way data go from the first to the second"},
    {RS_PARAM(group_keys, relays, ANY), .help = "the names of the relays, in the scheme's order"},
    {RS_PARAM(group_keys, name, TEXT), .help = "for mac { } and the trace; by default \"A-B\""},
    {0},
};

const rs_param rs_mesh_params[] = {
    {RS_PARAM(group_keys, nodes, ANY), .help = "the names of its nodes; by default all"},
    {0},
};

typedef struct group_builder {
    rs_network *network;
    const rs_plugin_path *plugin_path;
    const rs_reader *reader;
    size_t capacity;
} group_builder;

int rs_member_of(const rs_group_spec *group, int node)
{
    for (int m = 0; m < group->info.members; m++)
        if (group->nodes[m] == node)
            return m;
    return -1;
}

bool rs_member_sends(const rs_group_spec *group, int member)
{
    assert(member >= 0 && member < group->info.members);
    for (int to = 0; to < group->info.members; to++)
        if (group->wiring.links[member][to])
            return true;
    return false;
}

bool rs_member_listens(const rs_group_spec *group, int member)
{
    assert(member >= 0 && member < group->info.members);
    for (int from = 0; from < group->info.members; from++)
        if (group->wiring.links[from][member])
            return true;
    return false;
}

/* The first group of a scheme alone holds its plugin open. */
static rs_status load_scheme(const group_builder *builder, rs_group_spec *group)
{
    const rs_reader *reader = builder->reader;
    const rs_value *scheme = rs_value_field(group->declared, "scheme");
    if (!scheme || scheme->type != RS_VALUE_TEXT)
        return RS_FAIL_AT(reader->err, scheme ? scheme : group->declared,
                          "group needs scheme = \"NAME\"; 'relaysim schemes' lists them");
    for (const rs_group_spec *earlier = builder->network->groups; earlier < group; earlier++)
        if (strcmp(earlier->module.plugin.name, scheme->text) == 0) {
            group->module = earlier->module;
            group->module.handle = NULL;
            return RS_OK;
        }
    const rs_status status = rs_module_find(builder->plugin_path, scheme->text, reader->arena,
                                            &group->module, reader->err);
    if (status != RS_OK)
        rs_error_prefix(reader->err, "%s", scheme->place);
    return status;
}

static rs_status add_members(const rs_network *network, rs_group_spec *group, const rs_value *names,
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
        if (network->nodes[index].interferer)
            return RS_FAIL_AT(err, names, "group: '%s' is an interferer, which is in no group",
                              network->nodes[index].name);
        if (rs_member_of(group, index) >= 0)
            return RS_FAIL_AT(err, names,
                              "group: node '%s' is already in the group; it has one role in each",
                              network->nodes[index].name);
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
        if (isnan(node->noise))
            return RS_FAIL_AT(reader->err, node->declared,
                              "node '%s' has no noise level; give the medium snr_db or noise, or "
                              "give nodes a source_level",
                              node->name);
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
    const rs_status status = plugin->wire(&group->info, &group->wiring, err);
    if (status != RS_OK)
        return RS_FAIL_AT(err, group->declared, "%s %s: %s", plugin->name,
                          status == RS_EPLUGIN ? "fails in wire" : "refuses", err->message);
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
        if (isnan(node->site.source_level) && rs_member_sends(group, m))
            return RS_FAIL_AT(err, node->declared,
                              "node '%s' sends under a link budget, so it needs a source_level",
                              node->name);
    }
    return RS_OK;
}

/* A group for the network, as `model` is. The pointer lasts until the next is added. */
static rs_status add_group(group_builder *builder, const rs_group_spec *model,
                           rs_group_spec **group)
{
    rs_network *network = builder->network;
    if (network->group_count == RS_MAX_GROUPS)
        return RS_FAIL_AT(builder->reader->err, model->declared, "more than %d groups",
                          RS_MAX_GROUPS);
    if (!RS_RESERVE(network->groups, builder->capacity, network->group_count + 1))
        return RS_OUT_OF_MEMORY(builder->reader->err);
    *group = &network->groups[network->group_count++];
    **group = *model;
    return RS_OK;
}

static rs_status read_tracking(rs_network *network, rs_group_spec *group, const group_keys *keys,
                               rs_error *err)
{
    const rs_value *error = rs_value_field(group->declared, "tracking_error");
    group->tracking_error = keys->tracking_error / network->environment.speed;
    if (keys->tracking_error > 0 && keys->tracking == RS_TRACKING_NONE)
        return RS_FAIL_AT(err, error, "group: tracking_error needs tracking = \"resample\"");
    if (group->tracking_error > 0.002)
        return RS_FAIL_AT(err, error, "group: tracking_error is %g m/s; expected at most %g",
                          keys->tracking_error, 0.002 * network->environment.speed);
    /* Held motion is tracked perfectly already, so one script can be swept over both. */
    group->tracking =
        network->motion == RS_MOTION_HELD ? RS_TRACKING_NONE : (rs_tracking)keys->tracking;
    network->tracks |= group->tracking != RS_TRACKING_NONE;
    return RS_OK;
}

static bool has_param(const rs_plugin *plugin, const char *name)
{
    for (const rs_param *param = plugin->params; param && param->name; param++)
        if (strcmp(param->name, name) == 0)
            return true;
    return false;
}

/* Starts a group with all but its members. A key that the scheme has too is the scheme's, so that
 * a new key of the host breaks no plugin. */
static rs_status read_group(group_builder *builder, const rs_value *declared, bool of_mesh,
                            group_keys *keys, rs_group_spec **result)
{
    const rs_reader *reader = builder->reader;
    RS_TRY(add_group(builder, &(rs_group_spec){.declared = declared, .of_mesh = of_mesh}, result));
    rs_group_spec *group = *result;
    RS_TRY(load_scheme(builder, group));
    const rs_plugin *plugin = &group->module.plugin;
    void *config = rs_arena_zeroed(reader->arena, 1, plugin->config_size);
    const char *what =
        rs_arena_format(reader->arena, "%s (%s)", of_mesh ? "mesh" : "group", plugin->name);
    if (!config || !what)
        return RS_OUT_OF_MEMORY(reader->err);
    rs_param host_params[RS_COUNT(rs_group_params)] = {0}, *next = host_params;
    for (const rs_param *param = rs_group_params; param->name; param++)
        if (!has_param(plugin, param->name))
            *next++ = *param;
    *keys = (group_keys){.min_snr_db = NAN};
    const rs_binding bindings[] = {{host_params, keys},
                                   {of_mesh ? rs_mesh_params : rs_group_member_params, keys},
                                   {plugin->params, config}};
    RS_TRY(rs_params_read(reader, declared, what, 0, bindings, RS_COUNT(bindings)));
    group->info.config = config;
    group->name = keys->name;
    group->est_error = keys->est_error;
    group->isolated = keys->isolated;
    group->overhearing =
        rs_value_field(declared, "overhearing") && !has_param(plugin, "overhearing")
            ? keys->overhearing
            : builder->network->environment.link_budget;
    group->pilots = keys->pilots;
    group->min_snr_db = of_mesh && isnan(keys->min_snr_db) ? MESH_SNR_DB : keys->min_snr_db;
    return read_tracking(builder->network, group, keys, reader->err);
}

/* Once it has its members. */
static rs_status complete_group(rs_network *network, rs_group_spec *group, const rs_reader *reader)
{
    RS_TRY(fill_info(network, group, reader));
    RS_TRY(wire(group, reader->err));
    bool uses_gains = false;
    for (int m = 0; m < group->info.members; m++)
        uses_gains |= group->wiring.knows[m] == RS_KNOWS_TAPS;
    group->pilots = uses_gains ? group->pilots : 0;
    return check_source_levels(network, group, reader->err);
}

static rs_status resolve_group(group_builder *builder, const rs_value *declared)
{
    rs_error *err = builder->reader->err;
    group_keys keys;
    rs_group_spec *group;
    RS_TRY(read_group(builder, declared, false, &keys, &group));
    if (keys.terminals->type != RS_VALUE_TABLE || keys.terminals->item_count != 2)
        return RS_FAIL_AT(err, keys.terminals,
                          "group: terminals must name two nodes, as in { \"A\", \"B\" }");
    RS_TRY(add_members(builder->network, group, keys.terminals, err));
    if (keys.relays)
        RS_TRY(add_members(builder->network, group, keys.relays, err));
    return complete_group(builder->network, group, builder->reader);
}

/* `group` is the first, and the others are copies of it. A two-way scheme serves both directions
 * of a pair with one group. */
static rs_status join_pairs(group_builder *builder, rs_group_spec *group, const rs_node_pair *pairs,
                            size_t count)
{
    rs_group_spec model = *group;
    model.module.handle = NULL;
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && !group->wiring.one_way && pairs[i].in_range_back &&
            pairs[i].from > pairs[i].to)
            continue;
        if (i > 0)
            RS_TRY(add_group(builder, &model, &group));
        group->info.members = 2;
        group->nodes[RS_A] = pairs[i].from;
        group->nodes[RS_B] = pairs[i].to;
        RS_TRY(complete_group(builder->network, group, builder->reader));
    }
    return RS_OK;
}

static rs_status resolve_mesh(group_builder *builder, const rs_value *declared)
{
    group_keys keys;
    rs_group_spec *group;
    RS_TRY(read_group(builder, declared, true, &keys, &group));
    rs_node_pair *pairs;
    size_t count;
    rs_status status = rs_mesh_pairs(builder->network, declared, keys.nodes, group->min_snr_db,
                                     &pairs, &count, builder->reader->err);
    if (status == RS_OK)
        status = join_pairs(builder, group, pairs, count);
    free(pairs);
    return status;
}

rs_status rs_groups_resolve(rs_network *network, const rs_network_declarations *declarations,
                            const rs_plugin_path *plugin_path, const rs_reader *reader)
{
    group_builder builder = {network, plugin_path, reader, 0};
    for (size_t i = 0; i < declarations->groups.count; i++)
        RS_TRY(resolve_group(&builder, declarations->groups.values[i]));
    for (size_t i = 0; i < declarations->meshes.count; i++)
        RS_TRY(resolve_mesh(&builder, declarations->meshes.values[i]));
    return RS_OK;
}
