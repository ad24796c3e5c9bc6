-- The public views of a study, which docs/traces.md describes. They use nothing but stock SQLite.
-- point_parameters has a column for each parameter, so parameters.c writes it.
-- CROSS JOIN and NOT INDEXED keep rows in the order in which they were written.

CREATE VIEW parameters AS
SELECT point_id, name, value, name IN (SELECT name FROM t_swept) AS swept FROM t_parameter;

CREATE VIEW points AS
SELECT point_id,
    (SELECT replace(group_concat(DISTINCT scheme), ',', '+') FROM t_group g
     WHERE g.point_id = p.point_id) AS scheme,
    params, replications, stop_reason,
    (SELECT value FROM t_parameter v WHERE v.point_id = p.point_id AND name = 'snr_db') AS snr_db,
    coalesce((SELECT group_concat(name || '=' || coalesce(value, 'unset'), ' ') FROM parameters v
              WHERE v.point_id = p.point_id AND swept), '') AS label,
    frames, stop_rule, seed, level AS trace_level, timed, run_id
FROM t_point p NOT INDEXED;

CREATE VIEW runs AS
SELECT run_id, started, command, folder,
    (SELECT path FROM t_file WHERE kind = 'script') AS script_path,
    (SELECT text FROM t_file WHERE kind = 'script') AS script,
    (SELECT CASE count(DISTINCT seed) WHEN 1 THEN seed END FROM t_point) AS seed,
    version, vector_path, shard, shards
FROM t_run;

CREATE VIEW files AS SELECT kind, name, path, version, crc32, bytes, text FROM t_file;

CREATE VIEW replications AS
SELECT point_id, replication, frames, cpu_s FROM t_replication WHERE failure IS NULL;

CREATE VIEW failures AS
SELECT point_id, replication, failure AS message FROM t_replication WHERE failure IS NOT NULL;

CREATE VIEW warnings AS
SELECT w.point_id, g.scheme, g.name AS group_name, message,
    count(DISTINCT replication) AS replications, min(time_s) AS first_s,
    replace(replace(replace(replace(replace(replace(replace(replace(replace(replace(replace(
        message, '.', ''), 0, ''), 1, ''), 2, ''), 3, ''), 4, ''), 5, ''), 6, ''), 7, ''), 8, ''),
        9, '') AS wording
FROM t_warning w LEFT JOIN t_group g USING (point_id, group_id)
GROUP BY w.point_id, w.group_id, message;
