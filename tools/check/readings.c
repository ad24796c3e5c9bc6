#include "tools/check/readings.h"

#include <math.h>
#include <string.h>
#include <time.h>

#include "core/array.h"
#include "mac/traffic/traffic_file.h"
#include "phy/readers/sigmf.h"
#include "phy/world/bellhop.h"
#include "phy/world/measured.h"
#include "phy/world/ssp.h"
#include "phy/world/track.h"
#include "tools/columns.h"
#include "tools/script/cache.h"

enum { MOST_SHOWN = 12 }; /* readings of one file in a row, as for the nodes of a fleet */

static void print_account(const cached_file *file, const rs_account *account, size_t kept,
                          const char *noun)
{
    fputs("  ", stdout);
    print_harmless(file->path, stdout);
    printf(", by %s(): %s\n", file->kind, account->format);
    for (const char *note = account->notes, *end; (end = strchr(note, '\n')); note = end + 1) {
        char line[RS_ACCOUNT_TEXT_BYTES];
        snprintf(line, sizeof line, "    %.*s", (int)(end - note), note);
        print_harmless(line, stdout);
        putchar('\n');
    }
    char dropped[RS_ACCOUNT_TEXT_BYTES];
    printf("    kept %zu %s%s%s\n", kept, noun, kept == 1 ? "" : "s",
           rs_account_dropped(account, dropped));
}

static void print_track(const cached_file *file)
{
    const rs_track *track = file->object;
    const rs_track_summary summary = rs_track_summarise(track);
    print_account(file, &track->account, track->count, "point");
    printf("    %.10g to %.10g s", summary.start_s, summary.end_s);
    const time_t epoch = (time_t)llround(track->epoch);
    struct tm date;
    char text[64];
    if (track->dated && gmtime_r(&epoch, &date) &&
        strftime(text, sizeof text, epoch < 86400 && epoch >= 0 ? "%T" : "%F %T UTC", &date))
        printf(" from %s", text);
    printf("; length %.6g m; top speed %.4g m/s", track->length, track->top_speed);
    if (track->top_speed > 0)
        printf(", up to line %zu", track->fastest_line);
    static const char *const axes[2][3] = {{"x", "y", "z"}, {"latitude", "longitude", "z"}};
    for (int axis = 0; axis < 3; axis++) {
        double least = INFINITY, greatest = -INFINITY;
        for (size_t i = 0; i < track->count; i++) {
            least = fmin(least, track->fixes[i].at[axis]);
            greatest = fmax(greatest, track->fixes[i].at[axis]);
        }
        printf("%s%s %.8g to %.8g%s", axis ? "; " : "\n    ", axes[track->geographic][axis],
               least + 0, greatest + 0, track->geographic && axis < 2 ? "" : " m");
    }
    putchar('\n');
}

static void print_sound_profile(const cached_file *file)
{
    const rs_ssp *profile = file->object;
    print_account(file, &profile->account, profile->count, "row");
    double least = INFINITY, greatest = 0;
    for (size_t i = 0; i < profile->count; i++) {
        least = fmin(least, profile->rows[i].speed);
        greatest = fmax(greatest, profile->rows[i].speed);
    }
    printf("    depth %.6g to %.6g m; speed %.2f to %.2f m/s\n", profile->rows[0].depth,
           profile->rows[profile->count - 1].depth, least, greatest);
}

static void print_arrivals(const cached_file *file)
{
    const rs_bellhop *arrivals = file->object;
    print_account(file, &arrivals->account, arrivals->path_count, "path");
    double power = 0;
    for (size_t i = 0; i < arrivals->path_count; i++)
        power += pow(cabs(arrivals->paths[i].gain), 2);
    if (arrivals->path_count > 0)
        printf("    at %g Hz; delay %.7g to %.7g s; power %.2f dB\n", arrivals->frequency,
               arrivals->paths[0].delay_s, arrivals->paths[arrivals->path_count - 1].delay_s,
               10 * log10(power));
}

static void print_measured(const cached_file *file)
{
    const rs_measured *channel = file->object;
    print_account(file, &channel->account, channel->times, "snapshot");
    printf(
        "    %g s at %g Hz; %zu receiver%s; %zu delays at %g Hz, which span %g ms; carrier %g Hz\n",
        channel->duration_s, channel->time_rate, channel->element_count,
        channel->element_count == 1 ? "" : "s", channel->delays, channel->delay_rate,
        1e3 * (double)channel->delays / channel->delay_rate, channel->carrier);
}

static void print_traffic(const cached_file *file)
{
    const rs_traffic_file *traffic = file->object;
    print_account(file, &traffic->account, traffic->count, "packet");
    printf("    %.10g to %.10g s; up to %zu bytes\n", traffic->packets[0].time_s,
           traffic->packets[traffic->count - 1].time_s, traffic->largest_bytes);
}

static void print_sigmf(const cached_file *file)
{
    const rs_sigmf *recording = file->object;
    fputs("  ", stdout);
    print_harmless(file->path, stdout);
    printf(", by sigmf(): %zu %s samples at %.10g samples/s, %.6g s\n", recording->count,
           recording->real ? "real" : "complex", recording->sample_rate,
           (double)recording->count / recording->sample_rate);
}

void readings_print(const script_cache *cache)
{
    static const struct {
        const char *kind;
        void (*print)(const cached_file *);
    } printers[] = {{"track", print_track},      {"sound_speed_profile", print_sound_profile},
                    {"bellhop", print_arrivals}, {"measured", print_measured},
                    {"sigmf", print_sigmf},      {"traffic_file", print_traffic}};
    const char *path = NULL;
    size_t repeats = 0;
    for (const cached_file *file = script_cache_files(cache); file; file = file->next)
        for (size_t p = 0; p < RS_COUNT(printers) && file->used; p++) {
            if (strcmp(file->kind, printers[p].kind) != 0)
                continue;
            if (!path)
                puts("\nData files");
            repeats = path && strcmp(file->path, path) == 0 ? repeats + 1 : 0;
            path = file->path;
            if (repeats < MOST_SHOWN)
                printers[p].print(file);
            else if (repeats == MOST_SHOWN)
                puts("  and more from that file");
        }
}
