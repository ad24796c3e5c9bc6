/* What must hold in every network. The script draws one from its own seeded generator. */
#include "tests/mac/rig.h"

enum { CASES = 72 };

static const char random_network[] =
    "local case = params { case = 0 }.case math.randomseed(case) "
    "local function pick(...) return (select(math.random(select('#', ...)), ...)) end "
    "water() links(pick({}, {}, { fading = 'static' }, { fading = 'jakes', doppler = 0.1 })) "
    "links { shadowing_db = pick(0, 3) } "
    "local count, moving = math.random(4, 7), pick(0, 0, 1, 2) "
    "for i = 1, count do "
    "  if i > moving then place('n' .. i, i * 700 + math.random(400), math.random(1500)) else "
    "    node { 'n' .. i, source_level = 150, mobility = random_waypoint { speed = 60, "
    "      area = { x = { 0, 6000 }, y = { 0, 1500 }, z = { -9, -5 } } } } end "
    "end "
    "local kind = pick(1, 2, 3) "
    "if kind == 1 then links { delay = 0.3 } end " /* whole cycles, as in-turn knows no phase */
    "mesh(kind == 1 and { scheme = 'in-turn', bits = 150, min_snr_db = 13 } "
    "  or bpsk { block_length = pick(90, 400), min_snr_db = 13 }) "
    "if kind == 3 then group { scheme = 'af', terminals = { 'n2', 'n4' }, relays = { 'n3' }, "
    "  block_length = 200, min_snr_db = 13 } end "
    "mac { access = ({ 'scheduled', 'pipelined', 'tdma', 'aloha', 'slotted-aloha', 'csma' })"
    "  [case % 6 + 1], arq = ({ 'none', 'stop-and-wait', 'selective-repeat' })[case // 6 % 3 + 1], "
    "  window = 8, retries = 2, return_path = pick(nil, nil, 'error-free'), "
    "  transmit_power = 1, listen_power = 1, idle_power = 1 } "
    "if math.random(4) == 1 then mac { group = 'n2-n3', access = pick('aloha', 'scheduled') } end "
    "routing { update = 5, hop_limit = pick(2, 6, 6), queue = pick(1, 20), "
    "  metric = pick('hops', 'snr', function(hop) return hop.distance_m ^ 2 end) } "
    "for _ = 1, 3 do "
    "  local from = math.random(count) "
    "  flow { 'n' .. from, 'n' .. (from + math.random(0, count - 2)) % count + 1, stop = 60, "
    "    bytes = pick(1, 20), queue = 4, deadline = pick(nil, nil, 30), "
    "    arrivals = pick(poisson { rate = 0.1 }, periodic { interval = 7 }, saturated {}) } "
    "end "
    "local cases = {} for i = 0, 71 do cases[i + 1] = i end "
    "study { duration = 200, replications = 1, sweep = { case = cases }, trace = 'blocks' }";

#define EACH_PACKET "OVER (PARTITION BY point_id, packet_id ORDER BY hop)"

