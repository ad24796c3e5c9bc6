/* flow { } and mac { } as checked, and which groups share the channel. Times are seconds. */
#ifndef RS_MAC_TRAFFIC_SPEC_H
#define RS_MAC_TRAFFIC_SPEC_H

#include <relaysim/coding.h>

#include "mac/traffic/arrivals.h"
#include "mac/traffic/traffic.h"

typedef struct rs_flow_spec {
    const rs_value *declared;
    const char *name;
    int source, destination; /* nodes */
    int group, terminal;     /* of the source */
    rs_arrivals_spec arrivals;
    int bytes; /* the largest, if a file gives the sizes */
    int queue;
    double start, stop, deadline; /* the last two may be NaN */
} rs_flow_spec;

typedef enum rs_decision_kind { RS_HARD, RS_SOFT } rs_decision_kind;
typedef enum rs_arq { RS_ARQ_NONE, RS_ARQ_STOP_AND_WAIT, RS_ARQ_SELECTIVE_REPEAT } rs_arq;
typedef enum rs_return_path { RS_RETURN_IN_BAND, RS_RETURN_ERROR_FREE } rs_return_path;
typedef enum rs_access_kind {
    RS_ACCESS_SCHEDULED,
    RS_ACCESS_PIPELINED,
    RS_ACCESS_TDMA,
    RS_ACCESS_ALOHA,
    RS_ACCESS_SLOTTED_ALOHA,
    RS_ACCESS_CSMA,
} rs_access_kind;

typedef struct rs_mac_spec {
    const rs_value *declared; /* the keys that apply to the group, gathered in one table */
    rs_fec fec;
    rs_decision_kind decisions;
    rs_conv_rate code_rate;
    const rs_value *code;
    int iterations, word_bits; /* the second is RS_UNSET with flows */
    bool interleave;
    rs_code coding; /* what those keys come to */
    int crc_bits;

    rs_arq arq;
    int retries, window;
    double timeout; /* NaN to follow the delays */
    rs_return_path return_path;

    rs_access_kind access;
    double guard, slot; /* the second is NaN to follow the frames */
    double persistence, backoff;
    double sense_time, sense_threshold_db;

    double transmit_power, efficiency, listen_power, idle_power;
} rs_mac_spec;

extern const rs_param rs_flow_params[], rs_flow_arrivals_param[];
extern const rs_param rs_mac_params[], rs_mac_group_param[];

/* Groups with flows are neighbours if a link joins them. A domain is a connected set of them. */
typedef struct rs_link_group_spec {
    rs_mac_spec mac;
    size_t largest_packet[2]; /* [terminal]: bytes; 0 without a flow */
    size_t *neighbours, neighbour_count;
    size_t domain;   /* named by its first group */
    int turn, turns; /* under TDMA: its slot in a round; the first group has the domain's count */
    double slot;     /* likewise in the first group: the domain's, or NaN */
} rs_link_group_spec;

struct rs_traffic {
    const rs_network *network;
    double duration_s; /* of a replication */
    rs_flow_spec *flows;
    size_t flow_count;
    rs_link_group_spec *groups; /* as in the network */
};

static inline bool rs_has_flows(const rs_link_group_spec *group)
{
    return group->largest_packet[RS_A] > 0 || group->largest_packet[RS_B] > 0;
}

static inline bool rs_uses_slots(const rs_mac_spec *mac)
{
    return mac->access == RS_ACCESS_TDMA || mac->access == RS_ACCESS_SLOTTED_ALOHA;
}

/* The steps of rs_traffic_resolve, in order. */
rs_status rs_flows_read(rs_traffic *traffic, const rs_value_list *flows, const rs_reader *reader);
rs_status rs_macs_read(rs_traffic *traffic, const rs_value_list *macs, const rs_reader *reader);
rs_status rs_domains_find(rs_traffic *traffic, rs_arena *arena, rs_error *err);

/* With no flow: *specs gets an item for each group. */
rs_status rs_macs_read_codes(const rs_network *network, const rs_value_list *macs,
                             const rs_reader *reader, rs_mac_spec **specs);

/* For those that read mac { }. The first unsets the keys that belong to codes other than `fec`.
 * The second checks the code's keys and fills in `coding`; `named` keeps the LDPC codes built. */
rs_status rs_code_keys_drop(rs_value *gathered, rs_fec fec, const rs_reader *reader);
rs_status rs_code_settle(rs_mac_spec *mac, bool has_flows, rs_ldpc *named[RS_CCSDS_512 + 1],
                         const rs_reader *reader);

void rs_mac_describe(const rs_mac_spec *mac, size_t group, rs_recorder *recorder);

#endif
