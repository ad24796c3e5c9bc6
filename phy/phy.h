/* The physical layer of one replication, as the link layer sees it: groups that plan and run
 * frames over a shared medium. Times here are absolute sample indices unless they are in a plan. */
#ifndef RS_PHY_PHY_H
#define RS_PHY_PHY_H

#include "core/events.h"
#include "core/trace/record.h"
#include "phy/medium/link_state.h"
#include "phy/medium/span.h"

/* Sees every window just before the plugin does. samples is [antenna][sample][lane]. */
typedef struct rs_observer {
    void (*heard)(void *context, int node, int64_t start, const rs_sample *samples, size_t count,
                  int antennas, size_t lanes);
    void *context;
} rs_observer;

typedef struct rs_phy_options {
    uint64_t seed, replication;
    size_t lanes;
    /* A batch of independent frames: each sees the world as it is at time 0, with fading of its
     * own, keyed by first_frame plus its number. Otherwise time runs on. */
    bool independent;
    double duration_s; /* if time runs on; 0 if it is not known */
    int64_t first_frame;
    int64_t counted_frames; /* frames of a group after this many run but are not counted */
    rs_recorder *recorder;  /* may be NULL */
    rs_observer observer;
    bool checked; /* guard the schemes' memory, which is slow */
} rs_phy_options;

typedef struct rs_phy rs_phy;

/* `events` may be NULL for a PHY that only plans. */
rs_status rs_phy_create(const rs_network *network, const rs_phy_options *options, rs_events *events,
                        rs_phy **result, rs_error *err);
void rs_phy_destroy(rs_phy *phy);

/* Records the replication's totals. Frames still in flight are not in them. */
void rs_phy_record_totals(rs_phy *phy, double elapsed_s);

/* A frame from its planning to its end. It belongs to the PHY, which uses it again afterwards. */
typedef struct rs_frame {
    int64_t start;
    int64_t number; /* within the group and replication, once started */
    /* Here every member's sends and listens are filled in, and are empty if it has none. They
     * and the duration include any sounding. */
    const rs_plan *plan;
    int64_t length;        /* until it has ended and died out at the group's own members */
    int64_t sounding;      /* samples of pilots, before the scheme's own frame */
    double travel_s[2];    /* [terminal]: the shortest wired path from it to its partner */
    rs_link_state **links; /* in the order of the group's links */
    bool overlapped;       /* so far, one of its windows has heard another frame */
    /* Once started. If the scheme ends the frame early, `ended` finds what it has used in `plan`
     * and `length`, and what it would have used here. */
    const rs_plan *planned;
    int64_t planned_length;
    void *user; /* the caller's */
} rs_frame;

static inline bool rs_frame_ended_early(const rs_frame *frame)
{
    return frame->plan != frame->planned;
}

/* A run of the bits that a terminal sent in a frame, as its partner has decided them. */
typedef struct rs_decisions {
    int sender;
    size_t first_bit, count;
    const uint8_t *bits; /* [bit][lane] */
    /* Likewise, ln(P(0) / P(1)) within +-RS_MAX_RATIO; NULL unless the handlers are `soft`. */
    const float *ratios;
} rs_decisions;

#define RS_MAX_RATIO 1e4F

typedef struct rs_frame_handlers {
    /* Optional. Takes the frame's decisions, in order. */
    void (*delivered)(void *context, rs_frame *frame, const rs_decisions *decisions);
    /* At start + plan->duration, with all bits delivered. The last use of `frame`. */
    void (*ended)(void *context, rs_frame *frame);
    void *context;
    bool soft;
} rs_frame_handlers;

/* Plans the next frame of group `index` as if it began at `start`, now or later. Planning again
 * before it is started replaces it. A scheme's refusal is an error. */
rs_status rs_phy_plan(rs_phy *phy, size_t index, int64_t start, rs_frame **result, rs_error *err);

/* The first sample, from its start on, at which a frame with this plan finds the radios of its
 * senders free of what they send for other groups. */
int64_t rs_phy_radios_free_at(const rs_frame *frame);

/* Samples from its start until the frame has died out at its own members, and at every node of
 * another group that it reaches with a mean SNR of `threshold_db` or more. Unless it is NULL,
 * quiet_at[node] is raised to the absolute sample at which it dies out at each such node. */
rs_status rs_phy_heard_for(rs_frame *planned, double threshold_db, int64_t *samples,
                           int64_t *quiet_at, rs_error *err);

/* The link from a member to its node's neighbour number `index`, before any tracking. It has no
 * arrays, and lasts until the next call. */
rs_status rs_phy_cross_link(rs_frame *frame, int member, size_t index, const rs_link_state **link,
                            rs_error *err);

/* The link from an interferer to a node at a sample, or NULL. It lasts until the next call.
 */
rs_status rs_phy_interference(rs_phy *phy, int node, int interferer, int64_t time,
                              const rs_link_state **link, rs_error *err);

/* Frees what planning has taken for a group that has started no frame. */
void rs_phy_drop_plan(rs_phy *phy, size_t group);

rs_status rs_phy_link_quality(rs_phy *phy, const rs_link_spec *link, double time_s,
                              rs_link_quality *quality, rs_error *err);

/* The same from a terminal to its partner: the SNR of the weakest link on the best wired path, the
 * delay of the quickest, and the distance between the two. */
rs_status rs_phy_hop_quality(rs_phy *phy, size_t group, int terminal, double time_s,
                             rs_link_quality *quality, rs_error *err);

/* Starts the frame last planned; its start must be now, with its radios free. bits[terminal] holds
 * plan->bits[terminal] bits for each lane, and is copied; if it is NULL they are drawn at random.
 * Failures end the run, through the event queue. */
void rs_phy_start(rs_phy *phy, rs_frame *planned, const uint8_t *const bits[2],
                  const rs_frame_handlers *handlers);

/* The link between two members during a frame, or NULL. */
const rs_link_state *rs_frame_link(const rs_frame *frame, int from_member, int to_member);

/* Carrier sense: the mean of |sample|^2, noise included, that a node's first antenna has heard
 * over the `count` samples before now. Declare the longest count before the first frame. */
void rs_phy_keep_history(rs_phy *phy, size_t count);
double rs_phy_sense(rs_phy *phy, int node, size_t count);

/* Tells the user, through the trace. Each format speaks once for a group and replication. */
void rs_phy_warn(rs_phy *phy, size_t group, const char *format, ...) RS_PRINTF(3);

/* The same for what concerns no one group. It speaks every time. */
void rs_phy_warn_of_network(rs_phy *phy, const char *format, ...) RS_PRINTF(2);

/* For the handler of a segmentation fault at `address`. True if it has filled `cause` with what
 * this thread's scheme did wrong just before. */
bool rs_phy_explain_crash(const void *address, rs_error *cause);

/* For a PHY that runs no frame: the group's warnings so far, and a node's position. */
const char *const *rs_phy_warnings(const rs_phy *phy, size_t group, size_t *count);
rs_status rs_phy_position(rs_phy *phy, int node, double time_s, double position[3], rs_error *err);

/* Records where a node is, at the trace level `frames`. */
rs_status rs_phy_record_position(rs_phy *phy, int node, double time_s, rs_error *err);

/* Records the point's medium, nodes, groups, links, assumptions and metrics, and its schemes'
 * closed forms at time 0. */
rs_status rs_phy_describe(rs_phy *phy, size_t lanes, rs_recorder *recorder, rs_error *err);

#endif
