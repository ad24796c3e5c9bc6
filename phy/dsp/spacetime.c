/* One table defines the codes. Each product is compiled for each code, so that the permutations
 * and signs fold into the arithmetic. */
#include <relaysim/constellation.h>
#include <relaysim/spacetime.h>
#include <relaysim/vector.h>

#include <assert.h>
#include <math.h>

static const rs_code_column columns[][RS_MAX_CODE_SIZE] = {
    [RS_REAL2] = {{false, {0, 1}, {1, 1}}, {false, {1, 0}, {-1, 1}}},
    [RS_REAL4] = {{false, {0, 1, 2, 3}, {1, 1, 1, 1}},
                  {false, {1, 0, 3, 2}, {-1, 1, -1, 1}},
                  {false, {2, 3, 0, 1}, {-1, 1, 1, -1}},
                  {false, {3, 2, 1, 0}, {-1, -1, 1, 1}}},
    [RS_ALAMOUTI] = {{false, {0, 1}, {1, 1}}, {true, {1, 0}, {-1, 1}}},
    [RS_SP2] = {{false, {0, 1, 2, 3}, {1, 1, 1, 1}},
                {true, {1, 0, 3, 2}, {-1, 1, -1, 1}},
                {true, {2, 3, 0, 1}, {-1, -1, 1, 1}},
                {false, {3, 2, 1, 0}, {1, -1, -1, 1}}},
    [RS_QUASI_ORTHOGONAL] = {{false, {0, 1, 2, 3}, {1, 1, 1, 1}},
                             {false, {3, 2, 1, 0}, {1, -1, -1, 1}},
                             {true, {2, 3, 0, 1}, {-1, -1, 1, 1}},
                             {true, {1, 0, 3, 2}, {-1, 1, -1, 1}}},
};

RS_INLINE int size_of(rs_code code)
{
    return code == RS_REAL2 || code == RS_ALAMOUTI ? 2 : 4;
}

int rs_code_size(rs_code code)
{
    return size_of(code);
}

const rs_code_column *rs_code_column_of(rs_code code, int relay)
{
    assert(code <= RS_QUASI_ORTHOGONAL && relay >= 0 && relay < size_of(code));
    return &columns[code][relay];
}

RS_VECTOR_LOOP(permute,
               (const rs_code_column *column, size_t size, const rs_sample *restrict x, float gain,
                rs_sample *restrict out, size_t lanes),
               (column, size, x, gain, out, lanes))
{
    for (size_t i = 0; i < size; i++) {
        const rs_sample *from = x + (size_t)column->source[i] * lanes;
        const float re = gain * column->sign[i], im = column->conjugates ? -re : re;
        for (size_t l = 0; l < lanes; l++)
            out[i * lanes + l] = CMPLXF(re * crealf(from[l]), im * cimagf(from[l]));
    }
}

void rs_code_permute(rs_code code, int relay, const rs_sample *x, float gain, rs_sample *out,
                     size_t lanes)
{
    permute(rs_code_column_of(code, relay), (size_t)size_of(code), x, gain, out, lanes);
}

typedef enum product { MULTIPLY, ADJOINT, MATCH } product;

/* Parts are kept apart, as compilers vectorise that better than complex arithmetic. */
typedef struct parts {
    float re, im;
} parts;

typedef struct operands {
    const rs_sample *a, *b, *add;
    rs_sample *out;
    float gain;
    size_t lanes;
} operands;

/* The value, negated and conjugated as asked. */
RS_INLINE parts load(const rs_sample *value, float sign, bool conjugate)
{
    return (parts){sign * crealf(*value), (conjugate ? -sign : sign) * cimagf(*value)};
}

/* Adds to `sums` the term that row i and column r of the codeword give. */
RS_INLINE void add_term(product kind, rs_code code, size_t i, size_t r, const rs_sample *a,
                        const rs_sample *b, size_t lanes, parts *sums)
{
    const bool conjugates = columns[code][r].conjugates;
    const size_t source = (size_t)columns[code][r].source[i];
    const float sign = columns[code][r].sign[i];
    const parts p = kind == MATCH ? load(a + i * lanes, sign, conjugates)
                                  : load(a + source * lanes, sign, conjugates != (kind == ADJOINT));
    const parts q = load(b + (kind == ADJOINT ? i : r) * lanes, 1, kind == MATCH && !conjugates);
    parts *sum = &sums[kind == MULTIPLY ? i : kind == ADJOINT ? r : source];
    sum->re = sum->re + p.re * q.re - p.im * q.im;
    sum->im = sum->im + p.re * q.im + p.im * q.re;
}

