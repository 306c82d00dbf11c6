key: sensor
kafka:
  bootstrap-servers: ${BROKERS}
  input: readings
  output: decisions
monitors:
  - name: bias
    value: reading
    test: gaussian
    h0: 0
    h1: 0.5
    sd: 1
    alpha: 0.001
    beta: 0.001
    progress-every: 5
  - name: drift
    value: reading
    test: conformal
    false-alarm-every: 100000
    progress-every: 25
