/* From a block's bits to the vector x whose codeword X(x) / sqrt(size) is unitary, and back. */
#ifndef PLUGINS_DDST_CODEBOOK_H
#define PLUGINS_DDST_CODEBOOK_H

#include <relaysim/constellation.h>
#include <relaysim/error.h>
#include <relaysim/param.h>
#include <relaysim/spacetime.h>

#include "plugins/common/differential.h"

typedef struct codebook {
    rs_code code;
    rs_modulation modulation; /* of each entry, except in sp2 */
    int p, q;                 /* sp2's two PSK orders */
    size_t size, bits;        /* entries and bits in a block */
    const rs_sample *table;   /* sp2 only: [word][entry]; see codebook_tabulate */
} codebook;

rs_status codebook_check(rs_code code, rs_modulation modulation, rs_int_list sp2_psk,
                         rs_error *err);

/* The arguments have passed codebook_check. */
codebook codebook_make(rs_code code, rs_modulation modulation, rs_int_list sp2_psk);

/* The vector of one of the 2^bits words. In sp2, `index` is the number that the bits spell. */
void codebook_word(const codebook *book, size_t index, rs_sample *x);

/* Encoding and deciding need the table filled in, with room for codebook_table_size values. */
size_t codebook_table_size(const codebook *book);
void codebook_tabulate(codebook *book, rs_sample *table);

void codebook_encode(const codebook *book, const uint8_t *bits, size_t lanes, rs_sample *x);

/* The bits of the x with the largest Re(x^H z). */
void codebook_decide(const codebook *book, const rs_sample *z, size_t lanes, uint8_t *bits);

/* Offers every x, with the score Re(x^H z). */
void codebook_offer(const codebook *book, const rs_sample *z, size_t lanes, soft_output *soft);

#endif
