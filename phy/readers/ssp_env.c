/* The profile in an environment file of Bellhop, or the water's in one of KRAKEN. Each line is a
 * Fortran list, which a slash or a remark may end. */
#include "phy/readers/ssp_file.h"

#include <string.h>

#include "core/array.h"

/* The next line that is not blank, as far as its list goes. */
static rs_status next_list(rs_ssp_file *file, rs_rows *rows, const char *what, rs_text_cell *list)
{
    do {
        if (!rs_rows_next_line(rows))
            return RS_FAIL_ROW(file->err, rows, "the file ends where %s should be", what);
        *list = rs_cell_trimmed(rows->line);
    } while (list->start == list->end);
    return RS_OK;
}

/* Numbers that the line does not have keep their values, as in Fortran. It must have `fewest`. */
static rs_status next_numbers(rs_ssp_file *file, rs_rows *rows, const char *what, int fewest,
                              int most, double *numbers)
{
    rs_text_cell list;
    RS_TRY(next_list(file, rows, what, &list));
    for (int i = 0; i < most; i++) {
        const rs_text_cell cell = {list.start, list.start + strcspn(list.start, " \t,/!\n")};
        if (cell.start == cell.end && i >= fewest)
            break;
        RS_TRY(rs_rows_number(rows, cell, what, -1e9, 1e9, &numbers[i], file->err));
        list.start = cell.end + strspn(cell.end, " \t,");
    }
    return RS_OK;
}

/* Reads the line of options, and steps over the lines that they call for. */
static rs_status read_options(rs_ssp_file *file, rs_rows *rows)
{
    rs_text_cell list;
    RS_TRY(next_list(file, rows, "the options", &list));
    char letters[5] = "";
    list.start += !rs_is_letter(*list.start);
    memcpy(letters, list.start, RS_MIN(strcspn(list.start, "'\"!\n"), 4));
    if (letters[0] == 'A' || letters[0] == 'H')
        return RS_FAIL_ROW(file->err, rows,
                           "the option '%c' says that the profile is not in this file", letters[0]);
    if (letters[0] == 'Q' && file->format != RS_SSP_ENV)
        return RS_FAIL_ROW(
            file->err, rows,
            "the option 'Q' says that Bellhop takes its speeds from a .ssp file, by range; "
            "to use those in this file, give the option format = \"env\"");
    if (letters[0] == 'Q')
        rs_account_note(&file->profile->account,
                        "the speeds by range in its .ssp file are not read");
    else if (letters[0] != 'C')
        rs_account_note(&file->profile->account,
                        "the speed is linear between rows, not as option '%c' asks", letters[0]);
    double layers = 0;
    if (letters[3] == 'B')
        RS_TRY(next_numbers(file, rows, "the number of biological layers", 1, 1, &layers));
    for (int extra = (int)layers + (letters[3] == 'F') + (letters[1] == 'A'); extra > 0; extra--)
        RS_TRY(next_list(file, rows, "what the options call for", &list));
    return RS_OK;
}

/* The seabed's options follow the profile, which rounding may have ended a little early. */
static bool is_before_quote(const rs_rows *rows)
{
    return rows->line.end[strspn(rows->line.end, " \t\n")] == '\'';
}

rs_status rs_ssp_read_env(rs_ssp_file *file)
{
    rs_account *account = &file->profile->account;
    account->format = "Bellhop environment";
    rs_rows rows = rs_rows_start(file->text);
    rs_text_cell title;
    double unused, mesh[3], point[2];
    RS_TRY(next_list(file, &rows, "the title", &title));
    RS_TRY(next_numbers(file, &rows, "the frequency", 1, 1, &unused));
    RS_TRY(next_numbers(file, &rows, "the number of media", 1, 1, &unused));
    RS_TRY(read_options(file, &rows));
    RS_TRY(next_numbers(file, &rows, "the line that gives the water's depth", 3, 3, mesh));
    const double seabed = mesh[2];
    const size_t first = rows.line_number + 1;
    do {
        RS_TRY(next_numbers(file, &rows, "a depth or speed above the seabed",
                            file->profile->rows_in_file ? 1 : 2, 2, point));
        RS_TRY(rs_ssp_file_add(file, (rs_ssp_row){point[0], point[1]}, rows.line_number));
        file->profile->rows_in_file++;
    } while (point[0] < seabed - 1e-3 && !is_before_quote(&rows));
    rs_account_note(account,
                    "lines %zu to %zu give depth in m and speed in m/s; the seabed is at %g m",
                    first, rows.line_number, seabed);
    file->part = RS_CAST_ALL;
    return RS_OK;
}
