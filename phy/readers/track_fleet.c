/* Tells from the motion itself which fixes are not those of one vehicle. */
#include "phy/readers/track_file.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

double rs_track_rough_distance(const rs_track *track, const double a[3], const double b[3])
{
    const double metres_per_degree = 111.2e3;
    if (!track->geographic)
        return hypot(a[0] - b[0], a[1] - b[1]);
    return metres_per_degree *
           hypot(a[0] - b[0], remainder(a[1] - b[1], 360) * cos((a[0] + b[0]) * RS_PI / 360));
}

/* Over a kilometre, and faster than the search aircraft that carry AIS. */
static bool is_leap(const rs_track *track, const rs_fix *a, const rs_fix *b)
{
    return rs_track_rough_distance(track, a->at, b->at) > 1000 + 300 * fabs(b->time - a->time);
}

/* A wild fix is a leap from its two neighbours, which are none from each other. */
static void drop_wild(rs_track *track)
{
    size_t kept = 0;
    for (size_t i = 0; i < track->count; i++) {
        const rs_fix *fix = &track->fixes[i];
        const size_t after = track->count - 1 - i;
        const rs_fix *a = kept ? &track->fixes[kept - 1] : after >= 2 ? fix + 2 : fix;
        const rs_fix *b = after ? fix + 1 : kept >= 2 ? a - 1 : fix;
        if (!is_leap(track, a, fix) || !is_leap(track, b, fix) || is_leap(track, a, b))
            track->fixes[kept++] = *fix;
    }
    rs_account_drop(&track->account, "with a wild position", track->count - kept);
    track->count = kept;
}

/* They are fill values if they lie over 1000 km from the last real fix, or from the first. */
static void drop_blank(rs_track *track)
{
    const rs_fix *first = track->fixes, *end = track->fixes + track->count;
    while (first < end && rs_fix_is_blank(first))
        first++;
    if (first == end)
        return;
    rs_fix real = *first;
    size_t kept = 0;
    for (const rs_fix *fix = track->fixes; fix < end; fix++)
        if (!rs_fix_is_blank(fix) || rs_track_rough_distance(track, fix->at, real.at) < 1e6)
            real = track->fixes[kept++] = *fix;
    rs_account_drop(&track->account, "with a fill value", track->count - kept);
    track->count = kept;
}

void rs_track_drop_outliers(const rs_track_file *file)
{
    if (file->as_received || file->table.skip_missing)
        drop_blank(file->track);
    if (file->as_received && isnan(file->speed))
        drop_wild(file->track);
}

typedef struct fleet {
    const rs_track *track;
    size_t *order;  /* of the fixes, by time */
    size_t *latest; /* [label]: 1 + the last fix that had it, or 0 */
    double length;  /* m, of the path through all the fixes in that order */
} fleet;

static int compare_times(const void *first, const void *second, void *track)
{
    const size_t a = *(const size_t *)first, b = *(const size_t *)second;
    const rs_fix *fixes = ((const rs_track *)track)->fixes;
    if (fixes[a].time != fixes[b].time)
        return fixes[a].time < fixes[b].time ? -1 : 1;
    return (a > b) - (a < b);
}

static double leg(const rs_track *track, size_t from, size_t to)
{
    return rs_track_rough_distance(track, track->fixes[from].at, track->fixes[to].at);
}

/* What comes of taking each of a column's values as a vehicle. */
typedef struct split {
    size_t vehicles, changes;
    double length, top_speed; /* of the vehicles' own legs */
    double top_jump_speed;    /* of the long legs from one vehicle to another */
    size_t clashes;           /* of those legs, the ones that take no time */
} split;

