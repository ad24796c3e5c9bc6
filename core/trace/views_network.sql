-- The public views of nodes, groups and links, and of the signals that crossed them.

CREATE INDEX i_member ON t_member (point_id, group_id, node);

CREATE VIEW nodes AS
SELECT n.point_id, n.name AS node, g.name AS group_name, role, antennas, knows, full_duplex, power,
    noise, watts AS radiated_w
FROM t_node n LEFT JOIN t_group g USING (point_id, group_id);

CREATE VIEW groups AS
SELECT g.point_id, g.name AS group_name, scheme, version, settings, a.name AS first_terminal,
    b.name AS second_terminal,
    (SELECT group_concat(name, ', ') FROM t_member m CROSS JOIN t_node n USING (point_id, node)
     WHERE m.point_id = g.point_id AND m.group_id = g.group_id AND m.role = 'relay') AS relays,
    (SELECT group_concat(name || ': ' || m.knows, ', ')
     FROM t_member m CROSS JOIN t_node n USING (point_id, node)
     WHERE m.point_id = g.point_id AND m.group_id = g.group_id) AS knowledge,
    est_error, lanes, sample_rate AS sample_rate_hz
FROM t_group g
CROSS JOIN t_node a ON a.point_id = g.point_id AND a.node = first_terminal
CROSS JOIN t_node b ON b.point_id = g.point_id AND b.node = second_terminal;

CREATE VIEW members AS
SELECT m.point_id, g.name AS group_name, n.name AS node, m.role, m.antennas, m.knows, m.full_duplex
FROM t_member m CROSS JOIN t_group g USING (point_id, group_id)
CROSS JOIN t_node n ON n.point_id = m.point_id AND n.node = m.node;

CREATE VIEW medium AS
SELECT point_id, kind, sample_rate AS sample_rate_hz, carrier AS carrier_hz,
    wave_speed AS wave_speed_mps, motion, link_budget, noise_density AS noise_density_db, settings
FROM t_medium;

CREATE VIEW links AS
SELECT l.point_id, g.name AS group_name, s.name AS sender, r.name AS receiver, wired, distance_m,
    delay_s, loss_db, spread_s, doppler_hz, snr_db, fading, l.settings
FROM t_link l CROSS JOIN t_group g USING (point_id, group_id)
CROSS JOIN t_node s ON s.point_id = l.point_id AND s.node = l.sender
CROSS JOIN t_node r ON r.point_id = l.point_id AND r.node = l.receiver;

CREATE VIEW assumptions AS
SELECT a.point_id, g.name AS group_name, assumption, description, g.scheme
FROM t_assumption a CROSS JOIN t_group g USING (point_id, group_id);

CREATE VIEW radios AS
SELECT t.point_id, n.name AS node, sum(elapsed_s) AS elapsed_s, sum(sending_s) AS sending_s,
    sum(listening_s) AS listening_s, sum(deaf_s) AS deaf_s, sum(full_power_s) AS full_power_s,
    sum(full_power_s) * watts AS radiated_j, sum(duplex_s) AS duplex_s
FROM t_radio_total t CROSS JOIN t_node n USING (point_id, node)
GROUP BY t.point_id, t.node;

CREATE VIEW positions AS
SELECT p.point_id, replication, n.name AS node, time_s, x_m, y_m, z_m
FROM t_position p CROSS JOIN t_node n USING (point_id, node);

CREATE VIEW link_states AS
SELECT l.point_id, replication, s.name AS sender, r.name AS receiver, time_s, distance_m, delay_s,
    loss_db, spread_s, doppler_hz, snr_db, untracked_doppler_hz
FROM t_link_state l
CROSS JOIN t_node s ON s.point_id = l.point_id AND s.node = l.sender
CROSS JOIN t_node r ON r.point_id = l.point_id AND r.node = l.receiver;

CREATE VIEW impulse_responses AS
SELECT h.point_id, replication, frame, s.name AS sender, r.name AS receiver, start_s, end_s,
    delay_s + step_s * json_extract(tap.value, '$[0]') AS delay_s, step_s AS width_s,
    json_extract(tap.value, '$[1]') AS gain_db
FROM t_response h
CROSS JOIN t_node s ON s.point_id = h.point_id AND s.node = h.sender
CROSS JOIN t_node r ON r.point_id = h.point_id AND r.node = h.receiver
CROSS JOIN json_each(h.taps) tap;

CREATE VIEW sends AS
SELECT t.point_id, replication, frame, s.name AS sender, samples, start_s, end_s, t.power,
    (SELECT name FROM t_group g WHERE g.point_id = t.point_id AND g.group_id = t.group_id) AS group_name
FROM t_send t CROSS JOIN t_node s ON s.point_id = t.point_id AND s.node = t.sender;

CREATE VIEW arrivals AS
SELECT a.point_id, replication, frame, s.name AS sender, r.name AS receiver, samples, sent_s,
    sent_s + delay_s AS arrived_s, delay_s,
    (SELECT name FROM t_group g WHERE g.point_id = a.point_id AND g.group_id = a.group_id) AS group_name
FROM t_arrival a
CROSS JOIN t_node s ON s.point_id = a.point_id AND s.node = a.sender
CROSS JOIN t_node r ON r.point_id = a.point_id AND r.node = a.receiver;

CREATE VIEW windows AS
SELECT w.point_id, replication, frame, r.name AS receiver, samples, start_s, end_s, deaf_samples,
    (SELECT name FROM t_group g WHERE g.point_id = w.point_id AND g.group_id = w.group_id) AS group_name
FROM t_window w CROSS JOIN t_node r ON r.point_id = w.point_id AND r.node = w.receiver;
