# The config and records that the savepoint beside it was taken with. Never change them.
key: k
time: ts
id: id
idle-after: 1 s
monitors:
  - {name: m, value: x, test: ab, arm: arm, control: A, split: {A: 1, B: 1}, unit: user, window: 1 h, progress-every: 2}
