/* flow { }, mac { } and routing { } as checked. Times are seconds. */
#ifndef RS_MAC_TRAFFIC_SPEC_H
#define RS_MAC_TRAFFIC_SPEC_H

#include <relaysim/coding.h>

#include "mac/traffic/arrivals.h"
#include "phy/phy.h"

/* An edge is one direction of a group: 2 group + the terminal that sends. */
enum { RS_NO_EDGE = -1 };

static inline int rs_edge(size_t group, int sender)
{
    return 2 * (int)group + sender;
}

static inline int rs_edge_sender(const rs_network *network, int edge)
{
    return network->groups[edge / 2].nodes[edge % 2];
}

static inline int rs_edge_receiver(const rs_network *network, int edge)
{
    return network->groups[edge / 2].nodes[RS_PARTNER(edge % 2)];
}

/* The edge on which a node sends in one of its groups, or receives; RS_NO_EDGE if it does not. */
static inline int rs_edge_at(const rs_network *network, rs_membership place, bool sending)
{
    const int sender = sending ? place.member : RS_PARTNER(place.member);
    const bool exists =
        sender == RS_A || (sender == RS_B && !network->groups[place.group].wiring.one_way);
    return exists ? rs_edge((size_t)place.group, sender) : RS_NO_EDGE;
}

typedef struct rs_flow_spec {
    const rs_value *declared;
    const char *name;
    int source, destination; /* nodes */
    const int *route;        /* nodes, with both ends; NULL if it is routed */
    size_t route_length;
    int only_edge; /* if one hop is all that its packets can ever take; else RS_NO_EDGE */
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
    rs_coding coding; /* what those keys come to */
    int crc_bits;

    rs_arq arq;
    int retries, window;
    double timeout; /* NaN to follow the delays */
    rs_return_path return_path;
    int reverse; /* the one-way group that carries this one's acknowledgements, and it its; or -1 */

    rs_access_kind access;
    double reuse_threshold_db;
    double guard, slot; /* the second is NaN to follow the frames */
    double persistence, backoff;
    double sense_time, sense_threshold_db;

    double transmit_power, efficiency, listen_power, idle_power;
} rs_mac_spec;

extern const rs_param rs_flow_params[], rs_flow_value_params[];

typedef enum rs_route_metric {
    RS_ROUTE_BY_HOPS,
    RS_ROUTE_BY_SNR,
    RS_ROUTE_BY_COST
} rs_route_metric;

typedef struct rs_routing_spec {
    const rs_value *declared, *metric;
    rs_route_metric metric_kind;
    double update, min_snr_db; /* the second may be NaN */
    int hop_limit, queue;
    bool carry;
} rs_routing_spec;

/* It is constant, and lives in the scenario's arena. */
typedef struct rs_traffic {
    const rs_network *network;
    double duration_s; /* of a replication */
    rs_flow_spec *flows;
    size_t flow_count;
    rs_mac_spec *macs; /* [group] */
    rs_routing_spec routing;
} rs_traffic;

static inline bool rs_acks_in_band(const rs_mac_spec *mac)
{
    return mac->arq != RS_ARQ_NONE && mac->return_path == RS_RETURN_IN_BAND;
}

/* The edge that carries an edge's in-band acknowledgements. */
static inline int rs_opposite_edge(const rs_traffic *traffic, int edge)
{
    const int reverse = traffic->macs[edge / 2].reverse;
    return reverse < 0 ? edge ^ 1 : rs_edge((size_t)reverse, edge % 2);
}

static inline bool rs_is_random_access(const rs_mac_spec *mac)
{
    return mac->access == RS_ACCESS_ALOHA || mac->access == RS_ACCESS_SLOTTED_ALOHA ||
           mac->access == RS_ACCESS_CSMA;
}

static inline bool rs_takes_turns(const rs_mac_spec *mac)
{
    return mac->access == RS_ACCESS_SCHEDULED || mac->access == RS_ACCESS_PIPELINED;
}

static inline bool rs_uses_slots(const rs_mac_spec *mac)
{
    return mac->access == RS_ACCESS_TDMA || mac->access == RS_ACCESS_SLOTTED_ALOHA;
}

/* Once `routing` has been read. */
rs_status rs_flows_read(rs_traffic *traffic, const rs_value_list *flows, const rs_reader *reader);

#endif
