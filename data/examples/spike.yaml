# A service whose traffic doubles for 20 seconds.
name: spike
servers: 10
rate: 7/s
service: { shape: lognormal, mean: 1s, scv: 1 }
periods:
  - { name: before, length: 1min }
  - { name: spike, length: 20s, load: 2 }
  - { name: just after, length: 30s }
  - { name: later, length: 1min }
