/* Small dense linear systems, in double and without allocating. */
#ifndef RELAYSIM_SOLVE_H
#define RELAYSIM_SOLVE_H

#include <relaysim/api.h>

RS_BEGIN_DECLS

/* Solves A x = b, where A is Hermitian and positive definite or semi-definite, as in normal
 * equations. `matrix` is A[row][column], of n by n; only column <= row is read, and that part is
 * overwritten. `vector` holds b and becomes x.
 *
 * An unknown that the earlier ones explain to within rounding is set to 0, which is still a
 * least-squares solution. Returns the number of the others: n unless A is singular. */
RS_API size_t rs_solve_hermitian(rs_complex *matrix, rs_complex *vector, size_t n);

RS_END_DECLS
#endif
