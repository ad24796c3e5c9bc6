/* The interface of a relaying scheme. A plugin is a shared object NAME.so that exports
 *
 *     const rs_plugin relaysim_plugin = {RS_PLUGIN_HEADER, .name = "NAME", ...};
 *
 * The host calls `wire` once, `plan` whenever the links change, and then runs one instance for
 * each node and each frame in flight. Instances share nothing that changes: they meet only
 * through the samples that they send. <relaysim/node.h> has the calls that an instance makes.
 *
 * The host allocates every struct here but rs_plugin and rs_metric; they grow only at the end. */
#ifndef RELAYSIM_PLUGIN_H
#define RELAYSIM_PLUGIN_H

#include <relaysim/node.h>
#include <relaysim/param.h>
#include <relaysim/plan.h>

RS_BEGIN_DECLS

#define RS_ABI_MAJOR 1

typedef struct rs_plugin {
    uint32_t abi_major;
    uint32_t struct_size; /* the host reads no further than this */

    const char *name; /* as in group { scheme = NAME }, and the file's name without ".so" */
    const char *version;
    const char *summary;  /* one line */
    const char *citation; /* authors, title, journal; may be NULL */

    const rs_param *params; /* the scheme's own keys of group { }; may be NULL */
    size_t config_size;     /* of the struct that they fill: group->config */
    size_t schedule_size;   /* of the struct that `plan` fills: plan->schedule */
    size_t instance_size;   /* of the struct that an instance keeps: self */

    /* States the links, radios and knowledge that the scheme needs, or refuses the parameters
     * or the number of relays with RS_FAIL(err, RS_EINPUT, reason). */
    rs_status (*wire)(const rs_group_info *group, rs_wiring *wiring, rs_error *err);

    /* States the frame for the links as they are now, or refuses them likewise. It may run for
     * every frame, and must depend on nothing but its arguments. */
    rs_status (*plan)(const rs_group_info *group, rs_plan *plan, rs_error *err);

    /* Optional. Prepares an instance, whose `self` starts as zeros. There is no plan yet.
     * `close` follows even if `open` fails. */
    rs_status (*open)(void *self, rs_node *node, rs_error *err);
    void (*close)(void *self);

    /* A frame starts, at sample 0. A terminal that sends gets plan->bits[node->index] bits, one
     * to a byte, as bits[bit][lane], valid until the frame ends; any other node gets NULL. The
     * instance may have served an earlier frame, or may not. */
    void (*frame)(void *self, rs_node *node, const uint8_t *bits);

    /* A window that the instance asked for with rs_listen has closed. */
    void (*heard)(void *self, rs_node *node, const rs_window *window);

    /* Optional. Gives rs_theory_add the closed forms and bounds that hold for this plan. */
    void (*theory)(const rs_group_info *group, const rs_plan *plan, rs_theory *theory);

    /* Optional. The extension called `id`, or NULL. This host asks for none. */
    const void *(*extension)(const char *id);
} rs_plugin;

#define RS_PLUGIN_HEADER .abi_major = RS_ABI_MAJOR, .struct_size = sizeof(rs_plugin)

RS_API extern const rs_plugin relaysim_plugin;

RS_END_DECLS
#endif
