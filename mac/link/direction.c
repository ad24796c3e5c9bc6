#include "mac/link/direction.h"

/* The most that this end will ever put in one frame. */
static rs_mac_frame fullest_frame(const rs_link_group_spec *group, int sender)
{
    const size_t payload = group->largest_packet[sender];
    return (rs_mac_frame){
        .has_data = payload > 0,
        .wants_ack = payload > 0 && group->mac.arq != RS_ARQ_NONE,
        .has_ack = rs_acks_in_band(&group->mac) && group->largest_packet[RS_PARTNER(sender)] > 0,
        .ack.held_bytes = (uint8_t)((group->mac.window + 6) / 8),
        .payload_bytes = payload,
    };
}

bool rs_direction_init(rs_direction *direction, rs_direction *opposite, rs_link_run *run,
                       size_t group, int sender, rs_callback changed)
{
    const rs_mac_spec *mac = &run->traffic->groups[group].mac;
    const char *const *names = run->traffic->network->groups[group].info.names;
    const rs_mac_frame fullest = fullest_frame(&run->traffic->groups[group], sender);
    *direction = (rs_direction){
        .run = run,
        .mac = mac,
        .opposite = opposite,
        .changed = changed,
        .has_flows = fullest.has_data,
        .arq = rs_arq_sender_make(run, mac, &direction->totals),
        .filler = rs_run_stream(run, names[sender], "filler"),
        .copies = RS_RING_OF(rs_copy),
        .returns = RS_RING_OF(rs_returning_ack),
        .reorder = rs_arq_receiver_make(run, mac->window, &direction->totals),
    };
    if (!fullest.has_data && !fullest.has_ack)
        return true;
    const rs_crc crc = {rs_crc_address(names[sender], names[RS_PARTNER(sender)]),
                        (size_t)mac->crc_bits / 8};
    const rs_frame_format format = {mac->coding, mac->decisions == RS_SOFT, crc,
                                    rs_mac_frame_size(&fullest, crc)};
    direction->longest_bits = rs_framed_bits(&format, format.max_bytes);
    direction->framer = rs_framer_create(&format);
    direction->payload = RS_NEW(&run->arena, uint8_t, format.max_bytes);
    direction->coded = RS_NEW(&run->arena, uint8_t, direction->longest_bits);
    return direction->framer && direction->payload && direction->coded;
}

void rs_direction_free(rs_direction *direction)
{
    rs_framer_destroy(direction->framer);
    rs_arq_sender_free(&direction->arq);
    rs_arq_receiver_free(&direction->reorder);
    rs_ring_free(&direction->copies);
    rs_ring_free(&direction->returns);
}
