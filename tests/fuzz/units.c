#include "core/units.h"
#include "core/text/cell.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const rs_text_cell cell = {(const char *)data, (const char *)data + size};
    double number;
    assert(!rs_cell_number(cell, '.', &number) || isfinite(number));
    assert(!rs_cell_number(cell, ',', &number) || isfinite(number));
    for (rs_date_order order = RS_DATES_AUTO; order <= RS_DATES_YMD; order++)
        assert(!rs_cell_time_in(cell, order, &number) || isfinite(number));
    assert(!rs_cell_packed_date(cell, &number) || isfinite(number));
    assert(!rs_cell_angle(cell, '.', &number, &(char){0}) || isfinite(number));

    rs_arena arena = {0};
    rs_error err;
    const char *text = rs_arena_format(&arena, "%.*s", (int)size, size ? cell.start : "");
    for (rs_unit unit = RS_UNIT_NONE; unit <= RS_UNIT_SAMPLES; unit++)
        if (rs_parse_quantity(text, unit, size % 2 ? 8000 : 0, &number, &err) == RS_OK)
            assert(isfinite(number));
    rs_value value;
    rs_value_parse(text, "--set", &arena, &value, &err);
    rs_arena_free(&arena);
    return 0;
}
