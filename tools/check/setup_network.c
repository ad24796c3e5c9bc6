/* The medium, nodes, groups and links of a set-up. */
#include <math.h>
#include <string.h>

#include "tools/check/setup_parts.h"

/* Adding 0 turns a negative zero into a plain one. */
static void add_number(columns *table, int decimals, double value)
{
    const double scale = pow(10, decimals);
    if (isnan(value))
        columns_number(table, "-");
    else
        columns_number(table, "%.*f", decimals, round(value * scale) / scale + 0.0);
}

static void print_medium(const rs_network *network)
{
    const rs_environment *world = &network->environment;
    const bool acoustic = world->kind == RS_WAVE_ACOUSTIC;
    printf("\nMedium\n  %s, %.10g samples/s", acoustic ? "acoustic" : "radio", world->sample_rate);
    if (!isnan(world->carrier))
        printf(", carrier %.10g Hz", world->carrier);
    if (acoustic)
        printf(world->layers ? ", sound-speed profile from %.6g m/s" : ", %.6g m/s", world->speed);
    printf(", %s\n",
           network->motion == RS_MOTION_HELD ? "delays held for a frame" : "continuous motion");
    if (world->link_budget)
        printf("  link budget: noise %.2f %s\n", world->noise_density,
               acoustic ? "dB re 1 uPa^2/Hz" : "dBm/Hz");
    else
        puts("  normalised levels");
    if (network->noise_alpha < 2)
        printf("  alpha-stable noise, alpha %g\n", network->noise_alpha);
}

static rs_status add_node(columns *table, const rs_network *network, rs_phy *phy, int index,
                          double time_s, rs_error *err)
{
    static const char *const knowledge[] = {"nothing", "delays", "taps"};
    const rs_node_spec *node = &network->nodes[index];
    const rs_membership *first = node->memberships;
    const rs_wiring *wiring = node->membership_count ? &network->groups[first->group].wiring : NULL;
    bool terminal = false, relay = false;
    for (size_t i = 0; i < node->membership_count; i++)
        *(first[i].member <= RS_B ? &terminal : &relay) = true;
    double position[3];
    RS_TRY(rs_phy_position(phy, index, time_s, position, err));
    columns_text(table, node->name);
    columns_text(table, node->interferer    ? "interferer"
                        : terminal && relay ? "terminal, relay"
                        : terminal          ? "terminal"
                        : relay             ? "relay"
                                            : "idle");
    for (int axis = 0; axis < 3; axis++)
        add_number(table, 1, position[axis]);
    columns_text(table, node->site.moves ? "yes" : "no");
    if (network->environment.link_budget) {
        add_number(table, 1, node->site.source_level);
        add_number(table, 1, node->site.noise_db);
    } else {
        columns_number(table, "%.6g", node->power);
        columns_number(table, "%.6g", node->noise);
    }
    columns_number(table, "%d", node->antennas);
    columns_text(table, !wiring ? "" : wiring->full_duplex[first->member] ? "full" : "half");
    columns_text(table, wiring ? knowledge[wiring->knows[first->member]] : "");
    return RS_OK;
}

static rs_status print_nodes(const setup *self, rs_error *err)
{
    const rs_network *network = &self->scenario->network;
    columns table = {.count = 11, .indent = INDENT};
    printf("\nNodes at %.10g s\n", self->time_s);
    columns_heading(&table, "node|role|x (m)|y (m)|z (m)|moves");
    columns_heading(&table,
                    network->environment.link_budget ? "level (dB)|noise (dB)" : "power|noise");
    columns_heading(&table, "antennas|duplex|knows");
    rs_status status = RS_OK;
    for (size_t i = 0; i < network->node_count && i < self->most_rows && status == RS_OK; i++)
        status = add_node(&table, network, self->planner.phy, (int)i, self->time_s, err);
    RS_TRY(finish_table(&table, status, err));
    print_omitted(network->node_count, self->most_rows, "nodes");
    return RS_OK;
}

static void add_link(columns *table, const rs_network *network, const rs_link_state *link)
{
    columns_text(table, network->nodes[link->spec->from].name);
    columns_text(table, network->nodes[link->spec->to].name);
    add_number(table, 1, link->distance_m);
    columns_number(table, "%.7g", link->delay_s);
    columns_number(table, "%lld", (long long)link->info.delay);
    add_number(table, 2, link->loss_db);
    columns_number(table, "%.4g", link->spread_s);
    columns_number(table, "%d", link->info.tap_count);
    add_number(table, 3, link->doppler_hz);
    add_number(table, 2, link->snr_db);
    char text[64];
    snprintf(text, sizeof text, "%s%s", rs_fading_name(link->spec->model),
             link->spec->model->delay_kind == RS_DELAY_RANDOM ? ", random delay" : "");
    columns_text(table, link->info.mean_gain > 0 ? text : "(cut)");
    columns_text(table, link->spec->wired || network->nodes[link->spec->from].interferer ? ""
                        : link->spec->to_member < 0 ? "to another group"
                                                    : "unwired");
}

