-- The public views of the link layer, which docs/mac.md describes. CROSS JOIN fixes the order of a
-- join; left to itself, SQLite may pair every flow of a point with every group.

-- This follows from t_flow_total; see flow_estimates.c. A margin is the distance from a value to a
-- limit. A percentile's limits also lie at least its `reach` away in the distribution. A share
-- `unseen` of packets may be as slow as a fade, `fade_s`, and have been missed. Older traces have
-- only the first eleven columns.
CREATE TABLE t_flow_estimate (
    point_id INTEGER, flow INTEGER,
    delivery_ratio REAL, delivery_ratio_low REAL, delivery_ratio_high REAL,
    goodput_bps REAL, goodput_margin REAL, latency_mean_s REAL, mean_margin REAL,
    median_margin REAL, p95_margin REAL, goodput_margin_below REAL, mean_margin_above REAL,
    median_reach REAL, p95_reach REAL, unseen REAL, fade_s REAL,
    PRIMARY KEY (point_id, flow)) WITHOUT ROWID;

CREATE INDEX i_flow ON t_flow (point_id, flow);
CREATE INDEX i_flow_name ON t_flow (point_id, name);
CREATE INDEX i_mac ON t_mac (point_id, group_id);
CREATE INDEX i_mac_with_arq ON t_mac (point_id, group_id) WHERE arq != 'none';
CREATE INDEX i_flow_total ON t_flow_total (point_id, flow, replication);

-- The names of an rs_fate.
CREATE VIEW t_fate (fate, outcome, reason) AS VALUES
    (0, 'delivered', NULL), (1, 'corrupted', 'detected'), (2, 'corrupted', 'missed'),
    (3, 'corrupted', 'undetected'), (4, 'dropped', 'queue full'), (5, 'dropped', 'deadline'),
    (6, 'dropped', 'retry limit'), (7, 'dropped', 'false acknowledgement'), (8, 'pending', NULL),
    (9, 'dropped', 'hop limit');

CREATE VIEW packets AS
SELECT p.point_id, replication, packet_id, s.name AS source, d.name AS destination, bytes,
    created_s, delivered_s, delivered_s - created_s AS latency_s, attempts,
    CASE WHEN fate = 0 THEN 'delivered' ELSE (SELECT outcome FROM t_fate n WHERE n.fate = p.fate) END AS outcome,
    CASE WHEN fate THEN (SELECT reason FROM t_fate n WHERE n.fate = p.fate) END AS reason,
    queueing_s, access_s, transmission_s, propagation_s, retransmission_s, f.name AS flow, warmup,
    hops, CASE WHEN fate THEN (SELECT name FROM t_node n
                               WHERE n.point_id = p.point_id AND n.node = last_node) END AS last_node
FROM t_packet p
CROSS JOIN t_flow f ON f.point_id = p.point_id AND f.flow = p.flow
CROSS JOIN t_node s ON s.point_id = p.point_id AND s.node = f.source
CROSS JOIN t_node d ON d.point_id = p.point_id AND d.node = f.destination;

CREATE VIEW hops AS
SELECT h.point_id, replication, packet_id, hop, s.name AS sender, r.name AS receiver,
    g.name AS group_name, queued_s, arrived_s, attempts, outcome, reason, f.name AS flow
FROM (SELECT point_id, replication, packet_id, flow, hop, sender, receiver, group_id, attempts, fate,
          queued_s, arrived_s FROM t_hop
      UNION ALL
      SELECT point_id, replication, packet_id, flow, 1, source, iif(attempts, destination, NULL),
          iif(attempts, group_id, NULL), attempts, iif(hops AND fate != 3, 0, fate), created_s, delivered_s
      FROM t_packet CROSS JOIN t_flow USING (point_id, flow) WHERE group_id IS NOT NULL) h
CROSS JOIN t_flow f ON f.point_id = h.point_id AND f.flow = h.flow
CROSS JOIN t_node s ON s.point_id = h.point_id AND s.node = h.sender
CROSS JOIN t_fate USING (fate)
LEFT JOIN t_node r ON r.point_id = h.point_id AND r.node = h.receiver
LEFT JOIN t_group g ON g.point_id = h.point_id AND g.group_id = h.group_id;

CREATE VIEW flow_hops AS
SELECT h.point_id, f.name AS flow, min(hop) AS hop, s.name AS sender, r.name AS receiver,
    g.name AS group_name, sum(packets) AS packets, sum(arrived) AS arrived, sum(lost) AS lost,
    sum(queue_full) AS queue_full, sum(attempts) AS attempts,
    sum(waiting_s) / sum(arrived) AS waiting_s, sum(crossing_s) / sum(arrived) AS crossing_s
