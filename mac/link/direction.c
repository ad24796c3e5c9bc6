#include "mac/link/direction.h"

/* The most that this end will ever put in one frame. */
static rs_mac_frame fullest_frame(const rs_mac_run *run, int edge)
{
    const rs_mac_spec *mac = &run->traffic->macs[edge / 2];
    const size_t payload = run->outlets[edge].largest_payload;
    return (rs_mac_frame){
        .has_data = payload > 0,
        .wants_ack = payload > 0 && mac->arq != RS_ARQ_NONE,
        .has_ack = rs_acks_in_band(mac) &&
                   run->outlets[rs_opposite_edge(run->traffic, edge)].largest_payload > 0,
        .ack.held_bytes = (uint8_t)((mac->window + 6) / 8),
        .payload_bytes = payload,
    };
}

void rs_direction_init(rs_direction *direction, rs_direction *opposite, rs_mac_run *run, int edge,
                       rs_callback changed)
{
    const rs_network *network = run->traffic->network;
    const rs_group_spec *group = &network->groups[edge / 2];
    const rs_mac_spec *mac = &run->traffic->macs[edge / 2];
    const char *const *names = group->info.names;
    const int sender = edge % 2;
    const bool shared = network->nodes[group->nodes[sender]].membership_count > 1;
    const rs_mac_frame fullest = fullest_frame(run, edge);
    run->outlets[edge].queued = changed;
    *direction = (rs_direction){
        .run = run,
        .mac = mac,
        .edge = edge,
        .opposite = opposite,
        .changed = changed,
        .has_flows = fullest.has_data,
        .tx = {.outlet = &run->outlets[edge],
               .arq = rs_arq_sender_make(run, mac, &direction->totals),
               .filler = rs_run_stream(run, names[sender], shared ? group->name : "filler")},
        .rx = {.arq = rs_arq_receiver_make(run, mac->window, &direction->totals),
               .returns = RS_RING_OF(rs_returning_ack)},
        .copies = {run, &direction->totals, mac->arq != RS_ARQ_NONE, RS_RING_OF(rs_copy)},
    };
    if (!fullest.has_data && !fullest.has_ack)
        return;
    const rs_crc crc = {
        rs_crc_address(shared ? group->name : names[sender], names[RS_PARTNER(sender)]),
        (size_t)mac->crc_bits / 8};
    direction->format = (rs_frame_format){mac->coding, mac->decisions == RS_SOFT, crc,
                                          rs_mac_frame_size(&fullest, crc)};
    direction->longest_bits = rs_framed_bits(&direction->format, direction->format.max_bytes);
}

bool rs_direction_prepare(rs_direction *direction)
{
    if (direction->framer || direction->longest_bits == 0)
        return true;
    rs_arena *arena = &direction->run->arena;
    direction->tx.payload = RS_NEW(arena, uint8_t, direction->format.max_bytes);
    direction->tx.coded = RS_NEW(arena, uint8_t, direction->longest_bits);
    if (direction->tx.payload && direction->tx.coded)
        direction->framer = rs_framer_create(&direction->format);
    return direction->framer != NULL;
}

void rs_direction_free(rs_direction *direction)
{
    rs_framer_destroy(direction->framer);
    rs_arq_sender_free(&direction->tx.arq);
    rs_arq_receiver_free(&direction->rx.arq);
    rs_ring_free(&direction->copies.sent);
    rs_ring_free(&direction->rx.returns);
}
