/* What an instance of a scheme can do at its node. Unless a call says otherwise, it is legal in
 * `frame` and `heard` only. Times are whole samples from the start of the frame.
 *
 * A call that breaks a rule ends the replication with a message that names the plugin, node, time
 * and rule. It and all later calls then do nothing, so only returned pointers need checking.
 *
 * Lanes: the host may run node->lanes independent frames through one set of events. Every array
 * of bits, samples or gains then has the lane as its innermost index, and counts do not include
 * it. Unless the scheme sets wiring->lanes, there is one lane and the index can be ignored. */
#ifndef RELAYSIM_NODE_H
#define RELAYSIM_NODE_H

#include <relaysim/plan.h>
#include <relaysim/random.h>

RS_BEGIN_DECLS

/* The host's; read only. */
typedef struct rs_node {
    int index; /* RS_A, RS_B or RS_RELAY(r) */
    int antennas;
    size_t lanes;
    const rs_group_info *group;
    const rs_plan *plan; /* of the current frame; NULL in `open` */
    /* wiring->state_size bytes to write to, or NULL: what this node keeps from frame to frame, for
     * this group. They are zeros when a replication starts, the same for all the node's instances,
     * and last from the first `open` to the last `close`. A node's `frame` calls come in the order
     * of the frames, and so do its `heard` calls; but where frames are pipelined, a frame may
     * start before the one before it has been heard. */
    void *state;
} rs_node;

typedef struct rs_window {
    int64_t start;
    size_t count;
    int tag; /* as given to rs_listen */
    /* [antenna][sample][lane]. The instance may overwrite them; they last until `heard` returns. */
    rs_sample *samples;
} rs_window;

/* Sends samples[antenna][sample][lane], which are copied, from `start` on. That is now or later,
 * and not before the end of the node's previous block. Samples must be finite. */
RS_API void rs_send(rs_node *node, int64_t start, const rs_sample *samples, size_t count);

/* Asks for `heard` at start + count, with all that reached the node from `start` (now or later)
 * plus noise. Windows may overlap and then share their noise. While a half-duplex node sends,
 * it hears zeros. Windows that close together are delivered in the order of asking. */
RS_API void rs_listen(rs_node *node, int64_t start, size_t count, int tag);

/* Hands over the next `count` of the partner's bits as decided here, as bits[bit][lane], each 0
 * or 1. A receiving terminal must have delivered them all when its last window has closed. */
RS_API void rs_deliver(rs_node *node, const uint8_t *bits, size_t count);

/* Whether a decoder will use soft values from this frame. If not, rs_deliver does as well, and
 * the work of finding them can be spared. */
RS_API bool rs_soft_wanted(const rs_node *node);

/* In place of rs_deliver: ratios[bit][lane] is ln(P(bit is 0) / P(bit is 1)), and is never NaN.
 * The error rates count a negative ratio as a 1. A frame may use both calls. */
RS_API void rs_deliver_soft(rs_node *node, const float *ratios, size_t count);

/* Needs wiring->ends_early. Calls off, at every member, each block and window that has not begun
 * yet or is asked for later. The frame ends at `time`, which is now or later, or when the windows
 * that have begun have closed; never after plan->duration. It is charged only the time and energy
 * that it has used, and its bits must be delivered by then. Only a frame's first call counts.
 *
 * This is feedback that is free and never lost. Leave time for it to travel, in the plan and in
 * `time`. */
RS_API void rs_end_frame(rs_node *node, int64_t time);

/* Memory that is aligned for vectors and not cleared. The host frees it after `close` if it was
 * taken in `open`, and otherwise when the frame ends. NULL ends the replication: just return. */
RS_API void *rs_alloc(rs_node *node, size_t count, size_t size);

/* rs_sample *x = RS_ALLOC(node, rs_sample, n); */
#define RS_ALLOC(node, type, count) ((type *)rs_alloc((node), (count), sizeof(type)))

/* A stream keyed by the seed, the replication, this node and `purpose`. It is the same for every
 * instance of the node. Legal in `open` too. */
RS_API rs_stream rs_node_stream(const rs_node *node, const char *purpose);

/* The number of this frame (of lane 0) within the replication. */
RS_API int64_t rs_frame_number(const rs_node *node);

/* Ends the replication for a reason of the scheme's own. */
RS_API void rs_node_fail(rs_node *node, const char *format, ...) RS_PRINTF(2);

/* Knowledge of the link between two members of the group; the node need not be one of them. */

/* The long-term mean of the link's power gain; 0 if there is no link. Needs no knowledge. */
RS_API double rs_mean_gain(const rs_node *node, int from, int to);

/* Needs RS_KNOWS_DELAYS. Valid until the frame ends. NULL if there is no such link. */
RS_API const rs_link_info *rs_known_link(rs_node *node, int from, int to);

typedef enum rs_anchor {
    RS_SENT_AT,     /* the gains met by the sample sent at `time` */
    RS_ARRIVING_AT, /* each tap's gain for the sample that it brings in at `time` */
} rs_anchor;

/* Needs RS_KNOWS_TAPS. Fills gains[to's antenna][from's antenna][tap][lane]. */
RS_API void rs_known_taps(rs_node *node, int from, int to, rs_anchor anchor, int64_t time,
                          rs_sample *gains);

/* Needs RS_KNOWS_TAPS. The link's main_tap alone, between first antennas, for the sample sent at
 * `time`. Fills gain[lane]. */
RS_API void rs_known_main_gain(rs_node *node, int from, int to, int64_t time, rs_sample *gain);

/* Needs RS_KNOWS_TAPS. Adds to `out`, a window at `to`, what the block `in` sent by `from` would
 * bring through the link as this node knows it. Both are laid out as in rs_send. */
RS_API void rs_known_pass(rs_node *node, int from, int to, const rs_sample *in, rs_span in_span,
                          rs_sample *out, rs_span out_span);

/* Metrics. Only the host may compare estimates with the truth: one node states the truth, any
 * nodes give estimates, and neither sees the other's. `metric` is an index of wiring->metrics.
 * Each call appends values[count][lane]; they are scored when the frame ends. */
RS_API void rs_metric_truth(rs_node *node, int metric, const rs_sample *values, size_t count);
RS_API void rs_metric_estimate(rs_node *node, int metric, const rs_sample *values, size_t count);

/* For RS_METRIC_PROBABILITY and RS_METRIC_MEAN, which have no truth: appends values[count][lane].
 */
RS_API void rs_metric_values(rs_node *node, int metric, const float *values, size_t count);

RS_END_DECLS
#endif
