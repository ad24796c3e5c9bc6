/* Resolves medium { } and node { }, and leads the other steps. */
#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/bounds.h"
#include "core/suggest.h"
#include "phy/network/resolve.h"

typedef struct medium_keys {
    double snr_db, noise, noise_alpha, interference_floor_db;
    rs_motion motion;
} medium_keys;

const rs_param rs_medium_params[] = {
    {RS_PARAM(medium_keys, snr_db, REAL), .min = -RS_MAX_LEVEL_DB, .max = RS_MAX_LEVEL_DB,
     .unit = RS_UNIT_DECIBEL, .help = "unit power over every node's noise variance per sample"},
    {RS_PARAM(medium_keys, noise, REAL), .min = 0, .max = 1e30,
     .help = "noise variance per sample at every node, in place of snr_db"},
    {RS_PARAM(medium_keys, noise_alpha, REAL), .fallback = "2", .min = 0.1, .max = 2,
     .help = "below 2 the noise is isotropic alpha-stable, and has impulses"},
    {RS_PARAM(medium_keys, motion, CHOICE), .fallback = "held", .choices = "held|continuous",
     .help = "delays are whole samples held for a frame, or fractional and moving within it"},
    {RS_PARAM(medium_keys, interference_floor_db, REAL), .fallback = "-30", .min = -RS_MAX_LEVEL_DB,
     .max = RS_MAX_LEVEL_DB, .unit = RS_UNIT_DECIBEL,
     .help = "another group or an interferer is left out where its mean SNR is below this"},
    {0},
};

const rs_param rs_node_params[] = {
    {RS_PARAM(rs_node_spec, power, REAL), .min = 1e-30, .max = 1e30,
     .help = "nominal power per sample with normalised levels; 1 if not given"},
    {RS_PARAM(rs_node_spec, noise, REAL), .min = 0, .max = 1e30,
     .help = "noise variance per sample with normalised levels; the medium's if not given"},
    {0},
};

rs_status rs_declarations_merge(const rs_value_list *list, const char *what, const char *place,
                                rs_arena *arena, rs_value **merged, rs_error *err)
{
    *merged = RS_NEW(arena, rs_value, 1);
    if (!*merged)
        return RS_OUT_OF_MEMORY(err);
    **merged = (rs_value){.type = RS_VALUE_TABLE, .place = place};
    for (size_t i = 0; i < list->count; i++) {
        char brief[RS_VALUE_BRIEF];
        const rs_value *table = list->values[i];
        if (table->item_count > 0)
            return RS_FAIL_AT(err, table, "%s: %s has no key; write key = value", what,
                              rs_value_brief(&table->items[0], brief));
        RS_TRY(rs_value_merge(*merged, table, arena, err));
    }
    return RS_OK;
}

rs_status rs_network_find_node(const rs_network *network, const rs_value *name, const char *what,
                               int *node, rs_error *err)
{
    char brief[RS_VALUE_BRIEF];
    if (name->type != RS_VALUE_TEXT)
        return RS_FAIL_AT(err, name, "%s: expected a node's name in quotes, not %s", what,
                          rs_value_brief(name, brief));
    for (*node = 0; (size_t)*node < network->node_count; ++*node)
        if (strcmp(network->nodes[*node].name, name->text) == 0)
            return RS_OK;
    rs_suggestion suggestion = {.typed = name->text};
    for (size_t i = 0; i < network->node_count; i++)
        rs_suggest(&suggestion, network->nodes[i].name);
    return RS_FAIL_AT(err, name, "%s: there is no node '%s'; the nearest name is '%s'", what,
                      name->text, suggestion.nearest);
}

/* Interferers follow the other nodes. */
static const rs_value *declared_node(const rs_network_declarations *declarations, size_t index)
{
    const rs_value_list *nodes = &declarations->nodes;
    return index < nodes->count ? nodes->values[index]
                                : declarations->interferers.values[index - nodes->count];
}

