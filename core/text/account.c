#include "core/text/account.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void rs_append(char *text, size_t size, const char *format, ...)
{
    const size_t used = strlen(text);
    assert(used < size);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + used, size - used, format, arguments);
    va_end(arguments);
}

void rs_account_note(rs_account *account, const char *format, ...)
{
    char line[RS_ACCOUNT_TEXT_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    for (char *c = line; (c = strchr(c, '\n'));) /* a quoted heading may hold line breaks */
        *c = ' ';
    if (strlen(account->notes) + strlen(line) + 1 < sizeof account->notes)
        rs_append(account->notes, sizeof account->notes, "%s\n", line);
}

void rs_account_drop(rs_account *account, const char *why, size_t rows)
{
    if (rows == 0)
        return;
    int i = 0;
    while (account->dropped[i].why && strcmp(account->dropped[i].why, why) != 0)
        i++;
    assert(i + 1 < RS_ACCOUNT_REASONS);
    account->dropped[i].why = why;
    account->dropped[i].count += rows;
}

const char *rs_account_dropped(const rs_account *account, char text[RS_ACCOUNT_TEXT_BYTES])
{
    text[0] = '\0';
    for (int i = 0; account->dropped[i].why; i++)
        rs_append(text, RS_ACCOUNT_TEXT_BYTES, "%s %zu %s", i ? "," : "; left out",
                  account->dropped[i].count, account->dropped[i].why);
    return text;
}
