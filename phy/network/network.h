/* A network as declared and checked: its medium, nodes, links and groups. It is constant once
 * resolved, and lives in the arena that it was resolved in. */
#ifndef RS_PHY_NETWORK_NETWORK_H
#define RS_PHY_NETWORK_NETWORK_H

#include "core/clock.h"
#include "phy/network/interferer.h"
#include "phy/network/loader.h"
#include "phy/world/world.h"

typedef enum rs_motion { RS_MOTION_HELD, RS_MOTION_CONTINUOUS } rs_motion;

typedef enum rs_tracking { RS_TRACKING_NONE, RS_TRACKING_RESAMPLE } rs_tracking;

/* A node's place in one group. */
typedef struct rs_membership {
    int group, member;
} rs_membership;

typedef struct rs_node_spec {
    const char *name;
    const rs_value *declared;
    rs_site site;
    const rs_interferer *interferer; /* NULL for any other node */
    double power, noise;             /* in the scale of the samples; both 1 under a link budget */
    double at[3];                    /* m; NaN if it moves */
    rs_membership *memberships;      /* in the order of the groups */
    size_t membership_count;
    /* Over all its groups: */
    int antennas;        /* the most; a scheme that wires fewer uses the first ones */
    bool sends, listens; /* on a wired link */
    bool isolated;       /* every one of them is */
    /* The nodes that its signals may reach outside the group that they are sent for, unless the
     * link would always be below the interference floor. Those that listen come first. */
    const int *neighbours;
    size_t neighbour_count, listener_count;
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

/* As the key `fading` would say it. */
const char *rs_fading_name(const rs_link_model *model);

/* One direction between two nodes: among a group's members, or across to a neighbour. */
typedef struct rs_link_spec {
    int from, to;               /* nodes */
    int from_member, to_member; /* both -1 for a cross link */
    const rs_link_model *model;
    bool wired;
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
    bool isolated, overhearing, of_mesh;
    rs_tracking tracking;
    double tracking_error;     /* rms, as a share of the wave's speed */
    int pilots;                /* samples; 0 also if no member may know the gains */
    double min_snr_db;         /* for routing; NaN if not stated */
    const rs_link_spec *links; /* between its members */
    size_t link_count;
} rs_group_spec;

typedef struct rs_stated_link rs_stated_link;

typedef struct rs_network {
    const rs_value *medium; /* as declared */
    rs_environment environment;
    rs_clock clock;
    rs_motion motion;
    bool random_world; /* shadowing, or a node's trajectory, is drawn for each replication */
    bool shares_nodes; /* some node is in several groups */
    bool tracks;       /* some group does */
    double interference_floor_db; /* a cross link of a lower mean SNR is left out */
    double noise_alpha;           /* 2 for Gaussian noise */
    const rs_link_model *default_model, *loop_model;
    rs_stated_link **stated; /* [from]: what link { } says */
    struct rs_warning {
        const char *text;
        struct rs_warning *next;
    } * warnings; /* of declarations that do nothing, or not what they seem to */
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
    rs_value_list medium, nodes, interferers, links_defaults, links, groups, meshes;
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

/* The node's number within the group, or -1. */
int rs_member_of(const rs_group_spec *group, int node);

bool rs_member_sends(const rs_group_spec *group, int member);
bool rs_member_listens(const rs_group_spec *group, int member);

/* The link by which `to`, when it listens for another group, hears what `from` sends. False if
 * there is none. */
bool rs_cross_link(const rs_network *network, int from, int to, rs_link_spec *link);

/* Whether surveying the link again at another time can give another result. */
bool rs_link_moves(const rs_network *network, const rs_link_spec *spec);

/* The gain in dB that a link's samples meet, given its path loss; -HUGE_VAL if it is cut. */
double rs_link_level_db(const rs_network *network, const rs_link_spec *link, double loss_db);

/* The same as an SNR for each sample. */
double rs_link_snr_db(const rs_network *network, const rs_link_spec *link, double loss_db);

/* Adds to network->warnings, unless they are many already. */
rs_status rs_network_warn(rs_network *network, rs_arena *arena, rs_error *err, const char *format,
                          ...) RS_PRINTF(4);

/* The keys of each declaration, beside those in world.h and the plugin's own. */
extern const rs_param rs_medium_params[], rs_node_params[], rs_link_params[], rs_group_params[];
extern const rs_param rs_group_member_params[], rs_mesh_params[];

#endif
