#include "phy/medium/ray.h"

#include "core/array.h"

void rs_ray_resample(rs_ray *ray, rs_resampler resampler)
{
    rs_delay_line *line = &ray->sent;
    line->delay += resampler.offset;
    line->drift -= resampler.drift;
    line->shift -= resampler.shift;
    /* A path that is tracked exactly must not keep the rounding errors of the fit. */
    if (resampler.drift != 0 && fabs(line->drift) < 1e-9 * fabs(resampler.drift)) {
        line->drift = 0;
        line->shift = fabs(line->shift) < 1e-9 * fabs(resampler.shift) ? 0 : line->shift;
    }
    if (resampler.offset != 0 && fabs(line->delay - round(line->delay)) < 1e-6)
        line->delay = round(line->delay);

    ray->delay = line->delay / (1 + line->drift);
    ray->rate = line->drift / (1 + line->drift);
    ray->phase_step = line->shift / (1 + line->drift);
    ray->phase = line->phase - ray->phase_step * line->delay;
    const rs_complex step = rs_turn(ray->phase_step);
    rs_complex rotation = 1;
    for (size_t i = 0; i < RS_COUNT(ray->turns); i++, rotation *= step)
        ray->turns[i] = (rs_sample)rotation;
}
