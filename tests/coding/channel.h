/* Data, noise and matrices for the tests of the codes. */
#ifndef RS_TESTS_CODING_CHANNEL_H
#define RS_TESTS_CODING_CHANNEL_H

#include <relaysim/coding.h>

#include <math.h>

#include "core/array.h"
#include "core/random.h"
#include "tests/support/test.h"

/* The ratios of BPSK in white noise, at an Es/N0 of snr_db. */
void add_noise(rs_stream *random, const uint8_t *bits, size_t count, double snr_db, float *ratios);

/* sum(ratio) over the ones of a word: the smaller, the likelier. */
double cost_of(const uint8_t *bits, const float *ratios, size_t count);

/* ones is [row][column]. The file has a line for each list, from line 5 on. */
void write_alist(const char *path, const uint8_t *ones, size_t rows, size_t columns, bool padded);

/* The (648, 540) code of IEEE 802.11n. */
void write_wifi_alist(const char *path);

#endif
