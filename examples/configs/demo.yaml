# What `bin/flink-sprt demo` runs. `bin/flink-sprt broker --traffic` serves the same records.
key: name
time: ts
max-wait: 2 min
kafka:
  bootstrap-servers: localhost:9092
  input: events
  output: decisions
flink:
  execution.checkpointing.interval: 1 s
monitors:
  - name: traffic
    where: {kind: request}
    test: anomaly
    every: 20 min
    aggregate: count
    false-alarm-every: 90 d
    direction: decrease
    progress-every: 1
  - name: drift
    where: {kind: sensor}
    value: value
    test: conformal
    false-alarm-every: 1000000
    progress-every: 10 min
  - name: shop
    where: {kind: user}
    test: experiment
    unit: user
    arm: arm
    control: A
    split: {A: 0.5, B: 0.5}
    window: 10 min
    goals:
      - {name: buys, value: {when: {event: purchase}}, cap: 1, mde: 0.15}
    guardrails:
      - {name: errors, value: {when: {event: error}}, cap: 1, better: lower, margin: {absolute: 0.03}}
    progress-every: 5 min
  - name: bias
    where: {kind: scale}
    value: value
    test: gaussian
    h0: 0
    h1: 0.5
    sd: 1
    alpha: 0.01
    beta: 0.05
    progress-every: 1
