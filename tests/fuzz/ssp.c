#include "phy/readers/readers.h"
#include "phy/world/refraction.h"
#include "tests/fuzz/fuzz.h"

/* No way is quicker than a straight line at the greatest speed, or slower than one at the least. */
static void check_travel(const rs_ssp *profile)
{
    rs_arena arena = {0};
    const rs_ssp *layers = rs_layers_make(profile, NAN, &arena);
    const double from = profile->rows[profile->count / 2].depth, to = 17, range = 3000;
    const double time = rs_refract(layers, from, to, range).time, line = hypot(range, from - to);
    assert(time >= line / 1700 && time <= line / 1300);
    rs_arena_free(&arena);
}

static rs_status read_profile(const rs_text *text, const rs_value *options, rs_error *err)
{
    rs_ssp *profile;
    RS_TRY(rs_ssp_parse(text, options, &profile, err));
    assert(profile->count > 0 && profile->rows[0].depth >= 0);
    for (size_t i = 1; i < profile->count; i++)
        assert(profile->rows[i].depth > profile->rows[i - 1].depth);
    check_travel(profile);
    rs_ssp_free(profile);
    return RS_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return fuzz_file(data, size, read_profile);
}
