-- What stands in for the columns and tables that an older trace lacks; see schema.c.
-- Without a rule here, a column is NULL and a table is empty. `old` is the stored row.

CREATE TEMP TABLE missing_column (table_name, column_name, value);
CREATE TEMP TABLE missing_table (table_name, content);

-- In format 1, a node is in one group at most.
INSERT INTO missing_column
SELECT column1, 'group_id', '(SELECT n.group_id FROM main.t_node n
    WHERE n.point_id = old.point_id AND n.node = old.' || column2 || ')'
FROM (VALUES ('t_error_total', 'receiver'), ('t_error_estimate', 'receiver'),
    ('t_error_place', 'receiver'), ('t_frame', 'receiver'), ('t_window', 'receiver'),
    ('t_send', 'sender'), ('t_arrival', 'sender'));

INSERT INTO missing_column VALUES
    ('t_metric', 'is_probability', '0'),
    ('t_mac', 'decisions', '''hard'''),
    ('t_packet', 'hops', 'fate IN (0, 3)'),
    ('t_packet', 'last_node', '(SELECT iif(old.fate IN (1, 2, 3), destination, source)
        FROM main.t_flow f WHERE f.point_id = old.point_id AND f.flow = old.flow AND old.fate)'),
    ('t_radio_total', 'duplex_s', '0.0'),
    ('t_link_state', 'untracked_doppler_hz', 'doppler_hz');

INSERT INTO missing_table VALUES
    ('t_member', '(point_id, group_id, member, node, role, antennas, knows, full_duplex)
        SELECT point_id, group_id, row_number() OVER (PARTITION BY point_id, group_id
                ORDER BY node != first_terminal, node != second_terminal, node) - 1,
            node, role, antennas, knows, full_duplex
        FROM t_node JOIN t_group USING (point_id, group_id)'),
    ('t_hop_total', '(point_id, replication, flow, sender, receiver, group_id, hop, packets, arrived, lost)
        SELECT point_id, replication, flow, source, destination, group_id, 1, offered,
            delivered + undetected, corrupted - undetected + dropped
        FROM t_flow_total JOIN t_flow USING (point_id, flow)');
