/* node { }: where it is, and how loud. */
#include "phy/world/world.h"

#include <string.h>

#include "core/text/cell.h"
#include "core/units.h"
#include "phy/world/keys.h"
#include "phy/world/space.h"
#include "phy/world/trajectory.h"
#include "phy/world/water.h"

const rs_param rs_site_params[] = {
    {RS_PARAM(rs_site, position, ANY),
     .help = "{ x, y, z } in metres, z up; or { latitude = , longitude = , depth = }"},
    {RS_PARAM(rs_site, mobility, ANY), .help = "a model of motion, a track or a function of time"},
    {.name = "source_level",
     .type = RS_PARAM_ANY,
     .offset = offsetof(rs_site, stated_level),
     .help = "dB re 1 uPa at 1 m, dBm for radio, or watts; it starts a link budget"},
    {RS_PARAM(rs_site, noise_figure_db, REAL), .unit = RS_UNIT_DECIBEL, .min = 0, .max = 100,
     .fallback = "0", .help = "what the receiver adds to the medium's noise"},
    {0},
};

/* Letters and digits only, with either micro sign as "u". */
static rs_text_cell spell_unit(const char *unit, char spelling[32])
{
    size_t length = 0;
    for (; *unit && length < 32; unit++)
        if (strncmp(unit, "\u00b5", 2) == 0 || strncmp(unit, "\u03bc", 2) == 0)
            spelling[length++] = 'u';
        else if (*unit > ' ' && *unit < 0x7f && !strchr("@./()_", *unit))
            spelling[length++] = *unit;
    return (rs_text_cell){spelling, spelling + length};
}

/* NaN if the text is no level for this kind of wave. */
static double parse_level(const char *text, bool radio, double one_watt_db)
{
    double number;
    const char *rest;
    char spelling[32];
    if (!rs_parse_number(text + strspn(text, " "), &number, &rest))
        return NAN;
    const rs_text_cell unit = spell_unit(rest, spelling);
    if (rs_cell_is(unit, radio ? "|dbm"
                               : "|db|dbupa|db1upa|dbreupa|dbre1upa|dbre1upam|dbre1upa1m|"
                                 "dbre1upaat1m|dbreupam|dbreupa1m|dbreupaat1m"))
        return number;
    if (radio && rs_cell_is(unit, "dbw"))
        return number + one_watt_db;
    rs_error ignored;
    if (rs_parse_quantity(text, RS_UNIT_POWER, 0, &number, &ignored) != RS_OK)
        return NAN;
    return one_watt_db + 10 * log10(number);
}

static rs_status read_level(rs_site *site, const rs_environment *environment, rs_error *err)
{
    const bool radio = environment->kind == RS_WAVE_RADIO;
    const double one_watt_db = radio ? 30 : RS_ONE_WATT_DB;
    const rs_value *stated = site->stated_level;
    site->source_level = stated->type == RS_VALUE_NUMBER ? stated->number
                         : stated->type == RS_VALUE_TEXT
                             ? parse_level(stated->text, radio, one_watt_db)
                             : NAN;
    char brief[RS_VALUE_BRIEF];
    if (!(fabs(site->source_level) <= RS_MAX_LEVEL_DB))
        return RS_FAIL_AT(err, stated, "node: source_level is %s; expected %s, up to %g dB",
                          rs_value_brief(stated, brief),
                          radio ? "a radio level such as \"20 dBm\" or \"100 mW\""
                                : "an acoustic level such as \"170 dB re 1 uPa\" or \"2 W\"",
                          RS_MAX_LEVEL_DB);
    site->watts = pow(10, (site->source_level - one_watt_db) / 10);
    return RS_OK;
}

static bool can_move(const rs_trajectory *trajectory)
{
    if (trajectory->kind == RS_TRAJECTORY_TRACK)
        return trajectory->track->count > 1;
    return trajectory->kind != RS_TRAJECTORY_STEADY || rs_norm(trajectory->velocity) > 0;
}

