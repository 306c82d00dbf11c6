# One alarm per incident on real metrics. docs/monitoring.md has what it scores on public data.
key: series
time: timestamp
monitors:
  - name: anomalies
    value: value
    test: anomaly
    false-alarm-every: 7 d
