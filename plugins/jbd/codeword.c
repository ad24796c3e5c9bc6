#include "codeword.h"

#include <math.h>

#include "plugins/common/samples.h"

static void multiply_uncoded(const jbd_format *format, const rs_sample *x, bool conjugate_x,
                             const rs_sample *h, float gain, const rs_sample *add, rs_sample *out)
{
    (conjugate_x ? samples_multiply_conjugate : samples_multiply)(x, h, gain, add, out,
                                                                  format->subcarriers);
}

rs_code_column jbd_column_of(const jbd_format *format, int relay)
{
    if (jbd_scheme.coded)
        return *rs_code_column_of(format->code, relay - RS_FIRST_RELAY);
    return (rs_code_column){.conjugates = jbd_mirrors(), .sign = {1}};
}

void jbd_multiply(const jbd_format *format, const rs_sample *x, const rs_sample *h, float gain,
                  const rs_sample *add, rs_sample *out)
{
    if (jbd_scheme.coded)
        rs_code_multiply(format->code, x, h, gain, add, out, format->subcarriers);
    else
        multiply_uncoded(format, x, jbd_mirrors(), h, gain, add, out);
}

void jbd_adjoint(const jbd_format *format, const rs_sample *x, const rs_sample *y, float gain,
                 const rs_sample *add, rs_sample *out)
{
    if (jbd_scheme.coded)
        rs_code_adjoint(format->code, x, y, gain, add, out, format->subcarriers);
    else
        multiply_uncoded(format, x, !jbd_mirrors(), y, gain, add, out);
}

void jbd_match(const jbd_format *format, const rs_sample *y, const rs_sample *h, rs_sample *out)
{
    if (jbd_scheme.coded)
        rs_code_match(format->code, y, h, 1, NULL, out, format->subcarriers);
    else if (jbd_mirrors())
        multiply_uncoded(format, y, true, h, 1, NULL, out);
    else
        multiply_uncoded(format, h, true, y, 1, NULL, out);
}

void jbd_encode(const jbd_format *format, const rs_sample *before, rs_sample *group)
{
    if (jbd_scheme.coded)
        jbd_multiply(format, group, before, jbd_unitary_gain(format), NULL, group);
    else
        multiply_uncoded(format, group, false, before, 1, NULL, group);
}

float jbd_unitary_gain(const jbd_format *format)
{
    return 1 / sqrtf((float)format->group_blocks);
}