static rs_status refuse_mixed_levels(const rs_value *table, const char *what, const char *key,
                                     rs_error *err)
{
    const rs_value *field = rs_value_field(table, key);
    if (!field)
        return RS_OK;
    return RS_FAIL_AT(err, field,
                      "%s: %s sets a normalised level, but a node's source_level sets up a link "
                      "budget; use one or the other",
                      what, key);
}

static rs_status resolve_medium(rs_network *network, const rs_network_declarations *declarations,
                                rs_reader *reader, double *noise)
{
    rs_error *err = reader->err;
    if (declarations->medium.count == 0)
        return RS_FAIL(err, RS_EINPUT, "%s: there is no medium { }", declarations->place);
    rs_value *table;
    RS_TRY(rs_declarations_merge(&declarations->medium, "medium", declarations->place,
                                 reader->arena, &table, err));
    medium_keys keys;
    const rs_binding bindings[] = {{rs_environment_params, &network->environment},
                                   {rs_medium_params, &keys}};
    RS_TRY(rs_params_read(reader, table, "medium", 0, bindings, RS_COUNT(bindings)));
    reader->sample_rate = network->environment.sample_rate;
    network->clock = rs_clock_make(reader->sample_rate);
    network->medium = table;
    network->motion = keys.motion;
    network->noise_alpha = keys.noise_alpha;
    network->interference_floor_db = keys.interference_floor_db;

    for (size_t i = 0; i < declarations->nodes.count + declarations->interferers.count; i++)
        if (rs_value_field(declared_node(declarations, i), "source_level"))
            network->environment.link_budget = true;
    if (network->environment.link_budget) {
        RS_TRY(refuse_mixed_levels(table, "medium", "snr_db", err));
        RS_TRY(refuse_mixed_levels(table, "medium", "noise", err));
    }
    if (!isnan(keys.snr_db) && !isnan(keys.noise))
        return RS_FAIL_AT(err, table, "medium: give snr_db or noise, not both");
    *noise = isnan(keys.snr_db) ? keys.noise : pow(10, -keys.snr_db / 10);
    return rs_environment_prepare(&network->environment, table, reader);
}

static rs_status read_name(const rs_network *network, const rs_value *table, const char *what,
                           const char **name, rs_error *err)
{
    if (table->item_count == 0 || table->items[0].type != RS_VALUE_TEXT)
        return RS_FAIL_AT(err, table, "%s needs a name in quotes first: %s { \"A\", ... }", what,
                          what);
    *name = table->items[0].text;
    bool printable = true;
    for (const char *c = *name; *c; c++)
        printable &= (unsigned char)*c >= ' ' && *c != 0x7f;
    if (!**name || strlen(*name) > RS_MAX_NAME_BYTES || !printable)
        return RS_FAIL_AT(err, table, "node: a name has 1 to %d bytes and no control characters",
                          RS_MAX_NAME_BYTES);
    for (size_t i = 0; i < network->node_count; i++)
        if (strcmp(network->nodes[i].name, *name) == 0)
            return RS_FAIL_AT(err, table, "node '%s' is already declared at %s", *name,
                              network->nodes[i].declared->place);
    return RS_OK;
}

static rs_status resolve_interferer(const rs_network *network, const rs_interferer_keys *keys,
                                    rs_node_spec *node, const rs_reader *reader)
{
    rs_interferer *interferer = RS_NEW(reader->arena, rs_interferer, 1);
    if (!interferer)
        return RS_OUT_OF_MEMORY(reader->err);
    if (network->environment.link_budget && !node->site.stated_level)
        return RS_FAIL_AT(reader->err, node->declared,
                          "interferer '%s' sends under a link budget, so it needs a source_level",
                          node->name);
    node->interferer = interferer;
    node->sends = true;
    node->antennas = 1;
    return rs_interferer_resolve(keys, node->declared, network->environment.carrier, reader,
                                 interferer);
}

