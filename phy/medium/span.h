/* Spans of samples, and the pair of them that a filter works between. */
#ifndef RS_PHY_MEDIUM_SPAN_H
#define RS_PHY_MEDIUM_SPAN_H

#include <relaysim/plan.h>

#include <string.h>

#include "core/array.h"

static inline bool rs_span_is_empty(rs_span span)
{
    return span.end <= span.start;
}

static inline bool rs_spans_meet(rs_span a, rs_span b)
{
    return a.start < b.end && b.start < a.end;
}

/* It is empty if they do not meet, and then has no length. */
static inline rs_span rs_span_overlap(rs_span a, rs_span b)
{
    return (rs_span){RS_MAX(a.start, b.start), RS_MIN(a.end, b.end)};
}

static inline rs_span rs_span_shift(rs_span span, int64_t later)
{
    return (rs_span){span.start + later, span.end + later};
}

/* One antenna's samples at each end of a filter. The input is zero outside its span, and the result
 * is added to the output. */
typedef struct rs_ports {
    const rs_sample *in;
    rs_span in_span;
    rs_sample *out;
    rs_span out_span;
} rs_ports;

/* Copies the input over `span`, zeros and all. */
static inline void rs_read_padded(const rs_ports *ports, rs_span span, rs_sample *copy)
{
    const rs_span held = rs_span_overlap(span, ports->in_span);
    if (rs_span_is_empty(held)) {
        memset(copy, 0, rs_span_length(span) * sizeof *copy);
        return;
    }
    memset(copy, 0, (size_t)(held.start - span.start) * sizeof *copy);
    memcpy(copy + (held.start - span.start), ports->in + (held.start - ports->in_span.start),
           rs_span_length(held) * sizeof *copy);
    memset(copy + (held.end - span.start), 0, (size_t)(span.end - held.end) * sizeof *copy);
}

#endif
