/* The host's own view of a replication: its groups, their frames, and the instances in them.
 *
 * A frame's times count from its start. A scheme's count from the end of the frame's sounding, and
 * are converted where the scheme makes a call. */
#ifndef RS_PHY_HOST_STATE_H
#define RS_PHY_HOST_STATE_H

#include "phy/counter.h"
#include "phy/host/metrics.h"
#include "phy/medium/airtime.h"
#include "phy/medium/estimator.h"
#include "phy/medium/radio.h"
#include "phy/phy.h"

typedef struct host_group host_group;
typedef struct host_frame host_frame;
typedef struct host_allocation host_allocation; /* the newest of a list; see guards.c */
typedef struct host_interference host_interference;

/* A plugin's instance at one node. A pointer to it is also one to its rs_node. */
typedef struct host_instance {
    rs_node node;
    host_frame *frame;
    struct host_station *station;
    void *self;
    bool opened, full_duplex;
    rs_emission emission;
    rs_resampler sending, listening;       /* zeros without tracking */
    int64_t pilot_starts[2], pilot_period; /* as in rs_sounding */
    /* In this frame: */
    double energy; /* sent: the sum of |sample|^2, as a mean over the lanes */
    size_t bytes_taken;
    bool has_sent;            /* a block that counts towards its mean power */
    const rs_channel **known; /* [link]: with this node's est_error; filled when first asked for */
} host_instance;

/* A window that has not closed yet. */
typedef struct host_window {
    host_instance *listener;
    rs_span span; /* in the frame's time */
    int tag;
    const rs_sample **kept; /* where a window of the sounding goes, in place of the scheme */
    struct host_window *next_free;
} host_window;

/* A block or a window of a frame that may end early. */
typedef struct host_booking {
    host_instance *instance;
    rs_span span;        /* in the frame's time */
    double energy;       /* of a block */
    host_window *window; /* NULL for a block */
    rs_event_id closes, begins;
    struct host_booking *earlier;
} host_booking;

typedef struct host_ending {
    int64_t at; /* in the frame's time */
    rs_event_id event;
    bool called;            /* rs_end_frame */
    host_booking *bookings; /* the last one made */
} host_ending;

/* How one sender's emission of one frame reaches one node. */
typedef struct host_link {
    host_instance *sender;
    rs_profile profile;
    rs_channel channel; /* its gains are NULL until they are drawn */
    rs_fading_blocks blocks;
    double fading_cycles;
    bool for_own_group_only;         /* a cross link serves the listener's other groups */
    const rs_sample **pilot_windows; /* as in rs_sounding */
    const rs_channel *estimate;      /* from those, when first asked for */
} host_link;

/* A link to a neighbour that listens for another group. It is surveyed and drawn only if a window
 * meets it. A pointer to it is also one to its host_link. */
typedef struct host_cross_link {
    host_link link;
    int64_t drawn_delay;
    double delay_s, drift; /* for the trace */
    struct host_cross_link *next;
} host_cross_link;

/* One direction's bits, as [bit][lane]. */
typedef struct host_payload {
    uint8_t *truth, *wrong;
    size_t delivered;
} host_payload;

/* Frames are pooled, each with its instances and links. */
struct host_frame {
    rs_frame frame;
    rs_plan plan;     /* the scheme's */
    rs_plan *sounded; /* with pilots: the same in the frame's time, and with them */
    host_group *group;
    host_frame *next; /* in the group's list of idle frames, or of started ones */
    bool running;
    bool surveyed; /* the links and the plan hold what an earlier frame found */
    bool in_call;  /* of the plugin's `frame` or `heard` */
    int pilot_rounds;
    int64_t now; /* in the scheme's time */
    int64_t extent,
        horizon;       /* nothing is sent from the first on; the links hold until the second */
    int64_t silent_at; /* once started: the absolute sample from which no node hears it */
    host_link *links;  /* in the order of the group's */
    host_cross_link *cross_links; /* the first cross_link_count are in use */
    size_t cross_link_count;
    host_instance *instances; /* [member] */
    host_payload payloads[2];
    rs_metric_log metrics;
    rs_frame_handlers handlers;
    host_ending ending;
    rs_arena lasting, per_use; /* until the pool is freed; until the frame is used again */
    host_allocation *guarded_lasting, *guarded_per_use,
        *guarded_schedule; /* likewise, if guarded */
};

