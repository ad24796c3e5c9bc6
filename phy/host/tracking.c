/* Sets each member's two resamplers. A modem has one for all that it sends and one for all that it
 * hears, so a link from i to j loses u[i] + v[j] of its drift. These are fitted by least squares to
 * the strongest paths of the wired links, and so are the offsets that put those paths on samples.
 */
#include <math.h>

#include "core/array.h"
#include "phy/host/host.h"

/* Senders and listeners are the two sides of a graph: member m is vertex m and LISTENERS + m. */
enum { LISTENERS = RS_MAX_MEMBERS, VERTICES = 2 * RS_MAX_MEMBERS };

typedef struct edge {
    int ends[2];
    double value;
} edge;

typedef struct fit {
    edge edges[RS_MAX_MEMBERS * RS_MAX_MEMBERS];
    size_t count;
    double at[VERTICES];
    int component[VERTICES]; /* named by its first sender, plus 1; 0 for a vertex with no edge */
} fit;

/* Meets the edges of a spanning tree exactly. */
static void fit_tree(fit *f)
{
    for (int v = 0; v < VERTICES; v++)
        f->at[v] = f->component[v] = 0;
    for (const edge *root = f->edges; root < f->edges + f->count; root++) {
        bool grown = f->component[root->ends[0]] == 0;
        if (grown)
            f->component[root->ends[0]] = root->ends[0] + 1;
        while (grown) {
            grown = false;
            for (const edge *e = f->edges; e < f->edges + f->count; e++)
                for (int side = 0; side < 2; side++) {
                    const int known = e->ends[side], other = e->ends[1 - side];
                    if (f->component[known] == 0 || f->component[other] != 0)
                        continue;
                    f->component[other] = f->component[known];
                    f->at[other] = e->value - f->at[known];
                    grown = true;
                }
        }
    }
}

static double residual(const fit *f, const edge *e)
{
    return e->value - f->at[e->ends[0]] - f->at[e->ends[1]];
}

/* Least squares, by moving each side in turn by the mean of its residuals. One round is exact
 * where every sender of a component reaches every listener. */
static void refine(fit *f)
{
    enum { MOST_ROUNDS = 200 };
    double scale = 0, moved = HUGE_VAL;
    for (size_t i = 0; i < f->count; i++)
        scale = fmax(scale, fabs(residual(f, &f->edges[i])));
    for (int round = 0; round < MOST_ROUNDS && moved > 1e-9 * scale; round++) {
        moved = 0;
        for (int side = 0; side < 2; side++) {
            double sums[VERTICES] = {0}, degrees[VERTICES] = {0};
            for (const edge *e = f->edges; e < f->edges + f->count; e++) {
                sums[e->ends[side]] += residual(f, e);
                degrees[e->ends[side]]++;
            }
            for (int v = 0; v < VERTICES; v++)
                if (degrees[v] > 0) {
                    f->at[v] += sums[v] / degrees[v];
                    moved = fmax(moved, fabs(sums[v] / degrees[v]));
                }
        }
    }
}

/* The sum of |u| and |v| over a component, if `c` moves from its listeners to its senders. */
static double total_correction(const fit *f, int component, double c)
{
    double sum = 0;
    for (int v = 0; v < VERTICES; v++)
        if (f->component[v] == component)
            sum += fabs(v < LISTENERS ? f->at[v] + c : f->at[v] - c);
    return sum;
}

/* The fit leaves such a constant open. The least correction leaves the work to the nodes that move,
 * as modems would, and in a tie to the listeners. */
static void settle_constants(fit *f)
{
    for (int root = 0; root < LISTENERS; root++) {
        if (f->component[root] != root + 1)
            continue;
        double best = 0, least = HUGE_VAL;
        for (int v = 0; v < VERTICES; v++) {
            const double c = v < LISTENERS ? -f->at[v] : f->at[v];
            const double sum =
                f->component[v] == root + 1 ? total_correction(f, root + 1, c) : HUGE_VAL;
            if (sum < least * (1 - 1e-9)) {
                least = sum;
                best = c;
            }
        }
        for (int v = 0; v < VERTICES; v++)
            if (f->component[v] == root + 1)
                f->at[v] += v < LISTENERS ? best : -best;
    }
}

