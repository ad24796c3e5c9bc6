/* Decides which directed links exist, and the model of each. */
#include <string.h>

#include "core/bounds.h"
#include "phy/network/resolve.h"

/* What link { } declarations say of one direction. */
typedef struct stated_link {
    int to;
    rs_value keys;
    const rs_link_model *model;
    struct stated_link *next;
} stated_link;

typedef struct link_builder {
    rs_network *network;
    const rs_reader *reader;
    const rs_value *defaults;
    const rs_link_model *default_model, *loop_model;
    stated_link **stated; /* [from] */
    size_t total;
} link_builder;

static bool is_wired(const rs_network *network, int from, int to)
{
    const rs_node_spec *a = &network->nodes[from], *b = &network->nodes[to];
    return a->group >= 0 && a->group == b->group &&
           network->groups[a->group].wiring.links[a->member][b->member];
}

static stated_link *find_stated(const link_builder *builder, int from, int to)
{
    stated_link *link = builder->stated[from];
    while (link && link->to != to)
        link = link->next;
    return link;
}

/* A loop takes its fading from links { }, but nothing that describes a path through the medium. */
static rs_status loop_defaults(const link_builder *builder, rs_value *keys)
{
    static const char *const inherited[] = {"fading", "k_factor", "doppler", "coherence",
                                            "loop_db"};
    *keys = (rs_value){.type = RS_VALUE_TABLE, .place = builder->defaults->place};
    for (size_t i = 0; i < sizeof inherited / sizeof *inherited; i++) {
        const rs_value *field = rs_value_field(builder->defaults, inherited[i]);
        if (field)
            RS_TRY(rs_value_set(keys, field->key, field, builder->reader->arena,
                                builder->reader->err));
    }
    return RS_OK;
}

static rs_status state_direction(link_builder *builder, int from, int to, const rs_value *table)
{
    const rs_reader *reader = builder->reader;
    stated_link *link = find_stated(builder, from, to);
    if (!link) {
        link = RS_NEW(reader->arena, stated_link, 1);
        if (!link)
            return RS_OUT_OF_MEMORY(reader->err);
        *link = (stated_link){.to = to, .keys = *builder->defaults, .next = builder->stated[from]};
        builder->stated[from] = link;
        if (from == to)
            RS_TRY(loop_defaults(builder, &link->keys));
    }
    RS_TRY(rs_value_merge(&link->keys, table, reader->arena, reader->err));
    return rs_link_model_resolve(builder->network, &link->keys, table, "link", reader,
                                 &link->model);
}

static rs_status state_link(link_builder *builder, const rs_value *table)
{
    rs_error *err = builder->reader->err;
    const rs_network *network = builder->network;
    if (table->item_count != 2)
        return RS_FAIL_AT(err, table, "link needs two nodes first: link { \"A\", \"R1\", ... }");
    int from, to;
    RS_TRY(rs_network_find_node(network, &table->items[0], "link", &from, err));
    RS_TRY(rs_network_find_node(network, &table->items[1], "link", &to, err));
    RS_TRY(state_direction(builder, from, to, table));
    const rs_value *one_way = rs_value_field(table, "one_way");
    if (from != to && !(one_way && one_way->boolean))
        RS_TRY(state_direction(builder, to, from, table));
    return RS_OK;
}

/* NULL if there is no such link. */
static const rs_link_model *model_between(const link_builder *builder, int from, int to)
{
    const rs_network *network = builder->network;
    const rs_node_spec *a = &network->nodes[from], *b = &network->nodes[to];
    if (b->group < 0)
        return NULL;
    const stated_link *stated = find_stated(builder, from, to);
    if (is_wired(network, from, to))
        return stated ? stated->model : from == to ? builder->loop_model : builder->default_model;
    if (stated)
        return stated->model->connected ? stated->model : NULL;
    if (a->group == b->group || network->groups[a->group].isolated ||
        network->groups[b->group].isolated || !builder->default_model->connected)
        return NULL;
    return builder->default_model;
}

