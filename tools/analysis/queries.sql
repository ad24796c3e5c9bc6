-- The named queries of `relaysim sql`. Each starts with a line "query NAME: summary", which lines
-- "needs ..." and "defaults KEY=VALUE ..." may follow. They read the public views only.
--
-- {swept} stands for q.point_id and a column for each swept parameter of that point.
-- {curves} defines curves(point_id, x, curve): the parameter :x, and the other swept ones as text.
-- If :x is total_ebn0_db or bits_per_sample, x is snr_db; the column `parameter` says which.

-- query views: every view of the trace, with its columns
SELECT name AS view, (SELECT group_concat(name, ', ') FROM pragma_table_info(v.name)) AS columns
FROM (SELECT type, name FROM sqlite_master UNION SELECT type, name FROM sqlite_temp_master) v
WHERE type = 'view' AND name NOT GLOB 't_*' ORDER BY name;

-- query ber: bit error rate with its 95 % interval, for each point and receiver
SELECT {swept}, receiver, frames, bits, bit_errors, ber, ber_low, ber_high, group_name
FROM error_rates q ORDER BY point_id, receiver;

-- query bler: block error rate with its 95 % interval
SELECT {swept}, receiver, frames, blocks AS blocks_sent, block_errors, bler, bler_low, bler_high,
    group_name
FROM error_rates q ORDER BY point_id, receiver;

-- query wer: error rates after decoding, of code words with a 95 % interval and of their bits
-- needs mac { fec = ... } and no flow
SELECT {swept}, receiver, words, word_errors, wer, wer_low, wer_high, ber, total_ebn0_db, group_name
FROM coded_error_rates q ORDER BY point_id, receiver;

-- query snr-for-ber: the SNR at which each curve first falls to a target BER, by interpolation
-- needs a sweep of the parameter x, or of snr_db if x is total_ebn0_db; of is ber, coded_ber or wer
-- defaults target=1e-3 x=snr_db of=ber
WITH {curves},
rates AS (
    SELECT point_id, group_name, receiver, ber, bit_errors AS errors, total_ebn0_db, bits_per_sample
    FROM error_rates WHERE :of = 'ber' AND bits > 0 UNION ALL
    SELECT point_id, group_name, receiver, iif(:of = 'wer', wer, ber),
        iif(:of = 'wer', word_errors, bit_errors), total_ebn0_db, bits_per_sample
    FROM coded_error_rates WHERE :of IN ('wer', 'coded_ber')),
placed AS (
    SELECT *, CASE WHEN parameter = :x THEN x
        WHEN :x = 'total_ebn0_db' THEN total_ebn0_db ELSE bits_per_sample END AS place
    FROM rates JOIN curves USING (point_id)),
steps AS (
    SELECT *, lead(place) OVER w AS next_place, lead(total_ebn0_db) OVER w AS next_ebn0_db,
        lead(ber) OVER w AS next_ber, lead(errors) OVER w AS next_errors
    FROM placed WINDOW w AS (PARTITION BY curve, group_name, receiver ORDER BY x)),
crossings AS (
    SELECT curve, group_name, receiver, min(x) AS x, place, next_place, total_ebn0_db,
        next_ebn0_db, next_ber, ln(ber / :target) / ln(ber / next_ber) AS share,
        min(errors, next_errors) AS fewest_errors
    FROM steps WHERE ber > :target AND next_ber <= :target GROUP BY curve, group_name, receiver),
ends AS (
    SELECT curve, group_name, receiver, min(x), ber AS first_ber, bits_per_sample
    FROM steps GROUP BY curve, group_name, receiver)
SELECT curve, receiver, :target AS target, place + (next_place - place) * share AS needed,
    place AS lies_after, next_place AS lies_before, fewest_errors,
    CASE WHEN next_ber = 0 THEN 'no errors at the next point: run more frames'
         WHEN x NOTNULL THEN ''
         WHEN first_ber <= :target THEN 'met at the first point'
         ELSE 'not reached' END AS note,
    total_ebn0_db + (next_ebn0_db - total_ebn0_db) * share AS total_ebn0_db, bits_per_sample,
    group_name
FROM ends LEFT JOIN crossings USING (curve, group_name, receiver) ORDER BY curve, receiver;

-- query diversity: decades of BER and BLER lost per 10 dB, between neighbouring points
-- needs a sweep of the parameter x, with errors at two neighbouring points
-- defaults x=snr_db
WITH {curves},
steps AS (
    SELECT curve, group_name, receiver, x, ber, bler, ber_stderr / ber AS spread,
        lead(x) OVER w AS next_x,
        lead(ber) OVER w AS next_ber, lead(bler) OVER w AS next_bler,
        lead(ber_stderr / ber) OVER w AS next_spread
    FROM error_rates JOIN curves USING (point_id)
    WINDOW w AS (PARTITION BY curve, group_name, receiver ORDER BY x))
