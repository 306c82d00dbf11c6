# For examples/data/metrics.csv: two weeks of orders per hour in two shops, one of which has an outage.
key: shop
time: ts
monitors:
  - name: orders
    value: orders
    test: anomaly
    false-alarm-every: 90 d
