# Version 1 of the format. Every later release must read this file, so it never changes.
version: 1
kind: queue
name: fixture
timeUnit: min
servers: 3
buffer: 7
arrivals: { cv: 2, skewness: 5, lag1: 0.1, decay: 0.8 }
classes:
  - { name: first, rate: 30/h, service: { mean: 90s, scv: 2, skewness: 4 }, join: [1, 0.5] }
  - { name: second, rate: 0.25, service: { alpha: [1, 0], s: [[-1, 1], [0, -0.5]] }, join: 0.9 }
