# One alarm per incident on real service metrics. See docs/monitoring.md for how these settings were chosen.
key: series
monitors:
  - name: anomalies
    value: value
    test: conformal
    bet: spikes
    score: deviation
    false-alarm-every: 10000
    quiet: 120