static split split_by(const fleet *all, const rs_labels *labels, int which)
{
    const rs_track *track = all->track;
    split found = {0};
    for (size_t i = 0; i < track->count; i++) {
        const size_t here = all->order[i], before = all->order[i - (i > 0)];
        size_t *latest = &all->latest[rs_label(labels, here, which)];
        const size_t own = *latest ? *latest - 1 : here;
        const double time = track->fixes[here].time, length = leg(track, own, here);
        found.vehicles += *latest == 0;
        found.length += length;
        if (length > 0)
            found.top_speed = fmax(found.top_speed, length / (time - track->fixes[own].time));
        if (i > 0 && own != before) {
            const double jump = leg(track, before, here),
                         duration = time - track->fixes[before].time;
            found.changes++;
            found.clashes += jump > 0 && duration == 0;
            if (jump > 100 && duration > 0)
                found.top_jump_speed = fmax(found.top_jump_speed, jump / duration);
        }
        *latest = here + 1;
    }
    for (size_t i = 0; i < track->count; i++)
        all->latest[rs_label(labels, i, which)] = 0;
    return found;
}

/* Vehicles at sea together make a zigzag, or are in two places at once. Those that follow one
 * another make a jump. A column that splits one vehicle's rows does neither, though with few
 * rows it may shorten the path by chance. */
static bool are_vehicles(const fleet *all, const split *found)
{
    const size_t count = all->track->count;
    if (found->vehicles < 2 || 3 * found->vehicles > 2 * count || isinf(found->top_speed))
        return false;
    const bool in_turn = found->changes == count - 1 && 3 * found->vehicles <= count;
    if (found->changes >= found->vehicles)
        return found->length < (count < 20 && !in_turn ? 0.15 : 0.7) * all->length ||
               4 * found->clashes >= count ||
               (in_turn && found->length < all->length &&
                found->top_jump_speed > 5 * found->top_speed);
    return found->top_speed > 0 && (found->top_jump_speed > 10 * found->top_speed
                                        ? found->length < 0.5 * all->length
                                        : all->length > 20 * found->length + 1000);
}

/* Tracks that were pasted end to end are smooth in the file's order, and a zigzag by time. */
static rs_status refuse_pasted(const rs_track_file *file, const fleet *all)
{
    const rs_track *track = all->track;
    size_t restarts = 0, first_restart = 0;
    double length = 0;
    for (size_t i = 1; i < track->count; i++)
        if (track->fixes[i].time >= track->fixes[i - 1].time)
            length += leg(track, i - 1, i);
        else if (restarts++ == 0)
            first_restart = i;
    if (restarts == 0 || 3 * (restarts + 1) > track->count || all->length <= 3 * length)
        return RS_OK;
    return RS_FAIL_IN(file->err, file->text, track->fixes[first_restart].line,
                      "the time starts again, as for another vehicle, and no column says which; "
                      "choose one with the option lines = { %zu, %zu }, or sort the rows by time",
                      track->fixes[0].line, track->fixes[first_restart - 1].line);
}

static rs_status find_column(const rs_track_file *file, fleet *all, const rs_labels *labels,
                             int *column)
{
    const rs_track *track = all->track;
    bool sorted = true;
    for (size_t i = 0; i < track->count; i++) {
        all->order[i] = i;
        sorted &= track->fixes[i].time >= track->fixes[i - (i > 0)].time;
    }
    if (sorted && labels->count == 0)
        return RS_OK;
    if (!sorted)
        qsort_r(all->order, track->count, sizeof *all->order, compare_times, file->track);
    for (size_t i = 1; i < track->count; i++)
        all->length += leg(track, all->order[i - 1], all->order[i]);
    double shortest = INFINITY;
    for (int which = 0; which < labels->count; which++) {
        const split found = labels->fractional[which] ? (split){0} : split_by(all, labels, which);
        if (are_vehicles(all, &found) && found.length < shortest) {
            shortest = found.length;
            *column = labels->columns[which];
        }
    }
    return *column < 0 && !sorted ? refuse_pasted(file, all) : RS_OK;
}

rs_status rs_track_find_fleet(const rs_track_file *file, const rs_labels *labels, int *column)
{
    assert(labels->rows == file->track->count);
    *column = -1;
    fleet all = {file->track, calloc(file->track->count + 1, sizeof *all.order),
                 calloc(RS_LABEL_VALUES, sizeof *all.latest), 0};
    const rs_status status = all.order && all.latest ? find_column(file, &all, labels, column)
                                                     : RS_OUT_OF_MEMORY(file->err);
    free(all.order);
    free(all.latest);
    return status;
}