FROM t_hop_total h
CROSS JOIN t_flow f ON f.point_id = h.point_id AND f.flow = h.flow
CROSS JOIN t_node s ON s.point_id = h.point_id AND s.node = h.sender
LEFT JOIN t_node r ON r.point_id = h.point_id AND r.node = h.receiver
LEFT JOIN t_group g ON g.point_id = h.point_id AND g.group_id = h.group_id
GROUP BY h.point_id, h.flow, h.sender, h.group_id;

CREATE VIEW latencies AS
SELECT b.point_id, f.name AS flow, s.name AS source, d.name AS destination, latency_s, packets,
    fraction
FROM (SELECT point_id, flow, sum(sum_s) / sum(packets) AS latency_s, sum(packets) AS packets,
          1.0 * sum(sum(packets)) OVER (PARTITION BY point_id, flow ORDER BY bin)
              / sum(sum(packets)) OVER (PARTITION BY point_id, flow) AS fraction
      FROM t_latency_bin GROUP BY point_id, flow, bin) b
CROSS JOIN t_flow f ON f.point_id = b.point_id AND f.flow = b.flow
CROSS JOIN t_node s ON s.point_id = b.point_id AND s.node = f.source
CROSS JOIN t_node d ON d.point_id = b.point_id AND d.node = f.destination;

CREATE VIEW flows AS
SELECT f.point_id, s.name AS source, d.name AS destination, offered, delivered, corrupted,
    undetected, dropped, pending, delivery_ratio, delivery_ratio_low, delivery_ratio_high,
    offered_bps, goodput_bps,
    max(goodput_bps - ifnull(goodput_margin_below, goodput_margin), 0) AS goodput_low_bps,
    goodput_bps + goodput_margin AS goodput_high_bps, latency_mean_s,
    max(latency_mean_s - mean_margin - ifnull(unseen * (latency_mean_s - fastest), 0), 0)
        AS latency_mean_low_s,
    latency_mean_s + ifnull(mean_margin_above + unseen * (max(slowest, fade_s) - latency_mean_s) / 2,
        mean_margin) AS latency_mean_high_s,
    median AS latency_median_s,
    max(min(median - median_margin, median_below), 0) AS latency_median_low_s,
    max(median + median_margin, ifnull(median_above, max(1.5 * slowest, fade_s)))
        AS latency_median_high_s,
    p95 AS latency_p95_s, max(min(p95 - p95_margin, p95_below), 0) AS latency_p95_low_s,
    max(p95 + p95_margin, ifnull(p95_above, max(1.5 * slowest, fade_s))) AS latency_p95_high_s,
    p99 AS latency_p99_s,
    queueing_s, access_s, transmission_s, propagation_s, retransmission_s, attempts,
    t.replications, f.name AS flow, arrivals, g.name AS group_name,
    coalesce(g.scheme, p.scheme) AS scheme, snr_db, params, label
FROM (SELECT point_id, flow, count(*) AS replications, sum(offered) AS offered,
          sum(delivered) AS delivered, sum(corrupted) AS corrupted, sum(undetected) AS undetected,
          sum(dropped) AS dropped, sum(pending) AS pending,
          sum(offered_bits) / sum(measured_s) AS offered_bps,
          1.0 * sum(attempts) / sum(delivered) AS attempts,
          sum(queueing_s) / sum(delivered) AS queueing_s,
          sum(access_s) / sum(delivered) AS access_s,
          sum(transmission_s) / sum(delivered) AS transmission_s,
          sum(propagation_s) / sum(delivered) AS propagation_s,
          sum(retransmission_s) / sum(delivered) AS retransmission_s
      FROM t_flow_total GROUP BY point_id, flow) t
CROSS JOIN t_flow f ON f.point_id = t.point_id AND f.flow = t.flow
CROSS JOIN (SELECT * FROM points GROUP BY point_id) p -- grouped, so that it is worked out once
    ON p.point_id = f.point_id
