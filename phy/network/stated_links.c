/* Reads links { } and link { }: the default model, and those of the directions that are named. */
#include "phy/network/resolve.h"

#include "core/array.h"

typedef struct link_builder {
    rs_network *network;
    const rs_reader *reader;
    const rs_value *defaults;
} link_builder;

static rs_stated_link *find_stated(const rs_network *network, int from, int to)
{
    rs_stated_link *link = network->stated[from];
    while (link && link->to != to)
        link = link->next;
    return link;
}

const rs_link_model *rs_stated_model(const rs_network *network, int from, int to)
{
    const rs_stated_link *link = find_stated(network, from, to);
    return link ? link->model : NULL;
}

/* A loop takes its fading from links { }, but nothing that describes a path through the medium. */
static rs_status loop_defaults(const link_builder *builder, rs_value *keys)
{
    static const char *const inherited[] = {"fading", "k_factor", "doppler", "coherence",
                                            "loop_db"};
    *keys = (rs_value){.type = RS_VALUE_TABLE, .place = builder->defaults->place};
    for (size_t i = 0; i < RS_COUNT(inherited); i++) {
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
    rs_stated_link *link = find_stated(builder->network, from, to);
    if (!link) {
        link = RS_NEW(reader->arena, rs_stated_link, 1);
        if (!link)
            return RS_OUT_OF_MEMORY(reader->err);
        *link = (rs_stated_link){
            .to = to, .keys = *builder->defaults, .next = builder->network->stated[from]};
        builder->network->stated[from] = link;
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
                                 &builder->network->default_model));
    RS_TRY(loop_defaults(builder, for_loops));
    return rs_link_model_resolve(builder->network, for_loops, NULL, "links", reader,
                                 &builder->network->loop_model);
}

rs_status rs_links_read(rs_network *network, const rs_network_declarations *declarations,
                        const rs_reader *reader)
{
    link_builder builder = {.network = network, .reader = reader};
    network->stated = RS_NEW(reader->arena, rs_stated_link *, network->node_count);
    if (!network->stated)
        return RS_OUT_OF_MEMORY(reader->err);
    RS_TRY(resolve_defaults(&builder, declarations));
    for (size_t i = 0; i < declarations->links.count; i++)
        RS_TRY(state_link(&builder, declarations->links.values[i]));
    return RS_OK;
}
