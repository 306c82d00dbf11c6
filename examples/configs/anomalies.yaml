# One alarm per incident on real service metrics. See docs/monitoring.md for how these settings were chosen.
key: series
monitors:
  - name: anomalies
    value: value
    test: conformal
    bet: spikes
    false-alarm-every: 1000
    quiet: 100