SELECT curve, receiver, x AS from_db, next_x AS to_db,
    10 * ln(ber / next_ber) / ln(10) / (next_x - x) AS slope,
    10 * sqrt(spread * spread + next_spread * next_spread) / ln(10) / (next_x - x) AS slope_stderr,
    10 * ln(bler / next_bler) / ln(10) / (next_x - x) AS bler_slope, group_name
FROM steps WHERE ber > 0 AND next_ber > 0 ORDER BY curve, receiver, group_name, x;

-- query metrics: what the host scored against the truth, such as SINR
-- needs a scheme that declares metrics
SELECT {swept}, group_name, name, frames, value, low, high
FROM metrics q ORDER BY point_id, group_name, metric, position;

-- query theory: the schemes' closed forms and bounds
-- needs a scheme that has a closed form for this set-up
SELECT {swept}, receiver, quantity, name, kind, value
FROM theory q ORDER BY point_id, quantity, name, receiver;

-- query errors-by-block: BER against a block's position in the frame
-- needs --trace frames
SELECT {swept}, receiver, block, bits, bit_errors, ber, group_name
FROM errors_by_block q ORDER BY point_id, receiver, group_name, block;

-- query errors-by-subcarrier: BER of each subcarrier
-- needs --trace frames and a scheme with subcarriers
SELECT {swept}, receiver, subcarrier, bits, bit_errors, ber, group_name
FROM errors_by_subcarrier q ORDER BY point_id, receiver, group_name, subcarrier;

-- query errors-by-distance: BER against the distance between the terminals, in equal bins
-- needs --trace frames
-- defaults bins=10
WITH span AS (
    SELECT point_id, min(distance_m) AS least,
        (max(distance_m) - min(distance_m)) / :bins AS width
    FROM frames GROUP BY point_id),
binned AS (
    SELECT point_id, receiver, least, width,
        coalesce(min(CAST((distance_m - least) / width AS INTEGER), :bins - 1), 0) AS bin,
        count(*) AS frames, sum(bits) AS bits, sum(bit_errors) AS bit_errors
    FROM frames JOIN span USING (point_id) GROUP BY point_id, receiver, bin)
SELECT {swept}, receiver, least + bin * width AS from_m, least + (bin + 1) * width AS to_m, frames,
    bits, bit_errors, 1.0 * bit_errors / bits AS ber
FROM binned q ORDER BY point_id, receiver, bin;

-- query errors-by-time: BER against the time at which a frame starts, in equal bins
-- needs --trace frames, and flows or a duration
-- defaults bins=10
WITH span AS (
    SELECT point_id, max(end_s) / :bins AS width FROM frames
    WHERE point_id IN (SELECT point_id FROM points WHERE timed) GROUP BY point_id),
binned AS (
    SELECT point_id, receiver, width, CAST(start_s / width AS INTEGER) AS bin,
        count(*) AS frames, sum(bits) AS bits, sum(bit_errors) AS bit_errors
    FROM frames JOIN span USING (point_id) GROUP BY point_id, receiver, bin)
SELECT {swept}, receiver, bin * width AS from_s, (bin + 1) * width AS to_s, frames, bits,
    bit_errors, 1.0 * bit_errors / bits AS ber
FROM binned q ORDER BY point_id, receiver, bin;

-- query bursts: how often a receiver has errors in so many frames in a row
-- needs --trace frames and some errors
WITH bad AS (
    SELECT point_id, replication, group_name, receiver, bit_errors, frame - row_number()
        OVER (PARTITION BY point_id, replication, group_name, receiver ORDER BY frame) AS burst
    FROM frames WHERE bit_errors > 0),
bursts AS (
    SELECT point_id, receiver, count(*) AS length, sum(bit_errors) AS bit_errors
    FROM bad GROUP BY point_id, replication, group_name, receiver, burst)
SELECT {swept}, receiver, length AS frames_in_a_row, count(*) AS bursts,
    sum(bit_errors) AS bit_errors
FROM bursts q GROUP BY point_id, receiver, length ORDER BY point_id, receiver, length;

-- query skew: at each node, how far apart the first arrivals of a frame's senders are
-- needs --trace blocks and a node that hears two others
WITH firsts AS (
    SELECT point_id, replication, group_name, frame, receiver, sender, min(arrived_s) AS arrived_s,
        delay_s
    FROM arrivals WHERE sender <> receiver
    GROUP BY point_id, replication, group_name, frame, receiver, sender),
placed AS (
    SELECT f.*, a.role FROM firsts f
    JOIN members a USING (point_id, group_name) JOIN members b USING (point_id, group_name)
    WHERE a.node = f.sender AND b.node = f.receiver),
