#include "core/clock.h"

#include <assert.h>
#include <math.h>

__extension__ typedef unsigned __int128 wide;

rs_clock rs_clock_make(double rate)
{
    assert(rate > 0 && isfinite(rate));
    /* rate = mantissa / 2^shift exactly, so the period is an exact long division. */
    int exponent;
    const uint64_t mantissa = (uint64_t)ldexp(frexp(rate, &exponent), 53);
    const wide dividend = (wide)RS_SECOND << (53 - exponent);
    return (rs_clock){
        .rate = rate,
        .whole = (uint64_t)(dividend / mantissa),
        .fraction = (uint64_t)(((dividend % mantissa) << 64) / mantissa),
        .last_sample = (int64_t)(rs_time_seconds(RS_TIME_MAX) * rate),
    };
}

int64_t rs_clock_next_sample(const rs_clock *clock, rs_time time)
{
    assert(time >= 0);
    int64_t sample = (int64_t)(rs_time_seconds(time) * clock->rate);
    while (sample > 0 && rs_clock_time(clock, sample - 1) >= time)
        sample--;
    while (sample <= clock->last_sample && rs_clock_time(clock, sample) < time)
        sample++;
    return sample;
}

rs_time rs_time_from_seconds(double seconds)
{
    if (!(seconds <= rs_time_seconds(RS_TIME_MAX)))
        return RS_TIME_MAX + 1;
    const double whole = floor(seconds);
    return (rs_time)whole * RS_SECOND + llround((seconds - whole) * (double)RS_SECOND);
}
