# Three build machines. Release builds go first, and people push less when they see a long queue.
name: build farm
timeUnit: min
servers: 3
buffer: 10

classes:
  - name: release
    rate: 2/h
    service: { mean: 20min, scv: 0.5 }
  - name: pull request
    rate: 14/h
    service: { mean: 8min, scv: 2 }
    join: [1, 1, 1, 0.8, 0.5]   # with 0, 1, 2, 3, and 4 or more builds already waiting
