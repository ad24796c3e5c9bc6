#include "phy/readers/readers.h"
#include "tests/fuzz/fuzz.h"

static rs_status read_track(const rs_text *text, const rs_value *options, rs_error *err)
{
    rs_track *track;
    RS_TRY(rs_track_parse(text, options, &track, err));
    assert(track->count > 0 && isfinite(track->length) && isfinite(track->top_speed));
    for (size_t i = 0; i < track->count; i++) {
        const double time = track->fixes[i].time, before = track->fixes[i - (i > 0)].time;
        assert(isfinite(time) && time >= before);
        double at[3], velocity[3];
        rs_track_motion(track, NULL, (time + before) / 2, at, velocity);
        for (int axis = 0; axis < 3; axis++)
            assert(fabs(at[axis]) < 3e9 && fabs(velocity[axis]) < 1e9);
    }
    rs_track_free(track);
    return RS_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return fuzz_file(data, size, read_track);
}
