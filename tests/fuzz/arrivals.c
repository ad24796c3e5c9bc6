#include "phy/readers/readers.h"
#include "tests/fuzz/fuzz.h"

static rs_status read_arrivals(const rs_text *text, const rs_value *options, rs_error *err)
{
    rs_bellhop *arrivals;
    RS_TRY(rs_bellhop_parse(text, options, &arrivals, err));
    for (size_t i = 0; i < arrivals->path_count; i++) {
        assert(isfinite(cabs(arrivals->paths[i].gain)));
        assert(arrivals->paths[i].delay_s >= (i ? arrivals->paths[i - 1].delay_s : 0));
    }
    rs_bellhop_free(arrivals);
    return RS_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    return fuzz_file(data, size, read_arrivals);
}
