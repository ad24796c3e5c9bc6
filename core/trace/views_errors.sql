-- The public views of error rates, metrics and closed forms.

-- These two follow from the totals; see estimates.c. Stock SQLite could not compute them.
-- With `decoded`, a row is of t_coded_total. Older traces have NULL there.
CREATE TABLE t_error_estimate (
    point_id INTEGER, receiver INTEGER, frames INTEGER, error_frames INTEGER, stderr_across TEXT,
    bits INTEGER, bit_errors INTEGER, ber REAL, ber_stderr REAL, ber_low REAL, ber_high REAL,
    blocks INTEGER, block_errors INTEGER, bler REAL, bler_stderr REAL, bler_low REAL,
    bler_high REAL, group_id INTEGER, decoded INTEGER, total_ebn0_db REAL, bits_per_sample REAL,
    PRIMARY KEY (point_id, decoded, group_id, receiver)) WITHOUT ROWID;

CREATE TABLE t_metric_estimate (
    point_id INTEGER, group_id INTEGER, metric INTEGER, position INTEGER, frames INTEGER,
    value REAL, stderr REAL, low REAL, high REAL,
    PRIMARY KEY (point_id, group_id, metric, position)) WITHOUT ROWID;

CREATE VIEW error_rates AS
SELECT e.point_id, g.scheme, snr_db, params, r.name AS receiver, e.frames, bits, bit_errors, ber,
    ber_stderr, ber_low, ber_high, blocks, block_errors, bler, bler_stderr, bler_low, bler_high,
    error_frames, s.name AS sender, g.name AS group_name, label, stderr_across, stop_reason,
    total_ebn0_db, bits_per_sample
FROM t_error_estimate e
CROSS JOIN points p USING (point_id)
CROSS JOIN t_node r ON r.point_id = e.point_id AND r.node = e.receiver
CROSS JOIN t_group g ON g.point_id = e.point_id AND g.group_id = e.group_id
CROSS JOIN t_node s ON s.point_id = e.point_id AND s.node = first_terminal + second_terminal - r.node
WHERE decoded IS NOT 1;

CREATE VIEW coded_error_rates AS
SELECT e.point_id, g.scheme, snr_db, params, r.name AS receiver, e.frames, blocks AS words,
    block_errors AS word_errors, bler AS wer, bler_stderr AS wer_stderr, bler_low AS wer_low,
    bler_high AS wer_high, bits, bit_errors, ber, ber_stderr, ber_low, ber_high, error_frames,
    s.name AS sender, g.name AS group_name, label, stderr_across, stop_reason, total_ebn0_db,
    bits_per_sample
FROM t_error_estimate e
CROSS JOIN points p USING (point_id)
CROSS JOIN t_node r ON r.point_id = e.point_id AND r.node = e.receiver
CROSS JOIN t_group g ON g.point_id = e.point_id AND g.group_id = e.group_id
CROSS JOIN t_node s ON s.point_id = e.point_id AND s.node = first_terminal + second_terminal - r.node
WHERE decoded = 1;

CREATE VIEW metrics AS
SELECT e.point_id, g.scheme, snr_db, params, g.name AS group_name,
    CASE WHEN by_position THEN m.name || '_' || position ELSE m.name END AS name,
    m.name AS metric, CASE WHEN by_position THEN position END AS position, e.frames, value, stderr,
    low, high, label, is_probability
FROM t_metric_estimate e
CROSS JOIN points p USING (point_id)
CROSS JOIN t_metric m USING (point_id, group_id, metric)
CROSS JOIN t_group g USING (point_id, group_id);

CREATE VIEW theory AS
SELECT t.point_id, g.scheme, snr_db, params, g.name AS group_name, r.name AS receiver, t.name,
    quantity, kind, value, label
FROM t_theory t
CROSS JOIN points p USING (point_id)
CROSS JOIN t_group g USING (point_id, group_id)
LEFT JOIN t_node r ON r.point_id = t.point_id AND r.node = t.receiver;

CREATE VIEW frames AS
SELECT f.point_id, replication, frame, r.name AS receiver, start_s, end_s, distance_m, bits,
    bit_errors, blocks, block_errors, overlapped, g.name AS group_name
FROM t_frame f
CROSS JOIN t_node r ON r.point_id = f.point_id AND r.node = f.receiver
CROSS JOIN t_group g ON g.point_id = f.point_id AND g.group_id = f.group_id;

CREATE VIEW errors_by_block AS
SELECT e.point_id, r.name AS receiver, place AS block, sum(bits) AS bits,
    sum(bit_errors) AS bit_errors, 1.0 * sum(bit_errors) / sum(bits) AS ber, g.name AS group_name
FROM t_error_place e
CROSS JOIN t_node r ON r.point_id = e.point_id AND r.node = e.receiver
CROSS JOIN t_group g ON g.point_id = e.point_id AND g.group_id = e.group_id
WHERE NOT is_subcarrier GROUP BY e.point_id, e.group_id, e.receiver, place;

CREATE VIEW errors_by_subcarrier AS
SELECT e.point_id, r.name AS receiver, place AS subcarrier, sum(bits) AS bits,
    sum(bit_errors) AS bit_errors, 1.0 * sum(bit_errors) / sum(bits) AS ber, g.name AS group_name
FROM t_error_place e
CROSS JOIN t_node r ON r.point_id = e.point_id AND r.node = e.receiver
CROSS JOIN t_group g ON g.point_id = e.point_id AND g.group_id = e.group_id
WHERE is_subcarrier GROUP BY e.point_id, e.group_id, e.receiver, place;
