/* A network as declared and checked: its medium, nodes, links and groups. It is constant once
 * resolved, and lives in the arena that it was resolved in. */
#ifndef RS_PHY_NETWORK_NETWORK_H
#define RS_PHY_NETWORK_NETWORK_H

#include "core/clock.h"
#include "phy/host/loader.h"
#include "phy/world/world.h"

typedef enum rs_motion { RS_MOTION_HELD, RS_MOTION_CONTINUOUS } rs_motion;

typedef struct rs_node_spec {
    const char *name;
    const rs_value *declared;
    rs_site site;
    double power, noise; /* in the scale of the samples; both 1 under a link budget */
    int group, member;   /* -1 for a node in no group */
} rs_node_spec;

typedef enum rs_delay_kind {
    RS_DELAY_GEOMETRY,
    RS_DELAY_GIVEN,
    RS_DELAY_RANDOM, /* whole samples, drawn for each frame */
    RS_DELAY_FUNCTION,
} rs_delay_kind;

/* What links { } and link { } say, shared by the links that they apply to. */
typedef struct rs_link_model {
    const rs_value *declared;
    rs_channel_model physical;
    rs_delay_kind delay_kind;
    double delay_s, longest_delay_s; /* the second for a random delay */
    const rs_value *delay;           /* a function of time, for that kind */
    int tap_count;
    const int *lags;          /* ascending and distinct */
    const double *amplitudes; /* signed; of unit total power before taps at one lag are joined */
    double gain_db, loop_db;
    rs_fading fading;
    double k_factor;
    double doppler_hz;       /* NaN to follow the nodes' speed */
    int coherence;           /* samples, or RS_UNSET */
    int reciprocal;          /* 0, 1, or RS_UNSET to follow the scheme */
    double doppler_residual; /* the share of the motion that a modem leaves uncompensated */
    bool connected;
} rs_link_model;

typedef struct rs_link_spec {
    int from, to; /* nodes */
    const rs_link_model *model;
    bool reciprocal;   /* shares its gains with the opposite link */
    bool shares_delay; /* and its held delay */
    bool leads;        /* of the two directions, this one starts at the name that sorts first */
} rs_link_spec;

typedef struct rs_group_spec {
    const char *name; /* as declared, or its terminals: "A-B" */
    const rs_value *declared;
    rs_module module;
    rs_group_info info;
    rs_wiring wiring;
    int nodes[RS_MAX_MEMBERS]; /* [member] */
    double est_error;
    bool isolated;
    /* Every link that starts at a member, whichever group it ends in. */
    const rs_link_spec *links;
    size_t link_count;
} rs_group_spec;

typedef struct rs_network {
    rs_environment environment;
    rs_clock clock;
    rs_motion motion;
    bool random_world; /* shadowing, or a node's course, is drawn for each replication */
    rs_node_spec *nodes;
    size_t node_count;
    rs_group_spec *groups;
    size_t group_count;
} rs_network;

typedef struct rs_value_list {
    const rs_value **values;
    size_t count, capacity;
} rs_value_list;

typedef struct rs_network_declarations {
    const char *place; /* of the whole, for faults that have no line */
    rs_value_list medium, nodes, links_defaults, links, groups;
} rs_network_declarations;

/* `network` starts as zeros. Release it even if this fails. */
rs_status rs_network_resolve(rs_network *network, const rs_network_declarations *declarations,
                             const rs_plugin_path *plugin_path, rs_arena *arena, rs_error *err);
void rs_network_release(rs_network *network);

/* Joins declarations that have keys only; a later one overrides the keys that it gives. */
rs_status rs_declarations_merge(const rs_value_list *list, const char *what, const char *place,
                                rs_arena *arena, rs_value **merged, rs_error *err);

/* The node that a script's value names, or an error that suggests the nearest name. */
rs_status rs_network_find_node(const rs_network *network, const rs_value *name, const char *what,
                               int *node, rs_error *err);

/* The keys of each declaration, beside those in world.h and the plugin's own. */
extern const rs_param rs_medium_params[], rs_node_params[], rs_link_params[], rs_group_params[];

#endif