rs_status rs_site_prepare(rs_site *site, const rs_environment *environment,
                          const rs_value *declared, const rs_reader *reader)
{
    site->source_level = site->watts = site->noise_db = NAN;
    if (environment->link_budget)
        site->noise_db = environment->noise_density + site->noise_figure_db +
                         10 * log10(environment->sample_rate);
    else
        RS_TRY(rs_refuse_keys(declared, "node", "noise_figure_db", RS_NEEDS_BUDGET, reader->err));
    if (site->stated_level)
        RS_TRY(read_level(site, environment, reader->err));

    if (site->position && site->mobility)
        return RS_FAIL_AT(
            reader->err, declared,
            "node: give position or mobility, not both; a mobility has its own start");
    site->trajectory = RS_NEW(reader->arena, rs_trajectory, 1);
    if (!site->trajectory)
        return RS_OUT_OF_MEMORY(reader->err);
    site->trajectory->speed_limit = environment->speed / 2;
    if (site->position)
        RS_TRY(rs_trajectory_from_position(site->trajectory, site->position, reader));
    if (site->mobility)
        RS_TRY(rs_trajectory_from_mobility(site->trajectory, site->mobility, reader));
    site->moves = can_move(site->trajectory);
    site->random = site->trajectory->kind == RS_TRAJECTORY_RANDOM_WAYPOINT ||
                   site->trajectory->kind == RS_TRAJECTORY_GAUSS_MARKOV;
    return RS_OK;
}

/* The first origin that is stated, or else the first point of the first geographic node. */
static const rs_map *shared_map(rs_site *const *sites, size_t count)
{
    const rs_track *chosen = NULL;
    for (size_t i = 0; i < count; i++) {
        const rs_track *track = sites[i]->trajectory->track;
        if (track && track->geographic &&
            (!chosen || (track->origin_stated && !chosen->origin_stated)))
            chosen = track;
    }
    return chosen ? &chosen->map : NULL;
}

/* The first start that is stated, or else the earliest time of all. */
static double shared_epoch(rs_site *const *sites, size_t count)
{
    double earliest = INFINITY;
    for (size_t i = 0; i < count; i++) {
        const rs_track *track = sites[i]->trajectory->track;
        if (track && track->dated && track->start_stated)
            return track->epoch;
        if (track && track->dated)
            earliest = fmin(earliest, track->epoch);
    }
    return earliest;
}

static rs_status align(rs_trajectory *trajectory, const rs_map *map, double epoch, rs_error *err)
{
    const rs_track *track = trajectory->track;
    if (track->geographic && !track->origin_stated) {
        if (!rs_map_covers(map, track->map.origin))
            return RS_FAIL_AT(err, trajectory->declared,
                              "node: it starts over 2000 km from the origin that the nodes share; "
                              "check the order of latitude and longitude");
        trajectory->map = map;
    }
    if (track->dated && !track->start_stated)
        trajectory->time_shift = epoch - track->epoch;
    if (fabs(trajectory->time_shift) > RS_MAX_DURATION_S)
        return RS_FAIL_AT(err, trajectory->declared,
                          "node: its track starts %.0f days from the clock that the tracks share; "
                          "to play them together, give each the option start",
                          fabs(trajectory->time_shift) / 86400);
    return RS_OK;
}

rs_status rs_sites_align(rs_site *const *sites, size_t count, const rs_reader *reader)
{
    const rs_map *map = shared_map(sites, count);
    const double epoch = shared_epoch(sites, count);
    for (size_t i = 0; i < count; i++) {
        rs_trajectory *trajectory = sites[i]->trajectory;
        if (!trajectory->track)
            continue;
        RS_TRY(align(trajectory, map, epoch, reader->err));
        sites[i]->still_until_s = trajectory->track->fixes[0].time - trajectory->time_shift;
    }
    return RS_OK;
}
