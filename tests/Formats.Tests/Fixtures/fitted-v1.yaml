version: 1
servers: 12
timeUnit: s
arrivals:
  scv: 30
  skewness: 10
  pattern:
    replaces: { scv: 30, skewness: 10 }
    gaps: { scv: 0.5 }
    lengths: [2, 58]
    requests: [100, 116]
classes:
  - { name: "quick", priority: 1, rate: 3, service: { mean: 0.5, shape: { min: 0.1, p50: 0.4, p99.9: 3, max: 4 } } }
  - { name: "slow", priority: 1, rate: 0.6, service: { mean: 3, scv: 0.5 } }
uncertainty:
  loads: [0.1, 0.4]
  model: { meanResponse: [0.01, 0.05], p99Response: [0.02, 0.1] }
  log: { meanResponse: [0.05, 0.3], p99Response: [0.1, 0.4] }
  classes:
    - { name: "slow", model: { meanResponse: [0.02, 0.08] }, log: { p99Response: [0.2, 0.6] } }
