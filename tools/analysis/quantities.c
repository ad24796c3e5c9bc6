#include "tools/analysis/quantities.h"

#include <stddef.h>

#define AT_POINT " WHERE point_id = ?1 "
#define GROUP_PART "iif((SELECT count(*) FROM groups" AT_POINT ") > 1, group_name, '')"
#define RECEIVER_PART "iif(?3, 'at ' || receiver, " GROUP_PART ")"

/* The errors of two receivers are correlated, so the mean of their limits stands for the limit of
 * their mean. That errs on the wide side. */
#define POOLED_RATE(view, rate, trials, errors)                                                    \
    "SELECT " RECEIVER_PART " AS part, NULL, 1.0 * sum(" errors ") / sum(" trials "), "            \
    "sum(" trials " * " rate "_low) / sum(" trials "), "                                           \
    "sum(" trials " * " rate "_high) / sum(" trials "), sum(" errors ") = 0 "                      \
    "FROM " view AT_POINT "AND receiver = coalesce(?2, receiver) AND " trials " > 0 "              \
    "GROUP BY part"

#define FLOWS_CHOSEN "FROM flows" AT_POINT "AND destination = coalesce(?2, destination) "
#define OF_EACH_FLOW(value, low, high)                                                             \
    "SELECT flow, NULL, " value ", " low ", " high ", 0 " FLOWS_CHOSEN
#define FLOW_LATENCY(which)                                                                        \
    OF_EACH_FLOW("latency_" which "_s", "latency_" which "_low_s", "latency_" which "_high_s")

#define NEEDS_WORDS "it needs mac { fec = ... } and no flow"
#define NEEDS_FLOWS "it needs a scenario with a flow { }"

const quantity built_in_quantities[] = {
    {"ber", "Bit error rate", POOLED_RATE("error_rates", "ber", "bits", "bit_errors"), NEEDS_FRAMES,
     true, "error_rates"},
    {"bler", "Block error rate", POOLED_RATE("error_rates", "bler", "blocks", "block_errors"),
     NEEDS_FRAMES, true, "error_rates"},
    {"wer", "Word error rate", POOLED_RATE("coded_error_rates", "wer", "words", "word_errors"),
     NEEDS_WORDS, true, "coded_error_rates"},
    {"coded_ber", "Bit error rate after decoding",
     POOLED_RATE("coded_error_rates", "ber", "bits", "bit_errors"), NEEDS_WORDS, true,
     "coded_error_rates"},
    {"goodput_bps", "Goodput (bit/s)",
     "SELECT iif(?3, flow, '') AS part, NULL, sum(goodput_bps), sum(goodput_low_bps), "
     "sum(goodput_high_bps), 0 " FLOWS_CHOSEN "GROUP BY part",
     NEEDS_FLOWS, false, NULL},
    {"delivery_ratio", "Delivery ratio",
     OF_EACH_FLOW("delivery_ratio", "delivery_ratio_low", "delivery_ratio_high"), NEEDS_FLOWS,
     false, NULL},
    {"latency_mean_s", "Mean latency (s)", FLOW_LATENCY("mean"), NEEDS_FLOWS, false, NULL},
    {"latency_median_s", "Median latency (s)", FLOW_LATENCY("median"), NEEDS_FLOWS, false, NULL},
    {"latency_p95_s", "95th percentile of latency (s)", FLOW_LATENCY("p95"), NEEDS_FLOWS, false,
     NULL},
    {"energy_per_bit_j", "Energy per delivered bit (J)",
     "SELECT iif(?3, node, " GROUP_PART ") AS part, NULL, iif(count(energy_per_bit_j) = count(*), "
     "sum(energy_per_bit_j), NULL), NULL, NULL, 0 FROM energy" AT_POINT "GROUP BY part",
     "it needs flows, and powers in watts", false, NULL},
    {0},
};

const char metric_sql[] = "SELECT " GROUP_PART ", position, value, low, high, 0 "
                          "FROM metrics" AT_POINT "AND ?4 IN (metric, name)";

const char theory_sql[] =
    "SELECT " RECEIVER_PART " AS part, name, avg(value) FROM theory" AT_POINT
    "AND quantity = ?4 AND receiver = coalesce(?2, receiver) GROUP BY part, name "
    "ORDER BY part, name";