/* Counts those that are not left out as too weak, and adds the first `most`. */
static rs_status add_cross_links(columns *table, const rs_network *network,
                                 const rs_group_spec *group, rs_frame *frame, size_t most,
                                 size_t *count, rs_error *err)
{
    for (int m = 0; m < group->info.members; m++) {
        const rs_node_spec *node = &network->nodes[group->nodes[m]];
        for (size_t i = 0; rs_member_sends(group, m) && i < node->neighbour_count; i++) {
            const rs_link_state *link;
            RS_TRY(rs_phy_cross_link(frame, m, i, &link, err));
            if (rs_frame_link(frame, m, rs_member_of(group, link->spec->to)) ||
                link->snr_db < network->interference_floor_db)
                continue;
            if ((*count)++ < most)
                add_link(table, network, link);
        }
    }
    return RS_OK;
}

static columns start_links(bool tracked)
{
    columns table = {.count = 12, .indent = INDENT};
    putchar('\n');
    columns_heading(&table, "from|to|distance (m)|delay (s)|samples|loss (dB)|spread (s)|taps");
    columns_heading(&table, tracked ? "Doppler left (Hz)" : "Doppler (Hz)");
    columns_heading(&table, "SNR (dB)|fading|note");
    return table;
}

static rs_status print_links(const setup *self, const rs_group_spec *group, rs_frame *frame,
                             rs_error *err)
{
    const rs_network *network = &self->scenario->network;
    columns table = start_links(group->tracking);
    for (size_t i = 0; i < group->link_count; i++)
        add_link(&table, network, frame->links[i]);
    size_t count = 0;
    const size_t most = self->most_cross_links;
    RS_TRY(finish_table(&table, add_cross_links(&table, network, group, frame, most, &count, err),
                        err));
    print_omitted(count, most, "links to other groups");
    return RS_OK;
}

static rs_status print_interferer(const setup *self, int index, int64_t start, rs_error *err)
{
    const rs_network *network = &self->scenario->network;
    static const char *const signals[] = {"noise", "a tone", "a chirp", "a recording"};
    const rs_node_spec *node = &network->nodes[index];
    const rs_interferer *sent = node->interferer;
    fputs("\nInterferer ", stdout);
    print_harmless(node->name, stdout);
    printf(": %s, heard from %+.6g to %+.6g Hz about the carrier\n", signals[sent->signal],
           sent->low, sent->high);
    if (sent->bursts != RS_BURSTS_NONE)
        printf("  in bursts of %.6g s, every %.6g s%s\n", sent->burst_duration,
               sent->burst_interval, sent->bursts == RS_BURSTS_RANDOM ? " on average" : "");
    columns table = start_links(false);
    rs_status status = RS_OK;
    for (size_t i = 0; i < node->neighbour_count && i < self->most_rows && status == RS_OK; i++) {
        const rs_link_state *link;
        if ((status = rs_phy_interference(self->planner.phy, node->neighbours[i], index, start,
                                          &link, err)) == RS_OK)
            add_link(&table, network, link);
    }
    RS_TRY(finish_table(&table, status, err));
    print_omitted(node->neighbour_count, self->most_rows, "links");
    return RS_OK;
}

static void print_plan(const rs_network *network, const rs_group_spec *group, const rs_frame *frame)
{
    const rs_plan *plan = frame->plan;
    const double duration_s = (double)plan->duration / network->environment.sample_rate;
    printf("  a frame lasts %lld samples (%.6g s)", (long long)plan->duration, duration_s);
    printf(frame->sounding ? ", of which the pilots take %lld\n" : "\n",
           (long long)frame->sounding);
    for (int terminal = RS_A; terminal <= RS_B; terminal++)
        if (plan->bits[terminal] > 0)
            printf("  %s to %s: %zu bits in %zu block%s, %.6g bit/s\n", group->info.names[terminal],
                   group->info.names[RS_PARTNER(terminal)], plan->bits[terminal],
                   plan->blocks[terminal], plan->blocks[terminal] == 1 ? "" : "s",
                   (double)plan->bits[terminal] / duration_s);
}

