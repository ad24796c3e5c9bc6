/* What an instance may learn of the links: no more than its scheme declared. */
#include <string.h>

#include "phy/host/host.h"

double rs_mean_gain(const rs_node *node, int from, int to)
{
    const host_frame *frame = ((const host_instance *)node)->frame;
    const rs_link_state *link = node->plan ? rs_frame_link(&frame->frame, from, to) : NULL;
    return link ? link->info.mean_gain : 0;
}

static bool may_know(host_instance *instance, const char *call, rs_knowledge needed)
{
    if (!host_may_call(instance, call))
        return false;
    if (instance->frame->group->spec->wiring.knows[instance->node.index] >= needed)
        return true;
    host_misuse(instance, "%s asks for undeclared knowledge; the wiring must give this node %s",
                call, needed == RS_KNOWS_TAPS ? "RS_KNOWS_TAPS" : "RS_KNOWS_DELAYS");
    return false;
}

const rs_link_info *rs_known_link(rs_node *node, int from, int to)
{
    const bool allowed = may_know((host_instance *)node, "rs_known_link", RS_KNOWS_DELAYS);
    return allowed ? rs_plan_link(node->plan, from, to) : NULL;
}

/* One error for each frame, link, tap and node. NULL when out of memory. */
static const rs_channel *perturbed(host_instance *instance, const rs_channel *channel, int link,
                                   int from, int to)
{
    host_frame *frame = instance->frame;
    const rs_group_spec *spec = frame->group->spec;
    if (!instance->known)
        instance->known = RS_NEW(&frame->per_use, const rs_channel *, spec->link_count);
    if (!instance->known || instance->known[link])
        return instance->known ? instance->known[link] : NULL;

    const rs_stream errors = host_member_stream(frame->group, instance->node.index, "estimation");
    rs_gaussians draws;
    rs_gaussians_init(&draws, rs_stream_branch(&errors, (uint64_t)frame->frame.number));
    rs_channel *copy = RS_NEW(&frame->per_use, rs_channel, 1);
    const uint64_t first = (uint64_t)(from * RS_MAX_MEMBERS + to) << 40;
    rs_workspace *workspace = &frame->group->phy->workspace;
    if (copy &&
        rs_channel_perturb(channel, (float)spec->est_error, &draws, first, workspace,
                           &frame->per_use, copy) &&
        rs_channel_compose(copy, workspace, &frame->per_use))
        instance->known[link] = copy;
    return instance->known[link];
}

static const rs_channel *known_channel(host_instance *instance, const char *call, int from, int to)
{
    if (!may_know(instance, call, RS_KNOWS_TAPS))
        return NULL;
    const host_group *group = instance->frame->group;
    const int link = host_link_between(group, from, to);
    if (link < 0) {
        host_misuse(
            instance,
            "%s: there is no link from member %d to member %d, as that from %s to %s is not wired",
            call, from, to, host_member_name(group, from), host_member_name(group, to));
        return NULL;
    }
    host_link *own = &instance->frame->links[link];
    const rs_channel *channel = group->spec->pilots ? host_estimate(own) : &own->channel;
    if (channel && group->spec->est_error > 0)
        channel = perturbed(instance, channel, link, from, to);
    if (!channel)
        host_out_of_memory(group->phy);
    return channel;
}

void rs_known_taps(rs_node *node, int from, int to, rs_anchor anchor, int64_t time,
                   rs_sample *gains)
{
    host_instance *instance = (host_instance *)node;
    const rs_channel *channel = known_channel(instance, "rs_known_taps", from, to);
    if (channel)
        rs_channel_taps(channel, &instance->frame->group->phy->workspace, anchor,
                        instance->frame->frame.sounding + time, gains);
}

void rs_known_main_gain(rs_node *node, int from, int to, int64_t time, rs_sample *gain)
{
    host_instance *instance = (host_instance *)node;
    rs_phy *phy = instance->frame->group->phy;
    const rs_channel *channel = known_channel(instance, "rs_known_main_gain", from, to);
    if (channel && rs_channel_main_gain(channel, &phy->workspace,
                                        instance->frame->frame.sounding + time, gain))
        return;
    if (channel)
        host_out_of_memory(phy);
    memset(gain, 0, node->lanes * sizeof *gain);
}

void rs_known_pass(rs_node *node, int from, int to, const rs_sample *in, rs_span in_span,
                   rs_sample *out, rs_span out_span)
{
    host_instance *instance = (host_instance *)node;
    const rs_channel *channel = known_channel(instance, "rs_known_pass", from, to);
    if (!channel || rs_span_is_empty(in_span) || rs_span_is_empty(out_span))
        return;
    rs_phy *phy = instance->frame->group->phy;
    const int64_t origin = instance->frame->frame.sounding;
    const rs_ports ports = {in, rs_span_shift(in_span, origin), out,
                            rs_span_shift(out_span, origin)};
    if (!rs_channel_pass(channel, &phy->workspace, &ports))
        host_out_of_memory(phy);
}
