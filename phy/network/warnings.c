/* Warnings of declarations that do nothing. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "phy/network/resolve.h"

rs_status rs_network_warn(rs_network *network, rs_arena *arena, rs_error *err, const char *format,
                          ...)
{
    enum { MOST = 16 };
    char text[sizeof err->message];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    struct rs_warning **last = &network->warnings;
    for (int count = 1; *last; last = &(*last)->next, count++)
        if (count == MOST || strcmp((*last)->text, text) == 0)
            return RS_OK;
    *last = RS_NEW(arena, struct rs_warning, 1);
    if (!*last || !((*last)->text = rs_arena_text(arena, text))) {
        *last = NULL;
        return RS_OUT_OF_MEMORY(err);
    }
    return RS_OK;
}

static rs_status warn_of_idle_nodes(rs_network *network, const rs_reader *reader)
{
    const rs_node_spec *first = NULL;
    size_t count = 0;
    for (size_t i = network->node_count; i-- > 0;)
        if (!network->nodes[i].sends && !network->nodes[i].listens) {
            first = &network->nodes[i];
            count++;
        }
    if (!first)
        return RS_OK;
    char more[64] = "";
    if (count > 1)
        snprintf(more, sizeof more, "; so it is with %zu more", count - 1);
    return rs_network_warn(
        network, reader->arena, reader->err, "%s: node '%s' never sends or listens, as %s%s",
        first->declared->place, first->name,
        first->membership_count ? "its scheme wires no link to it"
                                : "it is in no group (a jammer is declared as interferer { })",
        more);
}

/* A node that does not listen may still sense the carrier, or be waited for. */
static bool can_carry(const rs_network *network, int from, int to)
{
    const rs_node_spec *listener = &network->nodes[to];
    if (from == to)
        return listener->sends && listener->listens;
    return network->nodes[from].sends && listener->membership_count > 0;
}

static rs_status warn_of_idle_links(rs_network *network, int from, const rs_reader *reader)
{
    for (const rs_stated_link *link = network->stated[from]; link; link = link->next) {
        const rs_link_model *back = rs_stated_model(network, link->to, from);
        const bool both_ways = back && back->declared->place == link->model->declared->place;
        if (!link->model->connected || can_carry(network, from, link->to) ||
            (both_ways && (from > link->to || can_carry(network, link->to, from))))
            continue;
        const bool silent =
            !network->nodes[from].sends && network->nodes[link->to].membership_count;
        RS_TRY(rs_network_warn(
            network, reader->arena, reader->err,
            "%s: the link from %s to %s never carries a signal, as %s never %s",
            link->model->declared->place, network->nodes[from].name, network->nodes[link->to].name,
            network->nodes[silent ? from : link->to].name, silent ? "sends" : "listens"));
    }
    return RS_OK;
}

static rs_status warn_of_band(rs_network *network, const rs_reader *reader)
{
    const double carrier = network->environment.carrier, half = network->clock.rate / 2;
    if (!(half > carrier))
        return RS_OK;
    return rs_network_warn(network, reader->arena, reader->err,
                           "%s: the band reaches below 0 Hz: it runs from %g to %g Hz. Samples are "
                           "complex, so sample_rate is the bandwidth, not a sound card's rate",
                           network->medium->place, carrier - half, carrier + half);
}

static rs_status warn_if_unheard(rs_network *network, const rs_node_spec *node,
                                 const rs_reader *reader)
{
    if (!node->interferer || node->neighbour_count > 0)
        return RS_OK;
    return rs_network_warn(network, reader->arena, reader->err,
                           "%s: no node hears the interferer '%s': its links are cut, or below "
                           "the medium's interference_floor_db",
                           node->declared->place, node->name);
}

rs_status rs_network_warn_of_idle_parts(rs_network *network, const rs_reader *reader)
{
    RS_TRY(warn_of_band(network, reader));
    RS_TRY(warn_of_idle_nodes(network, reader));
    for (int from = 0; (size_t)from < network->node_count; from++) {
        RS_TRY(warn_of_idle_links(network, from, reader));
        RS_TRY(warn_if_unheard(network, &network->nodes[from], reader));
    }
    return RS_OK;
}
