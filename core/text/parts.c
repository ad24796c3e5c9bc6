#include "core/text/parts.h"

#include <math.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/array.h"
#include "core/text/account.h"

/* "3", "03" and "3.0" are one name. True if it is such a number. */
static bool spell(rs_text_cell cell, char name[RS_PART_NAME_BYTES])
{
    double number;
    const bool whole =
        rs_cell_number(cell, '.', &number) && fabs(number) < 1e15 && number == floor(number);
    if (whole)
        snprintf(name, RS_PART_NAME_BYTES, "%lld", (long long)number);
    else
        snprintf(name, RS_PART_NAME_BYTES, "%.*s",
                 (int)RS_MIN(rs_cell_length(cell), RS_PART_NAME_BYTES - 1), cell.start);
    return whole;
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(a, b);
}

bool rs_parts_want(rs_parts *parts, const rs_value *name)
{
    if (name->type == RS_VALUE_NUMBER)
        snprintf(parts->wanted, sizeof parts->wanted, "%.15g", name->number);
    else if (name->type == RS_VALUE_TEXT)
        spell(rs_cell_of(name->text), parts->wanted);
    else
        return false;
    return parts->stated = true;
}

rs_status rs_parts_add(rs_parts *parts, rs_text_cell name, bool *wanted, rs_error *err)
{
    char spelling[RS_PART_NAME_BYTES];
    parts->some_numbers |= spell(name, spelling);
    *wanted = !parts->stated || strcmp(spelling, parts->wanted) == 0;
    if (tfind(spelling, &parts->names, compare_names))
        return RS_OK;
    char *kept = strdup(spelling);
    if (!kept || !tsearch(kept, &parts->names, compare_names)) {
        free(kept);
        return RS_OUT_OF_MEMORY(err);
    }
    const size_t seen = parts->count++;
    if (seen <= 4)
        rs_append(parts->some, sizeof parts->some, "%s%s", seen ? ", " : "",
                  seen < 4 ? spelling : "...");
    return RS_OK; // NOLINT(clang-analyzer-unix.Malloc): the tree holds `kept`
}

bool rs_parts_have_wanted(const rs_parts *parts)
{
    return tfind(parts->wanted, &parts->names, compare_names) != NULL;
}

void rs_parts_forget(rs_parts *parts)
{
    tdestroy(parts->names, free);
    parts->names = NULL;
    parts->count = 0;
    parts->some[0] = '\0';
    parts->some_numbers = false;
}