skews AS (
    SELECT point_id, receiver, role, max(arrived_s) - min(arrived_s) AS skew_s,
        max(delay_s) - min(delay_s) AS delay_spread_s
    FROM placed GROUP BY point_id, replication, group_name, frame, receiver, role
    HAVING count(*) > 1)
SELECT {swept}, receiver, role || 's' AS senders, count(*) AS frames, min(skew_s) AS min_skew_s,
    avg(skew_s) AS mean_skew_s, max(skew_s) AS max_skew_s,
    max(delay_spread_s) AS max_delay_difference_s
FROM skews q GROUP BY point_id, receiver, role ORDER BY point_id, receiver, role;

-- query worst-frames: the frames with the highest BER, with the arguments that replay them
-- needs --trace frames and some errors
-- defaults count=10
WITH worst AS (
    SELECT *, 1.0 * bit_errors / bits AS ber FROM frames WHERE bit_errors > 0
    ORDER BY ber DESC, point_id, replication, frame, receiver LIMIT :count)
SELECT {swept}, replication, frame, receiver, start_s, bits, bit_errors, ber,
    '--point ' || point_id || ' --replication ' || replication AS replay
FROM worst q ORDER BY ber DESC, point_id, replication, frame, receiver;

-- query goodput: each flow's packets by outcome, and its goodput with a 95 % interval
-- needs a scenario with a flow
SELECT {swept}, flow, offered, delivered, corrupted, dropped, pending, delivery_ratio, offered_bps,
    goodput_bps, goodput_low_bps, goodput_high_bps
FROM flows q;

-- query latency: mean and percentiles of the latency of each flow's delivered packets
-- needs a scenario with a flow
SELECT {swept}, flow, delivered, latency_mean_s, latency_median_s, latency_p95_s, latency_p99_s
FROM flows q;

-- query latency-breakdown: the mean latency of each flow, and the parts that add up to it
-- needs a scenario with a flow
SELECT {swept}, flow, latency_mean_s, queueing_s, access_s, transmission_s, propagation_s,
    retransmission_s
FROM flows q;

-- query losses: why packets were not delivered, and where
-- needs --trace packets and some lost packets
SELECT {swept}, flow, outcome, reason, count(*) AS packets, last_node
FROM packets q WHERE outcome <> 'delivered' AND NOT warmup
GROUP BY point_id, flow, outcome, reason, last_node;

-- query routes: the hops that each flow's packets took, and how they fared on each
-- needs a scenario with a flow
SELECT {swept}, flow, hop, sender, receiver, group_name, packets, arrived, lost,
    1.0 * attempts / packets AS copies_each, waiting_s, crossing_s
FROM flow_hops q WHERE group_name NOTNULL ORDER BY point_id, flow, hop, packets DESC, sender;

-- query load: each node's packets over all replications, and its time and energy in one
-- needs a scenario with a flow
WITH spent AS MATERIALIZED (SELECT * FROM energy),
handled AS MATERIALIZED (
    SELECT point_id, sender AS node, sum(packets) FILTER (WHERE hop = 1) AS own,
        sum(packets) FILTER (WHERE hop > 1) AS to_forward, sum(attempts) AS copies_sent,
        sum(queue_full) AS queue_full, sum(waiting_s * arrived) / sum(arrived) AS waiting_s
    FROM flow_hops GROUP BY point_id, sender)
SELECT {swept}, node, ifnull(own, 0) AS own, ifnull(to_forward, 0) AS to_forward,
    copies_sent, queue_full, waiting_s,
    sending_s / elapsed_s AS sending_share, listening_s / elapsed_s AS listening_share, energy_j
FROM (SELECT * FROM spent LEFT JOIN handled USING (point_id, node)) q
ORDER BY point_id, sending_share DESC, node;

-- query bottleneck: for each flow, the node where its packets wait longest, and where most stop
-- needs a scenario with a flow
WITH stops AS MATERIALIZED (
    SELECT point_id, flow, sender, sum(waiting_s * arrived) / sum(arrived) AS waiting_s,
        sum(packets - arrived) AS stopped, sum(lost) AS lost, sum(queue_full) AS queue_full
    FROM flow_hops GROUP BY point_id, flow, sender),
slowest AS (
    SELECT point_id, flow, sender AS waits_at, max(waiting_s) AS waiting_s
    FROM stops GROUP BY point_id, flow),
worst AS (
    SELECT point_id, flow, sender, max(stopped) AS stopped, lost, queue_full
    FROM stops GROUP BY point_id, flow)
SELECT {swept}, flow, iif(waiting_s > 0, waits_at, NULL) AS waits_at, waiting_s,
    iif(stopped, sender, NULL) AS stops_at, queue_full, lost - queue_full AS otherwise_lost,
    stopped - lost AS pending
FROM (SELECT * FROM slowest JOIN worst USING (point_id, flow)) q ORDER BY point_id, flow;
