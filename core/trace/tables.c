/* Nodes, groups and metrics are named by their number within the point. Times are seconds.
 * tally.c reads the tables of errors, metrics and memory by position: add columns at the end. */
#include "core/trace/tables.h"

static const rs_table tables[] = {
    /* role is terminal, relay or idle. power and noise are in the medium's own scale, and watts
     * is what a node radiates at its nominal power under a link budget. */
    [RS_TABLE_NODE] = {"t_node", "itititirrr",
                       "node, name, group_id, role, antennas, knows, full_duplex, power, noise, "
                       "watts",
                       RS_TRACE_SUMMARY, true},
    [RS_TABLE_GROUP] = {"t_group", "ittttiiirr",
                        "group_id, name, scheme, version, settings, first_terminal, "
                        "second_terminal, lanes, sample_rate, est_error",
                        RS_TRACE_SUMMARY, true},
    /* A node's part in one group; t_node has that in its first. member counts from 0. */
    [RS_TABLE_MEMBER] = {"t_member", "iiititi",
                         "group_id, member, node, role, antennas, knows, full_duplex",
                         RS_TRACE_SUMMARY, true},
    /* settings are the keys that the script gave. */
    [RS_TABLE_MEDIUM] = {"t_medium", "trrrtirt",
                         "kind, sample_rate, carrier, wave_speed, motion, link_budget, "
                         "noise_density, settings",
                         RS_TRACE_SUMMARY, true},
    /* The links between a group's members, at time 0 of the first replication. */
    [RS_TABLE_LINK] = {"t_link", "iiiirrrrrrtt",
                       "group_id, sender, receiver, wired, distance_m, delay_s, loss_db, spread_s, "
                       "doppler_hz, snr_db, fading, settings",
                       RS_TRACE_SUMMARY, true},
    [RS_TABLE_ASSUMPTION] = {"t_assumption", "itt", "group_id, assumption, description",
                             RS_TRACE_SUMMARY, true},
    /* A row if frames of a timed replication share their fades. coherence_s is for how long, on the
     * slowest link, and at most the duration. */
    [RS_TABLE_MEMORY] = {"t_memory", "rr", "coherence_s, duration_s", RS_TRACE_SUMMARY, true},
    /* kind is exact, upper bound, lower bound or approximation. */
    [RS_TABLE_THEORY] = {"t_theory", "iitttr", "group_id, receiver, name, quantity, kind, value",
                         RS_TRACE_SUMMARY, true},
    [RS_TABLE_METRIC] = {"t_metric", "iitiii",
                         "group_id, metric, name, by_position, ratio_in_db, is_probability",
                         RS_TRACE_SUMMARY, true},
    [RS_TABLE_WARNING] = {"t_warning", "irt", "group_id, time_s, message", RS_TRACE_SUMMARY, false},
    /* Sums over frames. n is a frame's bits or blocks, and e its errors. sent_energy is what all
     * the group's members sent in those frames, over the receiver's noise variance; samples is the
     * frames' duration. */
    [RS_TABLE_ERROR_TOTAL] = {"t_error_total", "iiiiirrriiirrriirr",
                              "receiver, frames, error_frames, "
                              "bits, bit_errors, bit_nn, bit_ne, bit_ee, worst_bit_errors, "
                              "blocks, block_errors, block_nn, block_ne, block_ee, "
                              "worst_block_errors, group_id, sent_energy, samples",
                              RS_TRACE_SUMMARY, false},
    /* The same after decoding: bits are data bits, and a block is a code word. */
    [RS_TABLE_CODED_TOTAL] = {"t_coded_total", "iiiiirrriiirrrii",
                              "receiver, frames, error_frames, "
                              "bits, bit_errors, bit_nn, bit_ne, bit_ee, worst_bit_errors, "
                              "blocks, block_errors, block_nn, block_ne, block_ee, "
                              "worst_block_errors, group_id",
                              RS_TRACE_SUMMARY, false},
    /* Sums over frames; the metric is sum_e / sum_n. position counts from 1. */
    [RS_TABLE_METRIC_TOTAL] = {"t_metric_total", "iiiirrrrr",
                               "group_id, metric, position, frames, sum_n, sum_e, nn, ne, ee",
                               RS_TRACE_SUMMARY, false},
    /* full_power_s is the energy sent, as seconds at the node's nominal power. Of listening_s, the
     * node was also sending for deaf_s if it is half duplex, and for duplex_s if not. */
    [RS_TABLE_RADIO_TOTAL] =
        {"t_radio_total", "irrrrrr",
         "node, elapsed_s, sending_s, listening_s, deaf_s, full_power_s, duplex_s",
         RS_TRACE_SUMMARY, false},
    /* place is a block's position in the frame, or a subcarrier; both count from 0. */
    [RS_TABLE_ERROR_PLACE] = {"t_error_place", "iiiiii",
                              "receiver, is_subcarrier, place, bits, bit_errors, group_id",
                              RS_TRACE_FRAMES, false},
    /* frame counts within the group and replication. distance_m is between the terminals. */
    [RS_TABLE_FRAME] = {"t_frame", "iirrriiiiii",
                        "frame, receiver, start_s, end_s, distance_m, bits, bit_errors, blocks, "
                        "block_errors, overlapped, group_id",
                        RS_TRACE_FRAMES, false},
    [RS_TABLE_POSITION] = {"t_position", "irrrr", "node, time_s, x_m, y_m, z_m", RS_TRACE_FRAMES,
                           false},
    /* A row whenever a frame finds the link changed. */
    [RS_TABLE_LINK_STATE] = {"t_link_state", "iirrrrrrrr",
                             "sender, receiver, time_s, distance_m, delay_s, loss_db, spread_s, "
                             "doppler_hz, snr_db, untracked_doppler_hz",
                             RS_TRACE_FRAMES, false},
    /* With lanes, these three have one row for all lanes, under the first lane's frame. */
    [RS_TABLE_SEND] = {"t_send", "iiirrri",
                       "frame, sender, samples, start_s, end_s, power, group_id", RS_TRACE_BLOCKS,
                       false},
    [RS_TABLE_ARRIVAL] = {"t_arrival", "iiiirri",
                          "frame, sender, receiver, samples, sent_s, delay_s, group_id",
                          RS_TRACE_BLOCKS, false},
    [RS_TABLE_WINDOW] = {"t_window", "iiirrii",
                         "frame, receiver, samples, start_s, end_s, deaf_samples, group_id",
                         RS_TRACE_BLOCKS, false},
    /* `taps` is JSON: [[lag, dB], ...], where lags are step_s apart and count from delay_s. */
    [RS_TABLE_RESPONSE] = {"t_response", "iiirrrrt",
                           "frame, sender, receiver, start_s, end_s, delay_s, step_s, taps",
                           RS_TRACE_BLOCKS, false},
};

const rs_table *rs_table_of(rs_table_id id)
{
    return id < RS_FIRST_TRAFFIC_TABLE ? &tables[id] : rs_traffic_table_of(id);
}
