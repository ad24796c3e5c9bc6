/* Warnings for the user, and the failures that end a replication. */
#include <stdarg.h>
#include <stdio.h>

#include "core/array.h"
#include "phy/host/host.h"

enum { TEXT_BYTES = 700 };

/* Why a scheme may just have been given a null pointer. A signal handler has no other way to it. */
static _Thread_local struct {
    rs_error failure;
    const host_group *group;
    int from, to;
} crash_context;

void host_note_missing_link(const host_group *group, int from, int to)
{
    crash_context.group = group;
    crash_context.from = from;
    crash_context.to = to;
}

void host_clear_crash_context(void)
{
    crash_context.failure.status = RS_OK;
    crash_context.group = NULL;
}

const char *host_member_name(const host_group *group, int member)
{
    const rs_group_info *info = &group->spec->info;
    return member >= 0 && member < info->members ? info->names[member] : "no member of the group";
}

bool rs_phy_explain_crash(const void *address, rs_error *cause)
{
    if (crash_context.failure.status != RS_OK)
        rs_error_set(cause, RS_EPLUGIN, "%s; it then crashed", crash_context.failure.message);
    else if (crash_context.group && (uintptr_t)address < sizeof(rs_link_info))
        rs_error_set(cause, RS_EPLUGIN,
                     "plugin %s crashed on a null pointer, after it was given NULL for the link "
                     "from %s to %s, which is not wired",
                     crash_context.group->plugin->name,
                     host_member_name(crash_context.group, crash_context.from),
                     host_member_name(crash_context.group, crash_context.to));
    else
        return false;
    return true;
}

void host_fail(rs_phy *phy, const rs_error *cause)
{
    if (!phy->failed)
        crash_context.failure = *cause;
    phy->failed = true;
    if (phy->events)
        rs_events_fail(phy->events, cause);
}

void host_out_of_memory(rs_phy *phy)
{
    rs_error err;
    rs_error_set(&err, RS_ENOMEM, "out of memory");
    host_fail(phy, &err);
}

static void fail_at_node(host_instance *instance, const char *format, va_list args)
{
    const host_frame *frame = instance->frame;
    const host_group *group = frame->group;
    char rule[TEXT_BYTES];
    vsnprintf(rule, sizeof rule, format, args);
    rs_error err;
    rs_error_set(&err, RS_EPLUGIN, "plugin %s, node %s, at %.9g s (frame %lld, sample %lld): %s",
                 group->plugin->name, group->spec->info.names[instance->node.index],
                 rs_clock_seconds(&group->phy->network->clock, host_now(frame)),
                 (long long)frame->frame.number, (long long)frame->now, rule);
    host_fail(group->phy, &err);
}

void host_misuse(host_instance *instance, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    fail_at_node(instance, format, args);
    va_end(args);
}

void rs_node_fail(rs_node *node, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    fail_at_node((host_instance *)node, format, args);
    va_end(args);
}

static void warn(host_group *group, const void *key, const char *format, va_list args)
{
    host_warnings *list = &group->warnings;
    for (size_t i = 0; i < list->count; i++)
        if (list->keys[i] == key)
            return;
    rs_phy *phy = group->phy;
    char text[TEXT_BYTES];
    vsnprintf(text, sizeof text, format, args);
    const char *message = rs_arena_text(&phy->arena, text);
    if (!message || !RS_RESERVE(list->texts, list->text_capacity, list->count + 1) ||
        !RS_RESERVE(list->keys, list->key_capacity, list->count + 1)) {
        host_out_of_memory(phy);
        return;
    }
    list->keys[list->count] = key;
    list->texts[list->count++] = message;
    const double time_s = phy->events ? rs_time_seconds(rs_events_now(phy->events)) : 0;
    RS_RECORD(phy->options.recorder, RS_TABLE_WARNING, {.i = host_group_index(group)},
              {.r = time_s}, {.t = message});
}

void host_warn_once(host_group *group, const void *key, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    warn(group, key, format, args);
    va_end(args);
}

void rs_phy_warn(rs_phy *phy, size_t group, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    warn(&phy->groups[group], format, format, args);
    va_end(args);
}

void rs_phy_warn_of_network(rs_phy *phy, const char *format, ...)
{
    char text[TEXT_BYTES];
    va_list args;
    va_start(args, format);
    vsnprintf(text, sizeof text, format, args);
    va_end(args);
    RS_RECORD(phy->options.recorder, RS_TABLE_WARNING, {.i = RS_NULL_INT}, {.r = 0}, {.t = text});
}

void rs_plan_warn(rs_plan *plan, const char *format, ...)
{
    host_group *group = host_frame_of_plan(plan)->group;
    if (group->trying)
        return;
    va_list args;
    va_start(args, format);
    warn(group, format, format, args);
    va_end(args);
}

/* The reason is static text, so it serves as the key that a format is elsewhere. */
void host_warn_of_link(host_group *group, const rs_link_spec *link, const char *reason)
{
    const rs_node_spec *nodes = group->phy->network->nodes;
    host_warn_once(group, reason, "link from %s to %s: %s", nodes[link->from].name,
                   nodes[link->to].name, reason);
}

const char *const *rs_phy_warnings(const rs_phy *phy, size_t group, size_t *count)
{
    *count = phy->groups[group].warnings.count;
    return phy->groups[group].warnings.texts;
}
