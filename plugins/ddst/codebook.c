#include "plugins/ddst/codebook.h"

#include <relaysim/plan.h>
#include <relaysim/vector.h>

#include <assert.h>
#include <math.h>

enum { SP2_SIZE = 4, MAX_SP2_PRODUCT = 64 };

static int common_factor(int a, int b)
{
    return b == 0 ? a : common_factor(b, a % b);
}

rs_status codebook_check(rs_code code, rs_modulation modulation, rs_int_list sp2_psk, rs_error *err)
{
    if (code != RS_ALAMOUTI && modulation != RS_BPSK)
        return RS_FAIL(err, RS_EINPUT, "a modulation other than bpsk needs code = alamouti");
    if (code != RS_SP2)
        return RS_OK;
    if (sp2_psk.count != 2)
        return RS_FAIL(err, RS_EINPUT, "sp2_psk takes two values, such as 5,3, and has %zu",
                       sp2_psk.count);
    const int p = sp2_psk.values[0], q = sp2_psk.values[1];
    if (p < 2 || q < 2 || p > MAX_SP2_PRODUCT / q)
        return RS_FAIL(err, RS_EINPUT,
                       "sp2_psk is %d,%d; each must be at least 2, and their product at most %d", p,
                       q, MAX_SP2_PRODUCT);
    if (common_factor(p, q) != 1)
        return RS_FAIL(err, RS_EINPUT,
                       "sp2_psk is %d,%d; with a common factor, words cannot be told apart", p, q);
    return RS_OK;
}

codebook codebook_make(rs_code code, rs_modulation modulation, rs_int_list sp2_psk)
{
    codebook book = {.code = code, .modulation = modulation, .size = (size_t)rs_code_size(code)};
    if (code != RS_SP2) {
        book.bits = book.size * (size_t)rs_modulation_bits(modulation);
        return book;
    }
    book.p = sp2_psk.values[0];
    book.q = sp2_psk.values[1];
    while (2 << book.bits <= book.p * book.p * book.q * book.q)
        book.bits++;
    return book;
}

static rs_complex root_of_unity(size_t index, size_t order)
{
    return cexp(CMPLX(0, 2 * RS_PI * (double)(index % order) / (double)order));
}

/* The words in use are spread evenly over all p^2 q^2. */
static void sp2_word(const codebook *book, size_t index, rs_sample *x)
{
    const size_t p = (size_t)book->p, q = (size_t)book->q, k = index * p * p * q * q >> book->bits;
    const rs_complex a1 = root_of_unity(k / (p * q * q), p), b1 = root_of_unity(k / (q * q), p);
    const rs_complex a2 = root_of_unity(k / q, q), b2 = root_of_unity(k, q);
    const rs_complex word[SP2_SIZE] = {a1 * a2 - b1 * conj(b2), -conj(a1 * b2) - conj(b1) * a2,
                                       conj(b1 * b2) - conj(a1) * a2, a1 * conj(b2) + b1 * a2};
    for (int i = 0; i < SP2_SIZE; i++)
        x[i] = (rs_sample)(word[i] * sqrt(0.5));
}

void codebook_word(const codebook *book, size_t index, rs_sample *x)
{
    assert(index >> book->bits == 0);
    if (book->code == RS_SP2) {
        sp2_word(book, index, x);
        return;
    }
    const size_t width = book->bits / book->size;
    for (size_t i = 0; i < book->size; i++)
        x[i] = (rs_sample)root_of_unity(index >> (i * width), (size_t)1 << width);
}

size_t codebook_table_size(const codebook *book)
{
    return book->code == RS_SP2 ? book->size << book->bits : 0;
}

void codebook_tabulate(codebook *book, rs_sample *table)
{
    for (size_t index = 0; index < codebook_table_size(book) / book->size; index++)
        sp2_word(book, index, table + index * book->size);
    book->table = table;
}

