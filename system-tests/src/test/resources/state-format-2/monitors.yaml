# The config that the savepoint beside it was taken with. It uses every kind of state. Never change it.
key: k
time: ts
id: id
expire-after: 1 d
max-delay: 2 min
idle-after: 1 h
monitors:
  - {name: bias, value: x, test: gaussian, h0: 0.8, h1: 0.82, sd: 1, beta: 0.2, progress-every: 45 s}
  - {name: best, value: x, test: gaussian, h0: 0.8, h1: 1.1, sd: 1, beta: 0.2, method: optimal, after-decision: restart}
  - {name: drawn, value: coin, test: bernoulli, h0: 0.3, h1: 0.6, beta: 0.2, method: optimal, randomize: true, after-decision: restart}
  - {name: waits, value: x, test: exponential, h0: 0.8, h1: less, false-alarm-every: 30, quiet: 10}
  - {name: drift, value: x, test: conformal, direction: increase, false-alarm-every: 1000, progress-every: 50}
  - {name: level, value: x, test: anomaly, every: 7 s, aggregate: p90, false-alarm-every: 5 min, progress-every: 10}
  - {name: traffic, test: poisson, every: 11 s, aggregate: count, h0: 5, h1: different, false-alarm-every: 10 min, progress-every: 5}
  - {name: forecast, value: x, test: gaussian, every: 13 s, aggregate: sum, h0: {field: f}, sd: 1, h1: {shift: 0.01}, progress-every: 3}
  - {name: spend, value: x, test: ab, arm: arm, control: A, split: {A: 1, B: 1}, cap: 3, mde: 0.05, beta: 0.2, covariate: coin, unit: user, window: 1 min, progress-every: 20}
  - {name: ratio, value: x, per: f, test: ab, arm: arm, control: A, split: {A: 1, B: 1}, unit: user, window: 1 min, progress-every: 20}
  - {name: slowest, value: x, quantile: 0.8, test: ab, arm: arm, control: A, split: {A: 1, B: 1}, progress-every: 50}
  - {name: shares, test: srm, arm: arm, split: {A: 1, B: 1}, unit: user, progress-every: 50}
