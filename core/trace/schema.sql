-- The private tables that the store itself fills. Those of recorded rows come from tables.c.

CREATE TABLE t_run (
    run_id INTEGER PRIMARY KEY, started TEXT, command TEXT, folder TEXT, version TEXT,
    vector_path TEXT, shard INTEGER, shards INTEGER);

CREATE TABLE t_argument (
    run_id INTEGER, position INTEGER, word TEXT, PRIMARY KEY (run_id, position)) WITHOUT ROWID;

CREATE TABLE t_file (
    kind TEXT, name TEXT, path TEXT, version TEXT, crc32 TEXT, bytes INTEGER, text TEXT,
    UNIQUE (kind, path, crc32));

-- ordinal is the point's place in the sweep of the run that added it.
CREATE TABLE t_point (
    point_id INTEGER PRIMARY KEY, run_id INTEGER, ordinal INTEGER, params TEXT UNIQUE,
    seed INTEGER, level TEXT, timed INTEGER, fingerprint INTEGER, stop_rule TEXT,
    stop_reason TEXT DEFAULT 'unfinished', replications INTEGER DEFAULT 0,
    frames INTEGER DEFAULT 0);

CREATE TABLE t_parameter (
    point_id INTEGER, name TEXT, value, PRIMARY KEY (point_id, name)) WITHOUT ROWID;

CREATE TABLE t_swept (name TEXT PRIMARY KEY) WITHOUT ROWID;

-- A replication that failed has a row here and, unless this is its replay, in no other table.
CREATE TABLE t_replication (
    point_id INTEGER, replication INTEGER, frame_limit INTEGER, frames INTEGER, cpu_s REAL,
    failure TEXT, PRIMARY KEY (point_id, replication)) WITHOUT ROWID;

CREATE INDEX i_node ON t_node (point_id, node);
CREATE INDEX i_group ON t_group (point_id, group_id);
CREATE INDEX i_metric ON t_metric (point_id, group_id, metric);
