/* Scenarios for the link layer's tests, and questions to their trace. */
#ifndef RS_TESTS_MAC_RIG_H
#define RS_TESTS_MAC_RIG_H

#include <math.h>

#include "core/array.h"
#include "tests/support/test.h"

/* Bits that a frame has besides its payload, as docs/mac.md lays them out. */
enum { DELIMITER_BITS = 72, PLAIN_HEADER_BITS = 56, ARQ_HEADER_BITS = 72, ACK_FRAME_BITS = 64 };
enum { ROUTE_HEADER_BITS = 24 };

/* The script runs at 1000 samples a second, with these words besides the usual ones:
 *     channel(snr_db, delay)             with every link alike
 *     one_way(bits [, name])             nodes A and B under direct, in BPSK: a bit is a sample
 *     two_way(bits [, name [, varying]]) the same under in-turn
 * A name is appended to those of the nodes. For networks:
 *     water()                            a link budget with an SNR of 80 - 20 log10(metres) dB
 *     place(name, x, y [, speed])        a node in that water; it moves along x
 *     bpsk { keys }                      adds the keys of direct in BPSK, by default with 200 bits
 *     hop(from, to [, bits])             such a group
 *     line(hops)                         nodes n0, n1, ... that hear only those next to them
 *     chain(hops)                        the same, with a hop from each to the next */
command_result try_script(const char *script);

/* The same, only writing it to test.lua. */
void write_script(const char *script);

/* Runs it, asserting success. */
void simulate(const char *format, ...) RS_PRINTF(1);

#define NUMBER(...) query_number("trace.db", __VA_ARGS__)
#define TEXT(...) query_text("trace.db", __VA_ARGS__)
#define ASSERT_COUNT(expected, ...) ck_assert_double_eq(NUMBER(__VA_ARGS__), (expected))
#define ASSERT_NO(rows) ck_assert_msg(NUMBER("SELECT count(*) FROM %s", rows) == 0, "%s", rows)

/* The query gives a column x, with a row for each replication. Their mean must be within four
 * standard errors of `expected`, and four standard errors within `resolution` times `expected`. */
void assert_mean(const char *query, double expected, double resolution);

void assert_binomial(double count, double trials, double chance);

double bpsk_error_rate(double snr_db);

#endif
