/* Estimates of a ratio of sums, such as errors over bits, with 95 % intervals. */
#ifndef RS_CORE_STATISTICS_H
#define RS_CORE_STATISTICS_H

/* Sums over independent units, each of which has a size n and an amount e. {0} has none. */
typedef struct rs_ratio {
    double units, n, e, nn, ne, ee;
    double worst; /* the largest e of one unit */
} rs_ratio;

/* What cannot be known, such as the spread of one unit, is NaN. */
typedef struct rs_estimate {
    double value, standard_error, low, high;
} rs_estimate;

rs_ratio rs_ratio_of_one(double n, double e);
void rs_ratio_add(rs_ratio *sum, const rs_ratio *more);

/* Student's interval, for amounts that have no heavy tail. */
rs_estimate rs_estimate_mean(const rs_ratio *ratio);

/* `memory` is the time for which the channel stays alike, as a share of a replication; it is 0 if
 * each frame has a draw of its own. So many frames or packets are worth this many draws. */
double rs_independent_draws(double units, double replications, double memory);

/* The most that an event can make up, with 97.5 % confidence, if so many draws have missed it. */
double rs_unseen_share(double draws);

typedef struct rs_error_counts {
    const rs_ratio *frames;
    const rs_ratio *replications; /* the same counts, if frames are not independent; else NULL */
    double error_frames;
    double ceiling; /* the error rate of a frame that is wholly lost: 1/2 for bits, 1 for blocks */
    double memory;  /* see rs_independent_draws; with one replication it leaves no interval */
} rs_error_counts;

/* An interval that holds when a few frames have most of the errors, and when there are none. */
rs_estimate rs_estimate_error_rate(const rs_error_counts *counts);

/* The same for the share of trials in which something happened, from sums that lack `worst`. */
rs_estimate rs_estimate_probability(const rs_ratio *frames, const rs_ratio *replications,
                                    double memory);

double rs_decibels(double ratio); /* NaN unless it is positive */
rs_estimate rs_estimate_in_db(rs_estimate power_ratio);

#endif
