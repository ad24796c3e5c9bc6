/* The host's own view of a replication: its groups, their frames, and the instances in them. */
#ifndef RS_PHY_HOST_HOST_H
#define RS_PHY_HOST_HOST_H

#include "phy/host/counter.h"
#include "phy/host/metrics.h"
#include "phy/medium/radio.h"

typedef struct host_group host_group;
typedef struct host_frame host_frame;

/* A plugin's instance at one node. A pointer to it is also one to its rs_node. */
typedef struct host_instance {
    rs_node node;
    host_frame *frame;
    struct host_node *site;
    void *self;
    bool opened;
    rs_emission emission;
    double energy;      /* sent in this frame: the sum of |sample|^2, as a mean over the lanes */
    size_t bytes_taken; /* in this frame */
    const rs_channel **known; /* [link]: as this node misjudges it; filled when first asked for */
} host_instance;

/* A window that has not closed yet. */
typedef struct host_window {
    host_instance *listener;
    int64_t start;
    size_t count;
    int tag;
    struct host_window *next_free;
} host_window;

typedef struct host_link {
    rs_profile profile;
    rs_channel channel;
    rs_fading_blocks blocks;
} host_link;

/* One direction's bits, as [bit][lane]. */
typedef struct host_payload {
    uint8_t *truth, *wrong;
    size_t delivered;
} host_payload;

/* Frames are pooled, each with its instances and its routes to the radios that hear it. */
struct host_frame {
    rs_frame frame;
    rs_plan plan;
    host_group *group;
    host_frame *next; /* in the group's list of idle frames, or of started ones */
    bool running;
    bool surveyed; /* the links and the plan hold what an earlier frame found */
    bool in_call;  /* of the plugin's `frame` or `heard` */
    int64_t now, extent;
    host_link *links;         /* in the order of the group's */
    host_instance *instances; /* [member] */
    host_payload payloads[2];
    rs_metric_log metrics;
    rs_frame_handlers handlers;
    rs_arena lasting, fleeting; /* until the pool is freed; until the frame is used again */
};

/* What a link keeps for the whole replication. */
typedef struct host_link_memory {
    rs_fader fader;
    rs_stream shadowing, delays;
    bool moves;
} host_link_memory;

struct host_group {
    rs_phy *phy;
    const rs_group_spec *spec;
    const rs_plugin *plugin;
    int *link_between; /* [from member][to member]: an index of the links, or -1 */
    host_link_memory *links;
    size_t *audience; /* the groups that hear it, itself among them */
    size_t audience_count;
    bool varies;      /* its links can differ from one frame to the next */
    int64_t horizon;  /* for continuous motion; see planning.c */
    bool trying;      /* the plan being made may be dropped, so it must not warn */
    host_frame *idle; /* the first is the one that is being planned */
    /* Started frames that can still be heard, in the order of their starts. */
    host_frame *oldest, *oldest_running, *newest;
    int64_t started; /* frames, counting each lane */
    rs_stream bits[2];
    rs_counter counters[2]; /* [sending terminal] */
    rs_metric_totals metric_totals[RS_MAX_METRICS];
    const char **warnings, **warning_formats;
    size_t warning_count, warning_capacity, format_capacity;
};

typedef struct host_node {
    int index;
    rs_radio radio;
    rs_stream estimation;
    int64_t sent, listened, deaf; /* samples */
    double energy;                /* the sum of |sample|^2, for one lane */
} host_node;

struct rs_phy {
    const rs_network *network;
    rs_phy_options options;
    rs_events *events;
    rs_survey survey;
    rs_workspace workspace;
    rs_scratch window;
    host_node *nodes;
    host_group *groups;
    host_window *free_windows;
    int64_t history; /* samples for which carrier sense needs old frames kept */
    bool failed;
    rs_arena arena;
};

static inline host_frame *host_frame_of_plan(const rs_plan *plan)
{
    return (host_frame *)((const char *)plan - offsetof(host_frame, plan));
}

static inline int64_t host_group_index(const host_group *group)
{
    return group - group->phy->groups;
}

/* The time, in seconds, at which a frame finds the nodes and links. */
static inline double host_world_time(const host_frame *frame)
{
    const rs_phy *phy = frame->group->phy;
    return phy->options.independent ? 0
                                    : rs_clock_seconds(&phy->network->clock, frame->frame.start);
}

/* The index of the link between two members, or -1. */
static inline int host_link_between(const host_group *group, int from, int to)
{
    const int members = group->spec->info.members;
    const bool valid = from >= 0 && from < members && to >= 0 && to < members;
    return valid ? group->link_between[from * members + to] : -1;
}

/* pool.c: a frame that nothing refers to any more, or a new one. */
rs_status host_take_frame(host_group *group, host_frame **result, rs_error *err);
void host_note_start(host_frame *frame);
void host_note_end(host_frame *frame);
rs_status host_open_instances(host_frame *frame, rs_error *err);
void host_free_frames(host_group *group);

/* faults.c. All but the warning end the run. */
void host_fail(rs_phy *phy, const rs_error *cause);
void host_out_of_memory(rs_phy *phy);
void host_warn_of_link(host_group *group, const rs_link_spec *link, const char *reason);
void host_misuse(host_instance *instance, const char *format, ...) RS_PRINTF(2);

/* Whether the instance may make the call now; a misuse if it is not in `frame` or `heard`. */
static inline bool host_may_call(host_instance *instance, const char *call)
{
    if (!instance->frame->in_call)
        host_misuse(instance, "%s is legal only in frame and heard", call);
    return !instance->frame->group->phy->failed;
}

#endif
