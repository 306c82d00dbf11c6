-- Finds the sensors that read too high. From the project's root:
--   bin/flink-sprt sql --file examples/sql/sensors.sql
CREATE TEMPORARY FUNCTION sequential_test AS 'io.github.flinksprt.sql.SequentialTestFunction';

-- Flink's CSV format knows no header, so every column is read as text, and the header is filtered out below.
-- A watermark takes no NULL, so a line without a time is put in 1970, and filtered out too.
CREATE TABLE lines (
  written STRING,
  sensor STRING,
  reading STRING,
  ts AS COALESCE(TO_TIMESTAMP(written, 'yyyy-MM-dd''T''HH:mm:ssX'), TIMESTAMP '1970-01-01 00:00:00'),
  WATERMARK FOR ts AS ts - INTERVAL '1' MINUTE
) WITH ('connector' = 'filesystem', 'path' = 'examples/data/readings.csv', 'format' = 'csv');

CREATE VIEW readings AS
SELECT ts, sensor, TRY_CAST(reading AS DOUBLE) AS reading FROM lines WHERE ts > TIMESTAMP '1970-01-01 00:00:00';

SELECT sensor, `type`, n, estimate, `time` FROM sequential_test(
  input => TABLE readings PARTITION BY sensor,
  monitor => '{name: bias, value: reading, test: gaussian, h0: 0, h1: 0.5, sd: 1, beta: 0.2}',
  on_time => DESCRIPTOR(ts));