/* Rows that would break a rule. */
static const char *const violations[] = {
    /* A node sends one thing at a time, and is in one state at a time. */
    "(SELECT point_id, start_s < lag(end_s) OVER (PARTITION BY point_id, sender ORDER BY start_s) "
    "- 1e-9 AS early FROM sends) WHERE early",
    "energy WHERE abs(sending_s + listening_s + idle_s - elapsed_s) > 1e-6 OR listening_s < 0",
    "radios JOIN (SELECT point_id, sender AS node, sum(max(min(end_s, 200) - start_s, 0)) AS "
    "sent_s "
    "FROM sends GROUP BY 1, 2) USING (point_id, node) WHERE abs(sent_s - sending_s) > 1e-6",

    /* Every packet has one outcome, and every copy is some packet's. */
    "(SELECT point_id, count(*) AS n, count(DISTINCT packet_id) AS ids, max(packet_id) AS last, "
    "sum(attempts) AS copies FROM packets GROUP BY point_id) "
    "JOIN (SELECT point_id, sum(delivered + corrupted + dropped + pending) AS ended FROM flows "
    "GROUP BY point_id) USING (point_id) "
    "LEFT JOIN (SELECT point_id, sum(data_frames) AS sent FROM mac GROUP BY point_id) "
    "USING (point_id) WHERE ids <> n OR last <> n OR ended <> n OR ifnull(sent, 0) <> copies",
    "mac WHERE delivered_twice + undetected > 0",
    "packets WHERE reason = 'false acknowledgement' OR hops > 6",
    "packets WHERE (outcome = 'delivered') = (last_node NOTNULL)",
    "packets WHERE min(queueing_s, access_s, transmission_s, propagation_s, retransmission_s) < 0 "
    "OR abs(queueing_s + access_s + transmission_s + propagation_s + retransmission_s - "
    "latency_s) > 1e-9",

    /* Each hop begins where and when the last one ended, and together they make the packet. */
    "(SELECT *, row_number() " EACH_PACKET " AS number, lag(receiver) " EACH_PACKET " AS reached, "
    "lag(arrived_s) " EACH_PACKET " AS since FROM hops) WHERE hop <> number OR arrived_s <= "
    "queued_s OR hop > 1 AND (sender IS NOT reached OR queued_s IS NOT since)",
    "packets p JOIN (SELECT point_id, packet_id, min(queued_s) AS began, max(arrived_s) AS ended, "
    "sum(attempts) AS copies, sum(outcome = 'delivered') AS crossed FROM hops GROUP BY 1, 2) "
    "USING (point_id, packet_id) WHERE began <> created_s OR ended <> delivered_s OR "
    "copies <> attempts OR crossed <> hops",
    "(SELECT point_id, sum(packets) AS n FROM flow_hops GROUP BY 1) JOIN "
    "(SELECT point_id, count(*) AS listed FROM hops GROUP BY 1) USING (point_id) WHERE n <> listed",

    /* Among still nodes, no packet comes back. */
    "(SELECT point_id FROM hops WHERE point_id NOT IN (SELECT point_id FROM positions WHERE z_m < "
    "0) "
    "GROUP BY point_id, packet_id, sender HAVING count(*) > 1)",

    /* Where all groups take turns in one way, no node is deaf or disturbed. */
    "(SELECT point_id FROM mac GROUP BY 1 HAVING count(DISTINCT access) = 1 AND "
    "min(access) IN ('scheduled', 'pipelined', 'tdma') AND (sum(overlapped) > 0 OR "
    "point_id IN (SELECT point_id FROM radios WHERE deaf_s > 0)))",
};

TEST(random_networks_keep_the_rules)
{
    simulate("%s", random_network);
    ASSERT_COUNT(CASES, "SELECT count(DISTINCT point_id) FROM packets");
    ASSERT_COUNT(6, "SELECT count(DISTINCT reason) FROM packets");
    ck_assert_double_gt(NUMBER("SELECT count(*) FROM packets WHERE hops > 2 AND latency_s"), 50);
    for (size_t i = 0; i < RS_COUNT(violations); i++) {
        const char *cases =
            TEXT("SELECT group_concat(DISTINCT point_id - 1) FROM %s", violations[i]);
        ck_assert_msg(!*cases, "cases %s: %s", cases, violations[i]);
    }
}

static const char *history(const char *trace)
{
    return run_ok(
        "for rows in '* FROM hops' '* FROM packets' 'node, round(energy_j, 6) FROM energy'; "
        "do relaysim sql %s \"SELECT $rows\" "
        "--csv | sort; done",
        trace);
}

TEST(workers_and_shards_agree_on_networks)
{
    write_script(random_network);
    const char *run = "relaysim run test.lua --plugin-path '" RS_BUILD_DIR "/tests/mac/.libs' "
                      "--sweep case=0,7,14,21,28,35 --replications 3 --trace packets";
    run_ok("%s -j 1 -o one.db && %s -j 4 -o four.db", run, run);
    run_ok("for i in 1 2; do %s -j 1 --shard $i/2 -o $i.db; done && relaysim merge 1.db 2.db -o "
           "merged.db",
           run);
    const char *expected = history("one.db");
    ck_assert_uint_gt(strlen(expected), 10000);
    ck_assert(strcmp(history("four.db"), expected) == 0);
    ck_assert(strcmp(history("merged.db"), expected) == 0);
}