/* The edges' values are the main paths' drifts, or what their delays lack of a whole number. */
static void gather(const host_frame *frame, bool drifts, fit *f)
{
    f->count = 0;
    for (size_t i = 0; i < frame->group->spec->link_count; i++) {
        const rs_profile *profile = &frame->links[i].profile;
        const rs_link_spec *spec = profile->state.spec;
        if (!spec->wired || profile->ray_count == 0 || isinf(profile->state.loss_db))
            continue;
        const rs_delay_line *line = &profile->rays[profile->main_ray].sent;
        f->edges[f->count++] = (edge){{spec->from_member, LISTENERS + spec->to_member},
                                      drifts ? line->drift : ceil(line->delay) - line->delay};
    }
}

static void fit_drifts(host_frame *frame, fit *f)
{
    const host_group *group = frame->group;
    const rs_network *network = group->phy->network;
    const double carrier = isnan(network->environment.carrier) ? 0 : network->environment.carrier;
    gather(frame, true, f);
    fit_tree(f);
    refine(f);
    settle_constants(f);
    for (int m = 0; m < group->spec->info.members; m++) {
        double u = f->at[m], v = f->at[LISTENERS + m];
        if (group->spec->tracking_error > 0) {
            rs_stream errors = host_member_stream(group, m, "tracking");
            errors = rs_stream_branch(&errors, (uint64_t)group->started);
            u += group->spec->tracking_error * rs_stream_gaussian(&errors);
            v += group->spec->tracking_error * rs_stream_gaussian(&errors);
        }
        frame->instances[m].sending = (rs_resampler){u, -u * carrier / network->clock.rate, 0};
        frame->instances[m].listening = (rs_resampler){v, -v * carrier / network->clock.rate, 0};
    }
}

static bool is_symmetric(const fit *f)
{
    size_t mirrored = 0;
    for (const edge *e = f->edges; e < f->edges + f->count; e++)
        for (const edge *back = f->edges; back < f->edges + f->count; back++)
            mirrored += back->ends[0] + LISTENERS == e->ends[1] &&
                        back->ends[1] == e->ends[0] + LISTENERS && back->value == e->value;
    return mirrored == f->count;
}

/* Links that have one delay both ways must keep it, whole samples included. Where the two ways are
 * fitted apart, the second takes the offsets of the first. */
static void mirror_components(fit *f)
{
    for (int m = 0; m < LISTENERS; m++) {
        if (f->component[m] < f->component[LISTENERS + m])
            f->at[LISTENERS + m] = f->at[m];
        if (f->component[m] > f->component[LISTENERS + m])
            f->at[m] = f->at[LISTENERS + m];
    }
}

/* Whole samples do not matter here. Each offset is a wait of less than one, so nothing is heard
 * before it could be. */
static void fit_offsets(host_frame *frame, fit *f)
{
    gather(frame, false, f);
    const bool symmetric = is_symmetric(f);
    fit_tree(f);
    for (edge *e = f->edges; e < f->edges + f->count; e++)
        e->value -= round(residual(f, e));
    refine(f);
    if (symmetric)
        mirror_components(f);
    for (int m = 0; m < frame->group->spec->info.members; m++) {
        const double u = f->at[m], v = f->at[LISTENERS + m];
        frame->instances[m].sending.offset = u - floor(u + 1e-9);
        frame->instances[m].listening.offset = v - floor(v + 1e-9);
    }
}

void host_track(host_frame *frame)
{
    fit f;
    fit_drifts(frame, &f);
    fit_offsets(frame, &f);
}