/* From bits[bit][lane] to the table's x[entry][lane]. */
RS_VECTOR_LOOP(look_up,
               (const codebook *book, const uint8_t *bits, size_t lanes, rs_sample *restrict x),
               (book, bits, lanes, x))
{
    int32_t index[RS_MAX_LANES];
    for (size_t l = 0; l < lanes; l++)
        index[l] = 0;
    for (size_t b = 0; b < book->bits; b++)
        for (size_t l = 0; l < lanes; l++)
            index[l] = 2 * index[l] + bits[b * lanes + l];
    for (size_t l = 0; l < lanes; l++)
        for (size_t i = 0; i < SP2_SIZE; i++)
            x[i * lanes + l] = book->table[(size_t)index[l] * SP2_SIZE + i];
}

void codebook_encode(const codebook *book, const uint8_t *bits, size_t lanes, rs_sample *x)
{
    assert(book->code != RS_SP2 || book->table);
    if (book->code == RS_SP2)
        look_up(book, bits, lanes, x);
    else
        rs_modulate(book->modulation, bits, book->size, lanes, x);
}

/* Exhaustive search of the table, for z[entry][lane]. Fills bits[bit][lane]. */
RS_VECTOR_LOOP(search,
               (const codebook *book, const rs_sample *z, size_t lanes, uint8_t *restrict bits),
               (book, z, lanes, bits))
{
    float re[SP2_SIZE][RS_MAX_LANES], im[SP2_SIZE][RS_MAX_LANES], best[RS_MAX_LANES];
    int32_t winner[RS_MAX_LANES];
    for (size_t l = 0; l < lanes; l++) {
        for (size_t i = 0; i < SP2_SIZE; i++) {
            re[i][l] = crealf(z[i * lanes + l]);
            im[i][l] = cimagf(z[i * lanes + l]);
        }
        best[l] = -INFINITY;
        winner[l] = 0;
    }
    for (int32_t index = 0; index < 1 << book->bits; index++) {
        const rs_sample *x = book->table + index * SP2_SIZE;
        for (size_t l = 0; l < lanes; l++) {
            float score = 0;
            for (size_t i = 0; i < SP2_SIZE; i++)
                score = score + crealf(x[i]) * re[i][l] + cimagf(x[i]) * im[i][l];
            winner[l] = score > best[l] ? index : winner[l];
            best[l] = score > best[l] ? score : best[l];
        }
    }
    const int width = (int)book->bits;
    for (int b = 0; b < width; b++)
        for (size_t l = 0; l < lanes; l++)
            bits[(size_t)b * lanes + l] = winner[l] >> (width - 1 - b) & 1;
}

void codebook_decide(const codebook *book, const rs_sample *z, size_t lanes, uint8_t *bits)
{
    if (book->code == RS_SP2)
        search(book, z, lanes, bits);
    else
        rs_demodulate(book->modulation, z, book->size, lanes, bits);
}

RS_VECTOR_LOOP(score_word,
               (const rs_sample *x, const rs_sample *z, size_t lanes, float *restrict scores),
               (x, z, lanes, scores))
{
    for (size_t l = 0; l < lanes; l++) {
        scores[l] = 0;
        for (size_t i = 0; i < SP2_SIZE; i++)
            scores[l] += crealf(conjf(x[i]) * z[i * lanes + l]);
    }
}

void codebook_offer(const codebook *book, const rs_sample *z, size_t lanes, soft_output *soft)
{
    if (book->code != RS_SP2) {
        soft_offer_psk(soft, rs_modulation_bits(book->modulation), z);
        return;
    }
    float scores[RS_MAX_LANES];
    for (size_t index = 0; index < (size_t)1 << book->bits; index++) {
        score_word(book->table + index * SP2_SIZE, z, lanes, scores);
        soft_offer(soft, (soft_run){0, (int)book->bits, (int)book->bits}, index, scores);
    }
}
