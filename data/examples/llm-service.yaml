# A language model behind an API. Each of 48 slots generates one reply at a time; chat goes before batch jobs.
name: llm service
timeUnit: s
servers: 48

arrivals: { scv: 1.5, lag1: 0.05 }

classes:
  - name: chat
    rate: 4
    service: { mean: 6, scv: 0.6, skewness: 1 }   # replies have a greatest length, so the tail is short
  - name: batch
    rate: 45/min
    service: { mean: 25, scv: 0.4 }
