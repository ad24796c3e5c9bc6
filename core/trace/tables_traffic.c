/* Flows are named by their number within the point. Times are seconds. */
#include "core/trace/tables_traffic.h"

#include "core/array.h"

#define AT(id) [(id)-RS_FIRST_TRAFFIC_TABLE]

static const rs_table tables[] = {
    /* group_id is NULL unless one hop, in that group, is all that its packets can take. */
    AT(RS_TABLE_FLOW) = {"t_flow", "itiiit", "flow, name, group_id, source, destination, arrivals",
                         RS_TRACE_SUMMARY, true},
    /* Powers are watts. */
    AT(RS_TABLE_MAC) = {"t_mac", "ittttrrrrtt",
                        "group_id, fec, arq, access, return_path, transmit_power, efficiency, "
                        "listen_power, idle_power, decisions, code",
                        RS_TRACE_SUMMARY, true},
    /* Of packets made after the warm-up; times from latency_s on are sums over those delivered.
     * measured_bits were delivered after the warm-up, whenever made, and all_bits at any time. */
    AT(RS_TABLE_FLOW_TOTAL) = {"t_flow_total", "iriiiiiiiiiirrrrrrrr",
                               "flow, measured_s, offered, delivered, corrupted, undetected, "
                               "dropped, pending, attempts, offered_bits, measured_bits, all_bits, "
                               "latency_median_s, latency_p95_s, latency_s, queueing_s, access_s, "
                               "transmission_s, propagation_s, retransmission_s",
                               RS_TRACE_SUMMARY, false},
    /* The histogram of those packets' latencies; bins are numbered in ascending order. */
    AT(RS_TABLE_LATENCY_BIN) = {"t_latency_bin", "iiir", "flow, bin, packets, sum_s",
                                RS_TRACE_SUMMARY, false},
    /* One direction of a group, warm-up included. */
    AT(RS_TABLE_MAC_TOTAL) = {"t_mac_total", "iiiiiiiiiiiiiii",
                              "group_id, sender, receiver, phy_frames, overlapped, data_frames, "
                              "control_frames, retransmissions, timeouts, intact, detected, "
                              "missed, undetected, delivered_twice, out_of_order",
                              RS_TRACE_SUMMARY, false},
    /* A flow's packets at one sender, by the group that took them on; group_id and receiver are
     * NULL for those that never left. hop is the least that it was for any of them. Times are sums
     * over those that arrived. Warm-up is left out. */
    AT(RS_TABLE_HOP_TOTAL) = {"t_hop_total", "iiiiiiiiiirr",
                              "flow, sender, receiver, group_id, hop, packets, arrived, lost, "
                              "queue_full, attempts, waiting_s, crossing_s",
                              RS_TRACE_SUMMARY, false},
    /* fate is an rs_fate. hops were crossed; last_node is where it was lost, or still waits. */
    AT(RS_TABLE_PACKET) = {"t_packet", "iiiiiirrrrrrrii",
                           "packet_id, flow, bytes, attempts, fate, warmup, created_s, "
                           "delivered_s, queueing_s, access_s, transmission_s, propagation_s, "
                           "retransmission_s, hops, last_node",
                           RS_TRACE_PACKETS, false},
    /* Only for flows with no group_id: the one hop of the others follows from t_packet. */
    AT(RS_TABLE_HOP) = {"t_hop", "iiiiiiiirrr",
                        "packet_id, flow, hop, sender, receiver, group_id, attempts, fate, "
                        "queued_s, sent_s, arrived_s",
                        RS_TRACE_PACKETS, false},
};

const rs_table *rs_traffic_table_of(rs_table_id id)
{
    const size_t index = id - RS_FIRST_TRAFFIC_TABLE;
    return index < RS_COUNT(tables) ? &tables[index] : NULL;
}
