/* Store and forward. With its route header, a packet of 6 bytes fills a frame of 0.2 s. */
#include "tests/mac/rig.h"

#define ONCE "study { duration = 60, replications = 1 } "

/* Under tdma the hops have their slots in the order of the route, and a round is three slots. */
static const struct {
    const char *mac;
    double hop_s; /* from the start of one hop to that of the next */
} idle[] = {
    {"access = 'scheduled'", 0.25},
    {"access = 'pipelined'", 0.25},
    {"access = 'aloha'", 0.25},
    {"access = 'tdma'", 0.25},
    {"access = 'slotted-aloha'", 0.25},
    {"access = 'tdma', slot = 0.4", 0.4},
    {"access = 'slotted-aloha', slot = 0.4", 0.4},
    {"access = 'scheduled', guard = 0.15", 0.4},
};

TEST_EACH(idle_chain_has_its_latency_to_the_sample, RS_COUNT(idle))
{
    simulate("channel(30, 0.05) chain(5) mac { %s } " ONCE
             "flow { 'n0', 'n5', bytes = 6, arrivals = periodic { interval = 6 } }",
             idle[_i].mac);
    ASSERT_COUNT(10,
                 "SELECT count(*) FROM packets WHERE hops = 5 AND attempts = 5 AND "
                 "abs(latency_s - %.3f) + abs(transmission_s - 1) + abs(propagation_s - 0.25) + "
                 "abs(access_s - %.3f) + queueing_s + retransmission_s < 1e-9",
                 4 * idle[_i].hop_s + 0.25, 4 * (idle[_i].hop_s - 0.25));
    ASSERT_COUNT(50,
                 "SELECT count(*) FROM hops WHERE receiver = 'n' || hop AND "
                 "abs(arrived_s - 6 * (packet_id - 1) - (hop - 1) * %.3f - 0.25) < 1e-9",
                 idle[_i].hop_s);
}

/* A forwarder first senses the frame that it has just heard, and then waits up to four frames. */
TEST(csma_adds_a_random_wait_at_each_forwarder)
{
    simulate("channel(30, 0.05) chain(5) mac { access = 'csma' } study { duration = 600, "
             "replications = 1 } flow { 'n0', 'n5', bytes = 6, start = 1, arrivals = periodic { "
             "interval = 10 } }");
    ASSERT_COUNT(60, "SELECT count(*) FROM packets WHERE abs(latency_s - access_s - 1.25) < 1e-9");
    /* A wait is uniform over 1 s. One under 32 samples is followed by another. */
    assert_mean("SELECT access_s AS x FROM packets", 4 * 0.5005 / (1 - 0.031), 0.2);
}

TEST(idle_chain_in_water_follows_the_distances)
{
    simulate("water() for i, x in ipairs { 0, 300, 1200, 1350 } do place('n' .. i, x, 0) end "
             "for i = 1, 3 do hop('n' .. i, 'n' .. i + 1) end " ONCE
             "flow { 'n1', 'n4', bytes = 6, arrivals = periodic { interval = 6 } }");
    ASSERT_COUNT(10, "SELECT count(*) FROM packets WHERE abs(latency_s - 0.6 - 0.9) < 1e-9");
}

static const double lossy_db[] = {6, 7, 6.5};

static void run_lossy(const char *groups, const char *mac, int packets)
{
    simulate("channel(6, 0.05) line(3) link { 'n1', 'n2', gain_db = 1 } "
             "link { 'n2', 'n3', gain_db = 0.5 } "
             "for i = 1, 3 do local a, b = 'n' .. i - 1, 'n' .. i %s end mac { %s } "
             "flow { 'n0', 'n3', bytes = 6, arrivals = periodic { interval = 20 }, stop = %d } "
             "study { duration = 1e6, replications = 1 }",
             groups, mac, 20 * packets);
}

static double survival(int hop, int bits)
{
    return pow(1 - bpsk_error_rate(lossy_db[hop]), bits);
}

TEST(delivery_is_the_product_of_the_hops_rates)
{
    enum { PACKETS = 4000 };
    run_lossy("hop(a, b)", "arq = 'none'", PACKETS);
    double reached = 1;
    for (int hop = 0; hop < 3; hop++) {
        const double rate = survival(hop, PLAIN_HEADER_BITS + ROUTE_HEADER_BITS + 48);
        const double lost = NUMBER("SELECT count(*) FROM packets WHERE outcome = 'corrupted' AND "
                                   "hops = %d AND last_node = 'n%d'",
                                   hop, hop + 1);
        assert_binomial(lost, PACKETS, reached * (1 - rate));
        ASSERT_COUNT(lost, "SELECT lost FROM flow_hops WHERE hop = %d", hop + 1);
        reached *= rate;
    }
    assert_binomial(NUMBER("SELECT delivered FROM flows"), PACKETS, reached);
}

/* A packet is sent until both it and its acknowledgement get through. */
TEST_EACH(arq_on_each_hop_delivers_everything, 4)
{
    enum { PACKETS = 500 };
    run_lossy(_i % 2 ? "group { scheme = 'in-turn', terminals = { a, b }, bits = 300 }"
                     : "hop(a, b, 300) hop(b, a, 150)",
              _i / 2 ? "arq = 'selective-repeat', window = 9, retries = 50"
                     : "arq = 'stop-and-wait', retries = 50",
              PACKETS);
    ASSERT_COUNT(PACKETS, "SELECT delivered FROM flows");
    ASSERT_NO("mac WHERE return_path <> 'in-band' OR delivered_twice + out_of_order > 0");
    ASSERT_NO("assumptions WHERE assumption = 'error_free_return'");
    for (int hop = 0; hop < 3; hop++)
        assert_mean(format_text("SELECT attempts AS x FROM hops WHERE hop = %d", hop + 1),
                    1 / survival(hop, ARQ_HEADER_BITS + ROUTE_HEADER_BITS + 48 + ACK_FRAME_BITS +
                                          8 * (_i / 2)),
                    0.15);
}

