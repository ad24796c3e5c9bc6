/* A radio's times, against a count sample by sample. */
#include <relaysim/random.h>

#include "phy/medium/airtime.h"
#include "tests/support/test.h"

TEST_EACH(overlapping_windows_count_once_and_only_until_the_end, 20)
{
    enum { END = 3000, AHEAD = 200 };
    static bool sends[END + 9 * AHEAD], listens[END + 9 * AHEAD];
    rs_stream random = rs_stream_make(1, (uint64_t)_i, "test", "airtime");
    rs_airtime airtime = {0};
    int64_t free_from = 0;
    for (int64_t now = 0; now < END; now += (int64_t)(rs_stream_bits(&random) % 20)) {
        const bool sending = rs_stream_bits(&random) % 3 == 0 && free_from < now + AHEAD;
        const int64_t earliest = sending && free_from > now ? free_from : now;
        const int64_t start =
            earliest + (int64_t)(rs_stream_bits(&random) % (sending ? 30 : AHEAD));
        const rs_span span = {start, start + 1 + (int64_t)(rs_stream_bits(&random) % 25)};
        memset((sending ? sends : listens) + start, true, rs_span_length(span));
        ck_assert(sending ? rs_airtime_send(&airtime, now, span, 2.0 * (double)rs_span_length(span),
                                            _i % 2)
                          : rs_airtime_listen(&airtime, now, span, false));
        free_from = sending ? span.end : free_from;
    }
    rs_airtime_settle(&airtime, END);
    int64_t sent = 0, listened = 0, both = 0;
    for (int n = 0; n < END; n++) {
        sent += sends[n];
        listened += listens[n];
        both += sends[n] && listens[n];
    }
    ck_assert(airtime.sent == sent && airtime.listened == listened && both > 0);
    ck_assert(airtime.duplex == (_i % 2 ? both : 0) && airtime.deaf == both - airtime.duplex);
    ck_assert_double_eq_tol(airtime.energy, 2.0 * (double)sent, 1e-6);
    rs_airtime_free(&airtime);
}
