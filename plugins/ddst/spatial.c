/* How a ddst-skew relay mixes its antennas. A terminal's echo passes g^T X g, which is zero for
 * any gains g if X is skew-symmetric. */
#include "plugins/ddst/ddst.h"

#include <relaysim/vector.h>

#include <assert.h>
#include <math.h>

/* Gram-Schmidt on Gaussian vectors: makes basis[k] a random unit vector, orthogonal to the earlier
 * ones. */
static void extend_basis(double basis[][RS_MAX_ANTENNAS], int k, int size, rs_stream *stream)
{
    double *v = basis[k], energy = 0;
    for (int i = 0; i < size; i++)
        v[i] = rs_stream_gaussian(stream);
    for (int earlier = 0; earlier < k; earlier++) {
        double overlap = 0;
        for (int i = 0; i < size; i++)
            overlap += v[i] * basis[earlier][i];
        for (int i = 0; i < size; i++)
            v[i] -= overlap * basis[earlier][i];
    }
    for (int i = 0; i < size; i++)
        energy += v[i] * v[i];
    for (int i = 0; i < size; i++)
        v[i] /= sqrt(energy);
}

/* Theorem 3: a quarter turn, with a phase of its own, in each of some random orthogonal planes. */
static void add_random_turns(int size, rs_stream *stream, rs_sample *matrix)
{
    double basis[RS_MAX_ANTENNAS][RS_MAX_ANTENNAS];
    for (int k = 0; k + 1 < size; k += 2) {
        extend_basis(basis, k, size, stream);
        extend_basis(basis, k + 1, size, stream);
        const double *u = basis[k], *v = basis[k + 1];
        const rs_complex phase = cexp(CMPLX(0, 2 * RS_PI * rs_stream_uniform(stream)));
        for (int row = 0; row < size; row++)
            for (int column = 0; column < row; column++) {
                matrix[row * size + column] +=
                    (rs_sample)(phase * (v[row] * u[column] - u[row] * v[column]));
                matrix[column * size + row] = -matrix[row * size + column];
            }
    }
}

void spatial_matrix(const config *c, int antennas, rs_stream *stream, rs_sample *matrix)
{
    assert(antennas <= RS_MAX_ANTENNAS && (antennas % 2 == 0 || echo_share(c) == 1));
    const double zeta = echo_share(c);
    for (int row = 0; row < antennas; row++)
        for (int column = 0; column < antennas; column++)
            matrix[row * antennas + column] = row == column ? (float)zeta : 0;
    if (c->spatial == RANDOM) {
        add_random_turns(antennas, stream, matrix);
        return;
    }
    for (int k = 0; k + 1 < antennas; k += 2) {
        matrix[(k + 1) * antennas + k] = (float)sqrt(1 - zeta * zeta);
        matrix[k * antennas + k + 1] = -matrix[(k + 1) * antennas + k];
    }
}

/* One antenna's share of another's block: out = or += weight G in, G being the column's signed
 * permutation without its conjugation. */
RS_VECTOR_LOOP(mix,
               (const rs_code_column *column, size_t size, rs_sample weight, bool adds,
                const rs_sample *in, rs_sample *restrict out, size_t lanes),
               (column, size, weight, adds, in, out, lanes))
{
    for (size_t i = 0; i < size; i++, out += lanes) {
        const rs_sample *from = in + (size_t)column->source[i] * lanes;
        const rs_sample factor = weight * column->sign[i];
        if (adds)
            for (size_t l = 0; l < lanes; l++)
                out[l] += factor * from[l];
        else
            for (size_t l = 0; l < lanes; l++)
                out[l] = factor * from[l];
    }
}

void spatial_forward(const rs_node *node, const rs_sample *matrix, float gain, const rs_sample *in,
                     size_t in_stride, rs_sample *out)
{
    const config *c = node->group->config;
    const rs_code_column *column = rs_code_column_of(c->code, node->index - RS_FIRST_RELAY);
    const size_t size = (size_t)node->group->relays, antennas = (size_t)node->antennas;
    const size_t lanes = node->lanes;
    assert(in_stride >= (column->conjugates ? 2 : 1) * size);
    /* The relay may not conjugate, so it takes the conjugate block that the terminals sent. */
    if (column->conjugates)
        in += size * lanes;
    for (size_t sending = 0; sending < antennas; sending++) {
        bool adds = false;
        for (size_t heard = 0; heard < antennas; heard++) {
            const rs_sample weight = matrix[heard * antennas + sending];
            if (weight == 0)
                continue;
            mix(column, size, gain * weight, adds, in + heard * in_stride * lanes,
                out + sending * size * lanes, lanes);
            adds = true;
        }
    }
}