/* What a link of a group keeps for the whole replication. */
typedef struct host_link_memory {
    rs_fader fader;
    rs_stream shadowing, delays;
    bool moves;
} host_link_memory;

/* What a member of a group keeps for the whole replication. */
typedef struct host_member {
    void *state; /* the scheme's */
    /* What the scheme has sent, in frames that had heard no other: the sum of |sample|^2 as a mean
     * over the lanes, for how long, and in how many frames. */
    double energy, samples, frames;
    bool listened;
} host_member;

typedef struct host_pool {
    host_frame *idle;            /* the first is the one that is being planned */
    host_frame *oldest, *newest; /* started frames that can still be heard, in order */
} host_pool;

typedef struct host_totals {
    rs_counter errors[2]; /* [sending terminal] */
    rs_metric_totals metrics[RS_MAX_METRICS];
} host_totals;

typedef struct host_warnings {
    const char **texts;
    const void **keys; /* each speaks once */
    size_t count, text_capacity, key_capacity;
} host_warnings;

struct host_group {
    rs_phy *phy;
    const rs_group_spec *spec;
    const rs_plugin *plugin;
    int *link_between; /* [from member][to member]: an index of the links, or -1 */
    host_link_memory *links;
    host_member *members;
    host_allocation *states; /* if guarded */
    bool varies;             /* its links can differ from one frame to the next */
    int64_t horizon;         /* for continuous motion; see planning.c */
    bool trying;             /* the plan being made may be dropped, so it must not warn */
    int64_t started;         /* frames, counting each lane */
    rs_stream bits[2];
    rs_pilot pilot;
    host_pool pool;
    host_totals totals;
    host_warnings warnings;
};

/* How a node's signal arrives at a neighbour. */
typedef struct host_neighbour_link {
    bool known, recorded;
    rs_link_spec spec;
    rs_link_state state; /* without its arrays */
} host_neighbour_link;

typedef struct host_station {
    int index;
    rs_radio radio;
    rs_airtime airtime;
    int64_t sends_until; /* the end of the last span in which a frame may send here */
    size_t open_windows;
    int64_t listening_since, longest_window; /* no open window began before the first */
    host_neighbour_link *
        *neighbour_links; /* [neighbour]; the array and each of them are made when first needed */
    struct host_fading_clock *fading_clocks;
    host_interference *interference; /* a list of the links from interferers */
    struct rs_waveform *waveform;    /* of an interferer */
} host_station;

struct rs_phy {
    const rs_network *network;
    rs_phy_options options;
    rs_events *events;
    rs_survey survey;
    rs_workspace workspace;
    rs_scratch window, sensed, interference;
    rs_profile probe;       /* scratch for a neighbour link */
    rs_fader cross_fader;   /* and for the draws of a cross link */
    host_station *stations; /* [node] */
    host_group *groups;
    host_window *free_windows;
    int64_t history; /* samples for which carrier sense needs old frames kept */
    bool books_late; /* some frames may end early; a radio takes all its blocks in order */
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

/* The absolute sample at which a started frame now stands. */
static inline int64_t host_now(const host_frame *frame)
{
    return frame->frame.start + frame->frame.sounding + frame->now;
}

/* The index of the link between two members, or -1. */
static inline int host_link_between(const host_group *group, int from, int to)
{
    const int members = group->spec->info.members;
    const bool valid = from >= 0 && from < members && to >= 0 && to < members;
    return valid ? group->link_between[from * members + to] : -1;
}

#endif