/* Reads all of the lane before it writes any, so that `out` may be an input. */
RS_INLINE void one_lane(product kind, rs_code code, bool adds, operands o, size_t l)
{
    const size_t size = (size_t)size_of(code);
    parts sums[RS_MAX_CODE_SIZE] = {0};
#pragma GCC unroll 16
    for (size_t term = 0; term < size * size; term++)
        add_term(kind, code, term / size, term % size, o.a + l, o.b + l, o.lanes, sums);
#pragma GCC unroll 4
    for (size_t i = 0; i < size; i++) {
        const rs_sample scaled = CMPLXF(o.gain * sums[i].re, o.gain * sums[i].im);
        o.out[i * o.lanes + l] = adds ? o.add[i * o.lanes + l] + scaled : scaled;
    }
}

RS_INLINE void lane_loop(product kind, rs_code code, bool adds, operands o)
{
#pragma omp simd
    for (size_t l = 0; l < o.lanes; l++)
        one_lane(kind, code, adds, o, l);
}

RS_INLINE void all_lanes(product kind, rs_code code, operands o)
{
    if (o.add)
        lane_loop(kind, code, true, o);
    else
        lane_loop(kind, code, false, o);
}

RS_INLINE void for_code(product kind, rs_code code, operands o)
{
    switch (code) {
    case RS_REAL2:
        all_lanes(kind, RS_REAL2, o);
        break;
    case RS_REAL4:
        all_lanes(kind, RS_REAL4, o);
        break;
    case RS_ALAMOUTI:
        all_lanes(kind, RS_ALAMOUTI, o);
        break;
    case RS_SP2:
        all_lanes(kind, RS_SP2, o);
        break;
    case RS_QUASI_ORTHOGONAL:
        all_lanes(kind, RS_QUASI_ORTHOGONAL, o);
        break;
    }
}

RS_VECTOR_LOOP(multiply, (rs_code code, const operands *o), (code, o))
{
    for_code(MULTIPLY, code, *o);
}

RS_VECTOR_LOOP(adjoint, (rs_code code, const operands *o), (code, o))
{
    for_code(ADJOINT, code, *o);
}

RS_VECTOR_LOOP(match, (rs_code code, const operands *o), (code, o))
{
    for_code(MATCH, code, *o);
}

void rs_code_multiply(rs_code code, const rs_sample *x, const rs_sample *h, float gain,
                      const rs_sample *add, rs_sample *out, size_t lanes)
{
    multiply(code, &(operands){x, h, add, out, gain, lanes});
}

void rs_code_adjoint(rs_code code, const rs_sample *x, const rs_sample *y, float gain,
                     const rs_sample *add, rs_sample *out, size_t lanes)
{
    adjoint(code, &(operands){x, y, add, out, gain, lanes});
}

void rs_code_match(rs_code code, const rs_sample *y, const rs_sample *h, float gain,
                   const rs_sample *add, rs_sample *out, size_t lanes)
{
    match(code, &(operands){y, h, add, out, gain, lanes});
}

RS_VECTOR_LOOP(subtract,
               (const rs_sample *restrict a, const rs_sample *restrict b, rs_sample *restrict out,
                size_t count),
               (a, b, out, count))
{
    for (size_t i = 0; i < count; i++)
        out[i] = a[i] - b[i];
}

/* Each part takes its share of what neither explains; all arrays are [entry][lane]. */
RS_VECTOR_LOOP(share_rest,
               (const rs_sample *restrict y, rs_sample *restrict partner, float partner_step,
                rs_sample *restrict echo, float echo_step, size_t count),
               (y, partner, partner_step, echo, echo_step, count))
{
    for (size_t i = 0; i < count; i++) {
        const rs_sample rest = y[i] - partner[i] - echo[i];
        partner[i] += partner_step * rest;
        echo[i] += echo_step * rest;
    }
}

void rs_code_track(const rs_code_tracker *tracker, const rs_sample *y, const rs_sample *own,
                   int32_t *indices)
{
    const rs_code code = tracker->code;
    const size_t lanes = tracker->lanes, count = (size_t)size_of(code) * lanes;
    const float unitary = 1 / sqrtf((float)size_of(code));
    rs_sample *partner = tracker->partner, *echo = tracker->echo, *work = tracker->scratch;
    rs_code_multiply(code, own, echo, unitary, NULL, echo, lanes);
    subtract(y, echo, work, count);
    rs_code_match(code, work, partner, 1, NULL, work, lanes);
    rs_psk_slice(tracker->order_bits, work, count, indices);
    rs_psk_points(tracker->order_bits, indices, count, work);
    rs_code_multiply(code, work, partner, unitary, NULL, partner, lanes);
    share_rest(y, partner, tracker->partner_step, echo, tracker->echo_step, count);
}
