#include "tools/check/assumptions.h"

#include <stdio.h>
#include <string.h>

#include "tools/columns.h"

enum { GROUP, NAME, DESCRIPTION }; /* columns of RS_TABLE_ASSUMPTION */

/* One sentence, and the groups that it holds for. */
typedef struct assumption {
    const char *name, *description;
    size_t first_group, groups;
    struct assumption *next;
} assumption;

typedef struct listing {
    rs_arena *arena;
    assumption *first;
} listing;

static rs_status take_rows(void *context, const void *chunk, size_t size, rs_error *err)
{
    listing *list = context;
    rs_row row;
    for (size_t offset = 0; rs_chunk_next_row(chunk, size, &offset, &row);) {
        if (row.table != RS_TABLE_ASSUMPTION)
            continue;
        assumption **place = &list->first;
        while (*place && strcmp((*place)->description, row.cells[DESCRIPTION].t) != 0)
            place = &(*place)->next;
        if (!*place) {
            const assumption found = {rs_arena_text(list->arena, row.cells[NAME].t),
                                      rs_arena_text(list->arena, row.cells[DESCRIPTION].t),
                                      (size_t)row.cells[GROUP].i, 0, NULL};
            if (!found.name || !found.description || !(*place = RS_NEW(list->arena, assumption, 1)))
                return RS_OUT_OF_MEMORY(err);
            **place = found;
        }
        (*place)->groups++;
    }
    return RS_OK;
}

static void print_wrapped(const char *text)
{
    enum { WIDTH = 92 };
    while (*text) {
        size_t length = strlen(text);
        if (length > WIDTH)
            length = (size_t)((const char *)memrchr(text, ' ', WIDTH) - text);
        printf("      %.*s\n", (int)length, text);
        text += length + (text[length] == ' ');
    }
}

rs_status assumptions_print(rs_scenario *scenario, uint64_t seed, rs_error *err)
{
    listing list = {.arena = &scenario->arena};
    rs_recorder recorder = {.sink = take_rows, .context = &list};
    const rs_status status = rs_scenario_describe(scenario, seed, &recorder, err);
    rs_recorder_free(&recorder);
    RS_TRY(status);
    puts("\nAssumptions");
    for (const assumption *item = list.first; item; item = item->next) {
        printf("  %s", item->name);
        if (item->groups < scenario->network.group_count) {
            fputs(", in group ", stdout);
            print_harmless(scenario->network.groups[item->first_group].name, stdout);
            printf(item->groups > 1 ? " and %zu more" : "", item->groups - 1);
        }
        putchar('\n');
        print_wrapped(item->description);
    }
    return RS_OK;
}