static rs_link_spec make_link(const link_builder *builder, int from, int to,
                              const rs_link_model *model)
{
    const rs_network *network = builder->network;
    const rs_node_spec *a = &network->nodes[from], *b = &network->nodes[to];
    rs_link_spec link = {
        .from = from, .to = to, .model = model, .leads = strcmp(a->name, b->name) <= 0};
    const rs_link_model *back = model_between(builder, to, from);
    if (from == to || a->group != b->group || !back)
        return link;
    const bool by_default = network->groups[a->group].wiring.reciprocal;
    link.reciprocal = (model->reciprocal == RS_UNSET ? by_default : model->reciprocal) &&
                      (back->reciprocal == RS_UNSET ? by_default : back->reciprocal) &&
                      rs_link_models_match(model, back);
    link.shares_delay = link.reciprocal && model->delay_kind == back->delay_kind &&
                        model->delay_s == back->delay_s &&
                        model->longest_delay_s == back->longest_delay_s;
    return link;
}

/* Counts the group's links, and stores them too if `links` is not NULL. */
static size_t list_links(const link_builder *builder, const rs_group_spec *group,
                         rs_link_spec *links)
{
    size_t count = 0;
    for (int m = 0; m < group->info.members; m++) {
        const int from = group->nodes[m];
        if (!rs_node_sends(builder->network, from))
            continue;
        for (int to = 0; (size_t)to < builder->network->node_count; to++) {
            const rs_link_model *model = model_between(builder, from, to);
            if (model && links)
                links[count] = make_link(builder, from, to, model);
            count += model != NULL;
        }
    }
    return count;
}

static rs_status build_group_links(link_builder *builder, rs_group_spec *group)
{
    group->link_count = list_links(builder, group, NULL);
    builder->total += group->link_count;
    if (builder->total > RS_MAX_LINKS)
        return RS_FAIL_AT(builder->reader->err, group->declared,
                          "more than %d links; give groups that are far apart isolated = true",
                          RS_MAX_LINKS);
    rs_link_spec *links = RS_NEW(builder->reader->arena, rs_link_spec, group->link_count);
    if (!links)
        return RS_OUT_OF_MEMORY(builder->reader->err);
    list_links(builder, group, links);
    group->links = links;
    const rs_node_spec *nodes = builder->network->nodes;
    for (size_t i = 0; i < group->link_count; i++)
        builder->network->random_world |= links[i].model->physical.shadowing_db > 0 ||
                                          nodes[links[i].from].site.random ||
                                          nodes[links[i].to].site.random;
    return RS_OK;
}

static rs_status resolve_defaults(link_builder *builder,
                                  const rs_network_declarations *declarations)
{
    const rs_reader *reader = builder->reader;
    rs_value *defaults, *for_loops = RS_NEW(reader->arena, rs_value, 1);
    if (!for_loops)
        return RS_OUT_OF_MEMORY(reader->err);
    RS_TRY(rs_declarations_merge(&declarations->links_defaults, "links", declarations->place,
                                 reader->arena, &defaults, reader->err));
    if (rs_value_field(defaults, "one_way"))
        return RS_FAIL_AT(reader->err, defaults, "links: one_way belongs in link { }");
    builder->defaults = defaults;
    RS_TRY(rs_link_model_resolve(builder->network, defaults, defaults, "links", reader,
                                 &builder->default_model));
    RS_TRY(loop_defaults(builder, for_loops));
    return rs_link_model_resolve(builder->network, for_loops, NULL, "links", reader,
                                 &builder->loop_model);
}

rs_status rs_links_resolve(rs_network *network, const rs_network_declarations *declarations,
                           const rs_reader *reader)
{
    link_builder builder = {.network = network, .reader = reader};
    builder.stated = RS_NEW(reader->arena, stated_link *, network->node_count);
    if (!builder.stated)
        return RS_OUT_OF_MEMORY(reader->err);
    RS_TRY(resolve_defaults(&builder, declarations));
    for (size_t i = 0; i < declarations->links.count; i++)
        RS_TRY(state_link(&builder, declarations->links.values[i]));
    for (size_t i = 0; i < network->group_count; i++)
        RS_TRY(build_group_links(&builder, &network->groups[i]));
    return RS_OK;
}