/* A forwarder cannot receive while it sends, so a chain carries a packet in two frames at best.
 * Where the next forwarder's signal ruins it too, it takes three. Groups that take turns get there.
 */
TEST_EACH(saturated_chain_never_beats_its_bound, 12)
{
    static const char *const kinds[] = {"scheduled", "pipelined",     "tdma",
                                        "aloha",     "slotted-aloha", "csma"};
    const int hops = _i < 6 ? 2 : 6, frames = RS_MIN(hops, 3);
    simulate("channel(30, 0) chain(%d) mac { access = '%s', persistence = 0.3 } "
             "flow { 'n0', 'n%d', bytes = 6, arrivals = saturated {} } "
             "study { duration = 120, replications = 1, trace = 'summary' }",
             hops, kinds[_i % 6], hops);
    const double delivered = NUMBER("SELECT delivered FROM flows"), bound = 120 / 0.2 / frames;
    ck_assert_double_le(delivered, bound);
    if (_i % 6 < 3) {
        ck_assert_double_ge(delivered, bound - hops);
        ASSERT_NO("mac WHERE overlapped > 0");
        ASSERT_NO("radios WHERE deaf_s > 0");
    }
}

TEST(hop_limit_drops_at_the_node_that_would_pass_it)
{
    simulate("channel(30, 0) chain(4) routing { hop_limit = 3 } " ONCE "for _, to in ipairs { "
             "'n3', 'n4' } do flow { 'n0', to, arrivals = periodic { interval = 6 } } end");
    ASSERT_COUNT(10, "SELECT delivered FROM flows WHERE destination = 'n3'");
    ASSERT_COUNT(10, "SELECT count(*) FROM packets WHERE destination = 'n4' AND outcome = "
                     "'dropped' AND reason = 'hop limit' AND last_node = 'n3' AND hops = 3");
}

/* The first hop brings a packet in each round of 1 s, and the second takes one on in four. */
static void overload(const char *routing, const char *flow)
{
    simulate(
        "channel(30, 0) line(2) hop('n0', 'n1', 400) hop('n1', 'n2', 50) routing { %s } "
        "mac { access = 'tdma', slot = 0.5, guard = 0.1 } mac { group = 'n1-n2', guard = 0.4 } "
        "flow { 'n0', 'n2', stop = 100, arrivals = periodic { interval = 1 }, %s } "
        "study { duration = 1000, replications = 1 }",
        routing, flow);
}

TEST(full_forwarder_drops_what_it_cannot_hold)
{
    overload("queue = 5", "bytes = 6");
    ASSERT_COUNT(25 + 5, "SELECT delivered FROM flows");
    ASSERT_COUNT(70, "SELECT count(*) FROM packets WHERE reason = 'queue full' AND "
                     "last_node = 'n1' AND hops = 1");
    ASSERT_COUNT(70, "SELECT sum(queue_full) FROM flow_hops WHERE sender = 'n1'");
}

TEST(forwarder_reads_the_deadline_from_the_header)
{
    overload("", "bytes = 2, deadline = 10");
    ASSERT_NO("packets WHERE latency_s > 10 OR reason <> 'deadline' OR last_node = 'n0'");
    ASSERT_NO("hops JOIN packets USING (point_id, packet_id) WHERE hop = 2 AND "
              "arrived_s > created_s + 10 + 3.05");
    /* It takes one on at 0.5 s and then every 4 s, while one made by 99 s is in time. */
    ASSERT_COUNT(28, "SELECT count(*) FROM hops WHERE hop = 2 AND attempts = 1");
    ASSERT_COUNT(72, "SELECT count(*) FROM packets WHERE last_node = 'n1'");
}

/* Without a CRC a forwarder believes what it reads: another flow, size, hop count or deadline. */
TEST(damaged_route_headers_mislead_and_are_accounted_for)
{
    simulate("channel(4, 0) line(3) for i = 1, 3 do hop('n' .. i - 1, 'n' .. i) "
             "hop('n' .. i, 'n' .. i - 1) end mac { crc_bits = 0 } "
             "for i, ends in ipairs { { 0, 3 }, { 0, 3 }, { 3, 0 }, { 0, 1 }, { 0, 2 } } do "
             "flow { 'n' .. ends[1], 'n' .. ends[2], bytes = ({ 5, 1, 2, 3, 1 })[i], stop = 8000, "
             "deadline = i == 2 and 1e4 or nil, arrivals = periodic { interval = 4 } } end "
             "study { duration = 1e5, replications = 1 }");
    ASSERT_NO("flows WHERE offered <> 2000 OR delivered + corrupted + dropped + pending <> 2000");
    ck_assert_double_gt(NUMBER("SELECT count(*) FROM packets WHERE reason = 'hop limit'"), 0);
    ck_assert_double_gt(NUMBER("SELECT count(*) FROM packets WHERE reason = 'undetected' AND "
                               "last_node <> destination"),
                        0);
    /* Delivered means that no bit after the delimiter was wrong on any hop. */
    const int bits = PLAIN_HEADER_BITS - 32 + ROUTE_HEADER_BITS + 8;
    assert_binomial(NUMBER("SELECT delivered FROM flows WHERE destination = 'n2'"), 2000,
                    pow(1 - bpsk_error_rate(4), 2 * bits));
}
