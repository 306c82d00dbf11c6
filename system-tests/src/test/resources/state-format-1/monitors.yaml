# The config that the savepoint beside it was taken with. It uses every kind of state. Never change it.
key: k
time: ts
id: id
expire-after: 1 d
idle-after: 1 h
monitors:
  - {name: bias, value: x, test: gaussian, h0: 0.8, h1: 0.82, sd: 1, beta: 0.2, progress-every: 20}
  - {name: runs, value: coin, test: bernoulli, h0: 0.3, h1: 0.6, futility-at: 0.2, randomize: true, after-decision: restart}
  - {name: counts, value: coin, test: poisson, h0: 0.5, h1: different, progress-every: 50}
  - {name: waits, value: x, test: exponential, h0: 0.8, h1: 0.4, false-alarm-every: 30, quiet: 10}
  - {name: spread, value: x, test: variance, h0: 1, h1: 1.02, mean: 0, method: wald, progress-every: 50}
  - {name: forecast, value: coin, test: bernoulli, h0: {field: f}, h1: {odds-ratio: 1.05}, progress-every: 50}
  - {name: urn, value: coin, test: population, size: 1000, h0: 0.5, h1: 0.51, progress-every: 50}
  - {name: mean, value: x, test: interval, sd: 1, tight-at: 500, progress-every: 50}
  - {name: drift, value: x, test: conformal, false-alarm-every: 1000, progress-every: 50}
  - {name: spikes, value: x, test: conformal, bet: spikes, score: change, progress-every: 50}
  - {name: slow, value: x, test: conformal, score: deviation, progress-every: 50}
  - {name: jumper, value: coin, test: conformal, bet: jumper, where: {arm: A}, progress-every: 50}
  - {name: power, value: x, test: conformal, bet: power, kappa: 0.99, score: residual, expected: f, progress-every: 50}
  - {name: lift, value: coin, test: ab, arm: arm, control: A, split: {A: 1, B: 1}, mde: 0.05, beta: 0.2, unit: user, window: 1 min, progress-every: 20}
  - {name: split, test: srm, arm: arm, split: {A: 1, B: 1}, unit: user, progress-every: 50}
