#include "tests/coding/channel.h"

#include <stdio.h>

void add_noise(rs_stream *random, const uint8_t *bits, size_t count, double snr_db, float *ratios)
{
    const double mean = 4 * pow(10, snr_db / 10);
    for (size_t i = 0; i < count; i++)
        ratios[i] = (float)((bits[i] ? -mean : mean) + sqrt(2 * mean) * rs_stream_gaussian(random));
}

double cost_of(const uint8_t *bits, const float *ratios, size_t count)
{
    double cost = 0;
    for (size_t i = 0; i < count; i++)
        cost += bits[i] ? ratios[i] : 0;
    return cost;
}

void write_alist(const char *path, const uint8_t *ones, size_t rows, size_t columns, bool padded)
{
    enum { MOST = 1024 };
    const size_t counts[2] = {columns, rows}, steps[2] = {1, columns};
    size_t weights[2][MOST] = {0}, largest[2] = {0};
    for (size_t i = 0; i < rows * columns; i++) {
        weights[0][i % columns] += ones[i];
        weights[1][i / columns] += ones[i];
        largest[0] = RS_MAX(largest[0], weights[0][i % columns]);
        largest[1] = RS_MAX(largest[1], weights[1][i / columns]);
    }
    FILE *file = fopen(path, "w");
    ck_assert_ptr_nonnull(file);
    fprintf(file, "%zu %zu\n%zu %zu\n", columns, rows, largest[0], largest[1]);
    for (int side = 0; side < 2; side++)
        for (size_t list = 0; list < counts[side]; list++)
            fprintf(file, "%zu%c", weights[side][list], list + 1 < counts[side] ? ' ' : '\n');
    for (int side = 0; side < 2; side++)
        for (size_t list = 0; list < counts[side]; list++) {
            for (size_t item = 0; item < counts[!side]; item++)
                if (ones[list * steps[side] + item * steps[!side]])
                    fprintf(file, "%zu ", item + 1);
            for (size_t i = weights[side][list]; padded && i < largest[side]; i++)
                fputs("0 ", file);
            fputc('\n', file);
        }
    fclose(file);
}

void write_wifi_alist(const char *path)
{
    enum { SIZE = 27, ROWS = 4 * SIZE, COLUMNS = 24 * SIZE };
    static const int shifts[4][24] = {
        {17, 13, 8, 21, 9, 3, 18, 12, 10, 0, 4, 15, 19, 2, 5, 10, 26, 19, 13, 13, 1, 0, -1, -1},
        {3, 12, 11, 14, 11, 25, 5, 18, 0, 9, 2, 26, 26, 10, 24, 7, 14, 20, 4, 2, -1, 0, 0, -1},
        {22, 16, 4, 3, 10, 21, 12, 5, 21, 14, 19, 5, -1, 8, 5, 18, 11, 5, 5, 15, 0, -1, 0, 0},
        {7, 7, 14, 14, 4, 16, 16, 24, 24, 10, 1, 7, 15, 6, 10, 26, 8, 18, 21, 14, 1, -1, -1, 0}};
    static uint8_t ones[ROWS][COLUMNS];
    for (int row = 0; row < ROWS; row++)
        for (int block = 0; block < 24; block++)
            if (shifts[row / SIZE][block] >= 0)
                ones[row][block * SIZE + (row + shifts[row / SIZE][block]) % SIZE] = 1;
    write_alist(path, (const uint8_t *)ones, ROWS, COLUMNS, true);
}