static rs_status resolve_node(rs_network *network, const rs_value *table, bool interferes,
                              double medium_noise, const rs_reader *reader)
{
    const char *what = interferes ? "interferer" : "node";
    rs_node_spec *node = &network->nodes[network->node_count];
    *node = (rs_node_spec){.declared = table};
    RS_TRY(read_name(network, table, what, &node->name, reader->err));
    rs_interferer_keys keys = {0};
    const rs_binding bindings[] = {
        {rs_site_params, &node->site}, {rs_node_params, node}, {rs_interferer_params, &keys}};
    RS_TRY(rs_params_read(reader, table, what, 1, bindings, RS_COUNT(bindings) - !interferes));
    if (interferes)
        RS_TRY(resolve_interferer(network, &keys, node, reader));
    if (network->environment.link_budget) {
        RS_TRY(refuse_mixed_levels(table, what, "power", reader->err));
        RS_TRY(refuse_mixed_levels(table, what, "noise", reader->err));
        node->noise = 1;
    }
    node->power = isnan(node->power) ? 1 : node->power;
    node->noise = isnan(node->noise) ? medium_noise : node->noise;
    network->node_count++;
    return rs_site_prepare(&node->site, &network->environment, table, reader);
}

static rs_status find_position(rs_node_spec *node, rs_error *err)
{
    node->at[0] = node->at[1] = node->at[2] = NAN;
    if (node->site.moves || node->site.random)
        return RS_OK;
    rs_mover *mover = rs_mover_create(&node->site, (rs_stream){0});
    if (!mover)
        return RS_OUT_OF_MEMORY(err);
    const rs_status status = rs_mover_position(mover, 0, node->at, err);
    rs_mover_destroy(mover);
    return status;
}

static rs_status resolve_nodes(rs_network *network, const rs_network_declarations *declarations,
                               double medium_noise, const rs_reader *reader)
{
    const size_t count = declarations->nodes.count + declarations->interferers.count;
    if (declarations->nodes.count == 0)
        return RS_FAIL(reader->err, RS_EINPUT, "%s: there is no node { }", declarations->place);
    if (count > RS_MAX_NODES)
        return RS_FAIL_AT(reader->err, declared_node(declarations, RS_MAX_NODES),
                          "more than %d nodes", RS_MAX_NODES);
    network->nodes = RS_NEW(reader->arena, rs_node_spec, count);
    rs_site **sites = RS_NEW(reader->arena, rs_site *, count);
    if (!network->nodes || !sites)
        return RS_OUT_OF_MEMORY(reader->err);
    for (size_t i = 0; i < count; i++) {
        RS_TRY(resolve_node(network, declared_node(declarations, i), i >= declarations->nodes.count,
                            medium_noise, reader));
        sites[i] = &network->nodes[i].site;
    }
    RS_TRY(rs_sites_align(sites, count, reader));
    for (size_t i = 0; i < count; i++)
        RS_TRY(find_position(&network->nodes[i], reader->err));
    return RS_OK;
}

rs_status rs_network_resolve(rs_network *network, const rs_network_declarations *declarations,
                             const rs_plugin_path *plugin_path, rs_arena *arena, rs_error *err)
{
    assert(!network->nodes && !network->groups);
    rs_reader reader = {.arena = arena, .err = err};
    double medium_noise = NAN;
    RS_TRY(resolve_medium(network, declarations, &reader, &medium_noise));
    RS_TRY(resolve_nodes(network, declarations, medium_noise, &reader));
    if (declarations->groups.count + declarations->meshes.count == 0)
        return RS_FAIL(err, RS_EINPUT, "%s: there is no group { }, so nothing would be sent",
                       declarations->place);
    RS_TRY(rs_links_read(network, declarations, &reader));
    RS_TRY(rs_groups_resolve(network, declarations, plugin_path, &reader));
    RS_TRY(rs_memberships_find(network, &reader));
    RS_TRY(rs_links_make(network, &reader));
    return rs_network_warn_of_idle_parts(network, &reader);
}

void rs_network_release(rs_network *network)
{
    for (size_t i = 0; i < network->group_count; i++)
        rs_module_unload(&network->groups[i].module);
    free(network->groups);
}
