/* The calls between the host's files, under the name of the file that has each. */
#ifndef RS_PHY_HOST_HOST_H
#define RS_PHY_HOST_HOST_H

#include "phy/host/state.h"

/* draws.c. A node that is in several groups has streams for each of them, as their frames are
 * numbered apart. */
rs_stream host_member_stream(const host_group *group, int member, const char *purpose);
rs_stream host_shadowing_stream(const rs_phy *phy, const rs_link_spec *link);
rs_stream host_fading_stream(const host_group *group, const rs_link_spec *link);
rs_stream host_delay_stream(const host_group *group, const rs_link_spec *link);
/* Samples, for a frame's number; 0 unless the link's delay is random. */
int64_t host_draw_delay(const rs_phy *phy, const rs_link_spec *link, const rs_stream *stream,
                        int64_t number);
/* As a frame starts: sets link->fading_cycles from the clock that all users of the pair share. */
rs_status host_run_fading_on(host_link *link, double doppler, rs_error *err);
/* The link's own coherence overrides the request's blocks, and each lane has its own draw of the
 * cue. */
rs_status host_draw_channel(rs_phy *phy, rs_channel *channel, rs_fader *fader,
                            rs_fading_request request, rs_cue cue, rs_arena *arena, rs_error *err);
rs_status host_draw_gains(host_link *link, rs_fader *fader, rs_error *err);

/* planning.c: the sample of the frame by which its members have heard all that they send. */
int64_t host_last_arrival(const host_frame *frame);

/* tracking.c: sets the instances' resamplers from the frame's surveyed links. */
void host_track(host_frame *frame);

/* sounding.c: places the pilots and sets frame.sounding; sends them; gives what they showed. */
rs_status host_plan_sounding(host_frame *frame, rs_error *err);
rs_status host_start_sounding(host_frame *frame, rs_error *err);
const rs_channel *host_estimate(host_link *link); /* NULL when out of memory */

/* plan_warnings.c: warnings of a frame's plan, and of an unwired link that reached a window. */
void host_warn_of_plan(host_frame *frame, bool first);
void host_warn_of_overhearing(const host_link *link, double share_of_window);

/* quality.c: given links[link], the best SNR and delay from one member to each. */
void host_best_paths(const rs_group_spec *group, const rs_link_quality *links, int origin,
                     rs_link_quality reached[RS_MAX_MEMBERS]);
rs_status host_terminal_distance(rs_phy *phy, const rs_group_spec *group, double time_s,
                                 double *distance_m, rs_error *err);

/* run_warnings.c: warnings of what a group's members have sent and heard. */
void host_warn_of_run(host_group *group);

/* guards.c: memory like rs_arena_vectors', added to a list. Only a schedule has no owner. */
typedef enum host_memory_kind {
    HOST_ALLOC,
    HOST_WINDOW,
    HOST_INSTANCE,
    HOST_STATE,
    HOST_SCHEDULE
} host_memory_kind;
void *host_guarded(host_allocation **list, host_instance *owner, host_memory_kind kind,
                   size_t size);
void host_retire_window(host_allocation *list); /* its newest */
void host_free_guarded(host_allocation **list);
bool host_schedule_overrun(const host_frame *frame);
/* Both are false after a misuse. */
bool host_guards_hold(const host_allocation *list);
bool host_may_read(host_instance *instance, const char *call, const void *start, size_t size);

/* assumptions.c */
void host_record_assumptions(const host_group *group, rs_recorder *recorder);

/* pool.c: a frame that nothing refers to any more, or a new one. */
rs_status host_take_frame(host_group *group, host_frame **result, rs_error *err);
void host_note_start(host_frame *frame);
rs_status host_open_instances(host_frame *frame, rs_error *err);
void host_free_frames(host_group *group);

/* cross_links.c: tells the neighbours' radios of a frame that starts; surveys and draws a link. */
rs_status host_connect_neighbours(host_frame *frame, rs_error *err);
rs_status host_complete_cross_link(host_cross_link *cross, rs_error *err);
void host_record_link_state(const host_frame *frame, int from, int to, const rs_link_state *state);

/* interference.c. `listener` is NULL for carrier sense. */
bool host_connect_interferers(rs_phy *phy);
rs_status host_add_interference(rs_phy *phy, host_station *station, const host_instance *listener,
                                const rs_rendering *window, rs_error *err);
void host_free_interference(host_station *node);

/* coherence.c: raises *seconds to the time for which a link stays alike, up to the duration. */
rs_status host_add_coherence(rs_phy *phy, const rs_link_state *link, double *seconds,
                             rs_error *err);

/* reception.c. No window at the node that is still to close starts before the first. */
int64_t host_earliest_listening(const rs_phy *phy, const host_station *node, int64_t now);
/* Tells a node's radio of a link that brings what is sent `delays` later. */
bool host_connect(host_link *link, int node, rs_span delays);
rs_status host_connect_members(host_frame *frame, rs_error *err);
/* The arguments are as in host_window. */
void host_open_window(host_instance *listener, rs_span span, int tag, const rs_sample **kept);

/* Counts a window as time spent listening. False when out of memory. */
bool host_charge_window(const host_instance *listener, int64_t now, rs_span absolute);
void host_release_window(host_window *window);

/* node.c: sends samples that last as long as the frame, with the sum of their |sample|^2. */
void host_emit(host_instance *instance, rs_span span, const rs_sample *samples, double energy);
/* Books them with the radio, at the absolute sample `now`, and records them. */
void host_charge_block(host_instance *instance, int64_t now, rs_span span, double energy);

/* frame.c: scores a frame whose time is up, and hands it back. */
void host_end_frame(void *context);

/* early_end.c: charges a block or a window when it begins. `booking` is copied. */
void host_book(const host_booking *booking);

/* faults.c. All but the warnings end the run. */
void host_fail(rs_phy *phy, const rs_error *cause);
void host_out_of_memory(rs_phy *phy);
void host_misuse(host_instance *instance, const char *format, ...) RS_PRINTF(2);
void host_warn_once(host_group *group, const void *key, const char *format, ...) RS_PRINTF(3);
void host_warn_of_link(host_group *group, const rs_link_spec *link, const char *reason);
/* For rs_phy_explain_crash: a scheme was given NULL for a link; the PHY is about to go. */
void host_note_missing_link(const host_group *group, int from, int to);
void host_clear_crash_context(void);
/* For a message. */
const char *host_member_name(const host_group *group, int member);
#define HOST_WARN(group, ...)                                                                      \
    rs_phy_warn((group)->phy, (size_t)host_group_index(group), __VA_ARGS__)

/* Whether the instance may make the call now; a misuse if it is not in `frame` or `heard`. */
static inline bool host_may_call(host_instance *instance, const char *call)
{
    if (!instance->frame->in_call)
        host_misuse(instance, "%s is legal only in frame and heard", call);
    return !instance->frame->group->phy->failed;
}

#endif