CROSS JOIN t_node s ON s.point_id = f.point_id AND s.node = f.source
CROSS JOIN t_node d ON d.point_id = f.point_id AND d.node = f.destination
LEFT JOIN t_group g ON g.point_id = f.point_id AND g.group_id = f.group_id
LEFT JOIN t_flow_estimate e ON e.point_id = f.point_id AND e.flow = f.flow
LEFT JOIN (SELECT l.point_id, lf.flow, min(latency_s) AS fastest, max(latency_s) AS slowest,
               min(latency_s) FILTER (WHERE fraction >= 0.5) AS median,
               min(latency_s) FILTER (WHERE fraction >= 0.5 - ifnull(median_reach, 0)) AS median_below,
               min(latency_s) FILTER (WHERE fraction >= 0.5 + ifnull(median_reach, 0)) AS median_above,
               min(latency_s) FILTER (WHERE fraction >= 0.95) AS p95,
               min(latency_s) FILTER (WHERE fraction >= 0.95 - ifnull(p95_reach, 0)) AS p95_below,
               min(latency_s) FILTER (WHERE fraction >= 0.95 + ifnull(p95_reach, 0)) AS p95_above,
               min(latency_s) FILTER (WHERE fraction >= 0.99) AS p99
           FROM latencies l
           CROSS JOIN t_flow lf ON lf.point_id = l.point_id AND lf.name = l.flow
           CROSS JOIN t_flow_estimate le ON le.point_id = l.point_id AND le.flow = lf.flow
           GROUP BY l.point_id, lf.flow) q
    ON q.point_id = f.point_id AND q.flow = f.flow
ORDER BY f.point_id, f.flow;

CREATE VIEW mac AS
SELECT t.point_id, g.name AS group_name, s.name AS sender, r.name AS receiver, fec, arq, access,
    return_path, sum(phy_frames) AS phy_frames, sum(overlapped) AS overlapped,
    sum(data_frames) AS data_frames, sum(control_frames) AS control_frames,
    sum(retransmissions) AS retransmissions, sum(timeouts) AS timeouts, sum(intact) AS intact,
    sum(detected) AS detected, sum(missed) AS missed, sum(undetected) AS undetected,
    sum(delivered_twice) AS delivered_twice, sum(out_of_order) AS out_of_order, decisions,
    nullif(code, '') AS code
FROM t_mac_total t
JOIN t_mac m USING (point_id, group_id)
JOIN t_group g USING (point_id, group_id)
JOIN t_node s ON s.point_id = t.point_id AND s.node = t.sender
JOIN t_node r ON r.point_id = t.point_id AND r.node = t.receiver
GROUP BY t.point_id, t.sender, t.group_id;

-- Means over the replications, warm-up included. A node that sent nothing radiated nothing, even
-- if its power in watts is not known. A node has the powers of its first group, and is credited with
-- the bits of every flow that crosses one of its groups.
CREATE VIEW energy AS
SELECT point_id, node, role, group_name, elapsed_s, sending_s, listening_s, idle_s, radiated_j,
    transmit_j, listen_j, idle_j, delivered_bits, transmit_j + listen_j + idle_j AS energy_j,
    (transmit_j + listen_j + idle_j) / delivered_bits AS energy_per_bit_j, duplex_s
FROM (SELECT n.point_id, n.name AS node, role, g.name AS group_name, elapsed_s, sending_s,
          listening_s, idle_s, duplex_s,
          coalesce(full_power_s * coalesce(watts, transmit_power), silent) AS radiated_j,
          coalesce(full_power_s * coalesce(watts, transmit_power), silent) / efficiency
              AS transmit_j,
          (listening_s + duplex_s) * listen_power AS listen_j, idle_s * idle_power AS idle_j,
          1.0 * all_bits / replications AS delivered_bits
      FROM (SELECT point_id, node, count(*) AS replications, avg(elapsed_s) AS elapsed_s,
                avg(sending_s) AS sending_s, avg(listening_s - deaf_s - duplex_s) AS listening_s,
                avg(max(elapsed_s - sending_s - listening_s + deaf_s + duplex_s, 0)) AS idle_s,
                avg(duplex_s) AS duplex_s, avg(full_power_s) AS full_power_s,
                CASE WHEN max(full_power_s) = 0 THEN 0.0 END AS silent
            FROM t_radio_total GROUP BY point_id, node) r
      JOIN t_node n USING (point_id, node)
      JOIN t_mac m USING (point_id, group_id)
      JOIN t_group g USING (point_id, group_id)
      LEFT JOIN (SELECT point_id, node, sum(all_bits) AS all_bits
                 FROM (SELECT DISTINCT point_id, node, flow
                       FROM (SELECT point_id, flow, group_id FROM t_flow
                             UNION SELECT point_id, flow, group_id FROM t_hop_total)
                       JOIN t_member USING (point_id, group_id))
                 JOIN t_flow_total USING (point_id, flow)
                 GROUP BY point_id, node) b ON b.point_id = r.point_id AND b.node = r.node);
