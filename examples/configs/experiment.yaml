# For examples/data/experiment.jsonl: exposures, purchases and errors in one stream.
key: experiment
time: ts
on-silence: wait
kafka: {bootstrap-servers: "127.0.0.1:9092", input: experiment, output: experiment-events} # used when there is no --input
monitors:
  - name: shop
    test: experiment
    unit: user
    arm: variant
    control: old
    split: {old: 0.5, new: 0.5}
    window: 7 d
    decide-every: 7 d
    goals:
      - {name: buys, value: {when: {event: purchase}}, cap: 1, mde: 0.3}
    guardrails:
      - {name: errors, value: {when: {event: error}}, cap: 1, better: lower, margin: {absolute: 0.05}, window: 10 min}
