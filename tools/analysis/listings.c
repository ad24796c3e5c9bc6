#include "tools/analysis/listings.h"

#include "tools/analysis/selection.h"

/* For rows that are grouped, and have a group_name and a point_id. */
#define WHERE_IT_HOLDS                                                                             \
    "CASE WHEN count(DISTINCT group_name) <= 3 THEN replace(group_concat(DISTINCT group_name), "   \
    "',', ', ') ELSE count(DISTINCT group_name) || ' of ' || "                                     \
    "(SELECT count(DISTINCT group_name) FROM groups) END AS groups, "                              \
    "count(DISTINCT point_id) || ' of ' || (SELECT count(*) FROM points) AS points "

#define AT_FIRST_POINT " WHERE point_id = (SELECT min(point_id) FROM nodes) "

#define MANY_GROUPS "(SELECT count(DISTINCT group_name) > 16 FROM groups) "

#define BRIEF(number) "printf('%.4g', " number ")"
#define SPAN(low, high)                                                                            \
    BRIEF(low) " || iif(" BRIEF(low) " = " BRIEF(high) ", '', ' to ' || " BRIEF(high) ")"
#define RANGE(column)                                                                              \
    "iif(count(" column "), " SPAN("min(" column ")", "max(" column ")") ", NULL) AS " column

/* JSON, more as a script has it. */
#define SETTINGS                                                                                   \
    "(SELECT group_concat(key || ' = ' || iif(type IN ('true', 'false'), type, value), ', ') "     \
    "FROM json_each(settings)) AS settings "

const listing problem_tables[] = {
    {"Failed replications", "SELECT {swept}, replication, message FROM failures q"},
    {"Unfinished points", "SELECT {swept}, replications, frames, stop_rule FROM points q "
                          "WHERE stop_reason IN ('unfinished', 'interrupted')"},
    {"Warnings",
     "SELECT message, nullif(count(DISTINCT message) - 1, 0) AS more_like_it, " WHERE_IT_HOLDS
     "FROM warnings GROUP BY wording ORDER BY min(point_id)"},
    {0},
};

/* A point that failed has no estimate. */
#define RATE(rate)                                                                                 \
    "CASE WHEN " rate " THEN printf('%.2e', " rate ") WHEN " rate " = 0 THEN "                     \
    "iif(" rate "_high ISNULL, '0', printf('< %.2e', " rate "_high)) END AS " rate
#define BER RATE("ber")
#define BLER RATE("bler")

const listing flow_tables[] = {
    {"Packets",
     "SELECT {swept}, flow, offered, delivered, corrupted, dropped, pending, goodput_bps, "
     "iif(goodput_low_bps ISNULL, '', printf('%.4g to %.4g', goodput_low_bps, goodput_high_bps)) "
     "AS '95 % interval' FROM flows q"},
    {"Latency", "latency"},
    {"Where the latency goes", "latency-breakdown"},
    {0},
};

const listing route_tables[] = {
    {"Bottlenecks", "bottleneck"},
    {"Load on the nodes", "load"},
    {"Routes", "routes"},
    {0},
};

const listing group_tables[] = {
    {"Error rates",
     "SELECT {swept}, sender, receiver, group_name, frames, bits, bit_errors, " BER ", "
     "iif(ber_high ISNULL, '', printf('%.2e to %.2e', ber_low, ber_high)) AS interval, " BLER
     ", stop_reason FROM error_rates q WHERE bits > 0 ORDER BY point_id, group_name, receiver"},
    {"Metrics", "metrics"},
    {0},
};

const listing assumption_table = {
    NULL, "SELECT assumption, description, " WHERE_IT_HOLDS
          "FROM assumptions GROUP BY assumption, description ORDER BY assumption"};

// clang-format off
static const char link_ranges[] =
    "SELECT scheme, iif(wired, 'wired', 'overheard') AS link, fading, count(*) AS links, "
    RANGE("distance_m") ", " RANGE("delay_s") ", " RANGE("loss_db") ", " RANGE("spread_s") ", "
    RANGE("doppler_hz") ", " RANGE("snr_db")
    " FROM links CROSS JOIN (SELECT DISTINCT point_id, group_name, scheme FROM groups) "
    "USING (point_id, group_name)"
    AT_FIRST_POINT "AND (SELECT count(*) FROM links" AT_FIRST_POINT ") > 16 "
    "GROUP BY scheme, wired, fading ORDER BY scheme, wired DESC";
// clang-format on

const listing set_up_tables[] = {
    {"Parameters",
     "SELECT name, iif(swept, 'swept', '') AS '', group_concat(value, '; ') AS value FROM ("
     "SELECT name, swept, coalesce(" PARAMETER_AS_TYPED ", 'unset') AS value "
     "FROM parameters JOIN points USING (point_id) GROUP BY name, parameters.value "
     "ORDER BY name, min(point_id)) GROUP BY name ORDER BY swept DESC, name"},
    {"Medium",
     "SELECT kind, sample_rate_hz, carrier_hz, wave_speed_mps, motion, "
     "iif(link_budget, 'link budget', 'relative') AS levels, noise_density_db, count(*) AS points, "
     "min(point_id) AS first_point, " SETTINGS "FROM medium GROUP BY 1, 2, 3, 4, 5, 6, 7 "
     "ORDER BY first_point"},
    {"Groups", "SELECT group_name, scheme, first_terminal || ', ' || second_terminal AS terminals, "
               "relays, settings, count(*) AS points FROM groups WHERE NOT " MANY_GROUPS
               "GROUP BY 1, 2, 3, 4, 5 ORDER BY min(point_id)"},
    {"Groups", "SELECT scheme, settings, " WHERE_IT_HOLDS "FROM groups WHERE " MANY_GROUPS
               "GROUP BY 1, 2 ORDER BY min(point_id)"},
    {"Nodes at the first point",
     "SELECT node, group_name, role, antennas, iif(full_duplex, 'full', 'half') AS duplex, knows, "
     "power, noise, radiated_w FROM nodes" AT_FIRST_POINT},
    {"Ranges of the links at the first point, at time 0", link_ranges},
    {"Links at the first point, at time 0",
     "SELECT group_name, sender, receiver, iif(wired, 'wired', 'overheard') AS link, "
     "round(distance_m, 2) AS distance_m, "
     "delay_s, loss_db, spread_s, doppler_hz, snr_db, fading, " SETTINGS "FROM links" AT_FIRST_POINT
     "AND (NOT " MANY_GROUPS "OR group_name IN (SELECT group_name "
     "FROM error_rates" AT_FIRST_POINT "AND frames > 0))"},
    {"Link layer", "SELECT fec, code, decisions, arq, access, return_path, " WHERE_IT_HOLDS
                   "FROM mac GROUP BY 1, 2, 3, 4, 5, 6 ORDER BY min(point_id)"},
    {"Files", "SELECT kind, name, version, crc32, bytes FROM files"},
    {0},
};