static rs_status print_group(const setup *self, size_t index, int64_t start, rs_error *err)
{
    const rs_network *network = &self->scenario->network;
    rs_phy *phy = self->planner.phy;
    const rs_group_spec *group = &network->groups[index];
    const rs_plugin *plugin = &group->module.plugin;
    rs_frame *frame;
    RS_TRY(rs_phy_plan(phy, index, start, &frame, err));
    fputs("\nGroup ", stdout);
    print_harmless(group->name, stdout);
    printf(": %s %s\n", plugin->name, plugin->version);
    size_t column = 0;
    char value[LONGEST_VALUE + 2];
    for (const rs_param *param = plugin->params; param && param->name; param++) {
        rs_param_show(param, group->info.config, value, sizeof value);
        print_setting(param->name, value, &column);
    }
    snprintf(value, sizeof value, "%g", group->est_error);
    print_setting("est_error", value, &column);
    print_setting("overhearing", group->overhearing ? "true" : "false", &column);
    if (network->motion == RS_MOTION_CONTINUOUS)
        print_setting("tracking", group->tracking ? "resample" : "none", &column);
    snprintf(value, sizeof value, "%d", group->pilots);
    if (group->pilots > 0)
        print_setting("pilots", value, &column);
    putchar('\n');
    print_plan(network, group, frame);
    RS_TRY(print_links(self, group, frame, err));
    rs_phy_drop_plan(phy, index);
    size_t count;
    const char *const *warnings = rs_phy_warnings(phy, index, &count);
    for (size_t i = 0; i < count; i++)
        printf("%s  warning: %s\n", i ? "" : "\n", warnings[i]);
    return RS_OK;
}

/* Of a group that is not shown. */
static rs_status print_warnings(const setup *self, size_t index, int64_t start, size_t *total,
                                rs_error *err)
{
    rs_frame *frame;
    RS_TRY(rs_phy_plan(self->planner.phy, index, start, &frame, err));
    rs_phy_drop_plan(self->planner.phy, index);
    size_t count;
    const char *const *warnings = rs_phy_warnings(self->planner.phy, index, &count);
    for (size_t i = 0; i < count; i++)
        if ((*total)++ < self->most_sections) {
            fputs("  warning, in group ", stdout);
            print_harmless(self->scenario->network.groups[index].name, stdout);
            printf(": %s\n", warnings[i]);
        }
    return RS_OK;
}

/* Of many groups, the first of each scheme stands for the others. */
static bool is_shown(const setup *self, size_t index)
{
    const rs_network *network = &self->scenario->network;
    const char *scheme = network->groups[index].module.plugin.name;
    for (size_t g = index; network->group_count > self->most_sections && g-- > 0;)
        if (strcmp(network->groups[g].module.plugin.name, scheme) == 0)
            return false;
    return true;
}

static rs_status print_groups(const setup *self, int64_t start, rs_error *err)
{
    const size_t count = self->scenario->network.group_count;
    size_t shown = 0, warnings = 0;
    for (size_t g = 0; g < count; g++)
        if (is_shown(self, g)) {
            RS_TRY(print_group(self, g, start, err));
            shown++;
        }
    if (shown < count)
        puts("\nOther groups");
    print_omitted(count, shown, "groups");
    for (size_t g = 0; g < count; g++)
        if (!is_shown(self, g))
            RS_TRY(print_warnings(self, g, start, &warnings, err));
    print_omitted(warnings, self->most_sections, "warnings");
    return RS_OK;
}

rs_status print_network(const setup *self, rs_error *err)
{
    const rs_network *network = &self->scenario->network;
    const double start = round(self->time_s * network->environment.sample_rate);
    if (start > (double)network->clock.last_sample)
        return RS_FAIL(err, RS_EINPUT, "%g s is beyond the clock's range at this sample rate",
                       self->time_s);
    print_medium(network);
    RS_TRY(print_nodes(self, err));
    for (const struct rs_warning *warning = network->warnings; warning; warning = warning->next) {
        fputs(warning == network->warnings ? "\n  warning: " : "  warning: ", stdout);
        print_harmless(warning->text, stdout);
        putchar('\n');
    }
    RS_TRY(print_groups(self, (int64_t)start, err));
    size_t interferers = 0;
    for (size_t i = 0; i < network->node_count; i++)
        if (network->nodes[i].interferer && interferers++ < self->most_sections)
            RS_TRY(print_interferer(self, (int)i, (int64_t)start, err));
    print_omitted(interferers, self->most_sections, "interferers");
    return RS_OK;
}
