#include "tests/coding/channel.h"

/* The (7, 4) Hamming code. */
static const char *const lines[] = {
    "7 3",   "3 4",   "2 2 2 3 1 1 1", "4 4 4", "1 2 0",   "1 3 0",   "2 3 0",
    "1 2 3", "1 0 0", "2 0 0",         "3 0 0", "1 2 4 5", "1 3 4 6", "2 3 4 7",
};

static void write_with(size_t line, const char *replacement, const char *line_end)
{
    const char *text = "";
    for (size_t i = 1; i <= RS_COUNT(lines); i++)
        text = format_text("%s%s%s", text, i == line ? replacement : lines[i - 1], line_end);
    write_file("h.alist", text);
}

static const struct {
    size_t line;
    const char *replacement, *message;
} faults[] = {
    {1, "seven 3", "h.alist:1: the number of columns is 'seven'"},
    {1, "7 99999999999999999999999", "h.alist:1: the number of rows is '9999"},
    {2, "3 8", "h.alist:2: the largest weight of a row is '8'; expected a whole number, 1 to 7"},
    {3, "2 2 2 4 1 1 1", "h.alist:3: the weight of column 4 is '4'"},
    {3, "2 2 2 3 1 1 -1", "h.alist:3: the weight of column 7 is '-1'"},
    {4, "4 4 3", "h.alist:4: the weights of the rows add up to 11, and those of the columns to 12"},
    {5, "1 4 0", "h.alist:5: an entry of column 1 is '4'; expected a whole number, 1 to 3"},
    {5, "1 0 2", "h.alist:5: an entry of column 1 is '0'"},
    {6, "1.5 3", "h.alist:6: an entry of column 2 is '1.5'"},
    {6, "3 3 0", "h.alist:6: column 2 lists row 3 twice"},
    {9, "1 2 0", "h.alist:9: column 5 has 2 entries, but a weight of 1"},
    {12, "1 2 4", "h.alist:12: row 1 has 3 entries, but a weight of 4"},
    {13, "1 2 4 6", "h.alist:13: row 2 lists column 2, but that column does not list it"},
    {14, "", "h.alist:13: the file ends before an entry of row 3"},
    {14, "2 3 4 7\n1", "h.alist:15: '1' follows the last row"},
};

TEST_EACH(fault_is_named_with_its_line, RS_COUNT(faults))
{
    write_with(faults[_i].line, faults[_i].replacement, "\n");
    rs_ldpc *ldpc;
    rs_error err;
    ck_assert_int_eq(rs_ldpc_load("h.alist", &ldpc, &err), RS_EINPUT);
    ASSERT_CONTAINS(err.message, faults[_i].message);
}

TEST_EACH(layout_does_not_matter, 4)
{
    static const char *const line_ends[] = {"\r\n", "\t\n\n", " # a comment\n", " "};
    write_with(1, "\xEF\xBB\xBF 7\t3", line_ends[_i]);
    rs_ldpc *ldpc;
    rs_error err;
    ASSERT_OK(rs_ldpc_load("h.alist", &ldpc, &err));
    rs_coder *coder = rs_coder_create(&(rs_coding){RS_FEC_LDPC, .ldpc = ldpc}, 4);
    uint8_t bits[7];
    rs_encode(coder, (const uint8_t[]){1, 0, 1, 1}, 4, bits);
    ck_assert_mem_eq(bits, ((const uint8_t[]){1, 0, 1, 1, 0, 1, 0}), 7);
    rs_coder_destroy(coder);
    rs_ldpc_destroy(ldpc);
}
