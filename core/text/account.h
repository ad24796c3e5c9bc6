/* What a reader made of a file, for a person to check. */
#ifndef RS_CORE_TEXT_ACCOUNT_H
#define RS_CORE_TEXT_ACCOUNT_H

#include <relaysim/error.h>

enum { RS_ACCOUNT_REASONS = 16, RS_ACCOUNT_TEXT_BYTES = 512 };

typedef struct rs_account {
    const char *format; /* static */
    char notes[1536];   /* lines, each ended by \n */
    struct {
        const char *why; /* static, and follows a count: "with a missing value" */
        size_t count;
    } dropped[RS_ACCOUNT_REASONS];
} rs_account;

/* Adds a line, if there is room. */
void rs_account_note(rs_account *account, const char *format, ...) RS_PRINTF(2);

void rs_account_drop(rs_account *account, const char *why, size_t rows);

/* Writes "; left out 2 with a missing value, 1 ...", or nothing, and returns `text`. */
const char *rs_account_dropped(const rs_account *account, char text[RS_ACCOUNT_TEXT_BYTES]);

/* Adds to the string in a buffer of `size` bytes, as far as it fits. */
void rs_append(char *text, size_t size, const char *format, ...) RS_PRINTF(3);

#endif
