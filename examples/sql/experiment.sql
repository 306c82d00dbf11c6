-- Joins exposures to orders, and tests whether the new checkout converts better. From the project's root:
--   bin/flink-sprt sql --file examples/sql/experiment.sql
CREATE TEMPORARY FUNCTION sequential_test AS 'io.github.flinksprt.sql.SequentialTestFunction';

CREATE TABLE events (
  ts TIMESTAMP_LTZ(3),
  event STRING,
  experiment STRING,
  `user` STRING,
  `variant` STRING,
  WATERMARK FOR ts AS ts - INTERVAL '1' MINUTE
) WITH (
  'connector' = 'filesystem', 'path' = 'examples/data/experiment.jsonl',
  'format' = 'json', 'json.timestamp-format.standard' = 'ISO-8601');

-- In production these are two topics.
CREATE VIEW exposures AS SELECT * FROM events WHERE event = 'exposure';
CREATE VIEW orders AS SELECT ts, `user` FROM events WHERE event = 'purchase';

-- An interval join only appends, and keeps the exposure's time. Ordered by it, a user who buys does not
-- come before one who does not.
CREATE VIEW visits AS
SELECT e.ts, e.experiment, e.`user`, e.`variant`, o.ts IS NOT NULL AS bought
FROM exposures e LEFT JOIN orders o
ON e.`user` = o.`user` AND o.ts >= e.ts AND o.ts < e.ts + INTERVAL '1' HOUR;

SELECT experiment, `type`, n, estimate, `lower`, `upper`, arms FROM sequential_test(
  input => TABLE visits PARTITION BY experiment,
  monitor => '{name: conversion, test: ab, value: bought, cap: 1, unit: user, arm: variant, control: old,
               split: {old: 1, new: 1}, mde: 0.3}',
  on_time => DESCRIPTOR(ts));
