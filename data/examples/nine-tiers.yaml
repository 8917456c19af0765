# Nine tiers of customers share one pool of workers: one class more than the shipped model knows.
name: nine-tiers
servers: 16
buffer: 40
classes:
  - {name: tier1, rate: 5/s, service: {shape: lognormal, mean: 100ms, scv: 2}}
  - {name: tier2, rate: 5/s, service: {shape: lognormal, mean: 100ms, scv: 2}}
  - {name: tier3, rate: 8/s, service: {shape: lognormal, mean: 100ms, scv: 2}}
  - {name: tier4, rate: 8/s, service: {shape: lognormal, mean: 150ms, scv: 2}}
  - {name: tier5, rate: 10/s, service: {shape: lognormal, mean: 150ms, scv: 2}}
  - {name: tier6, rate: 10/s, service: {shape: lognormal, mean: 150ms, scv: 2}}
  - {name: tier7, rate: 10/s, service: {shape: lognormal, mean: 200ms, scv: 2}}
  - {name: tier8, rate: 10/s, service: {shape: lognormal, mean: 200ms, scv: 2}}
  - {name: tier9, rate: 10/s, service: {shape: lognormal, mean: 300ms, scv: 2}}
