# A model of a chat service. The system is written in place, and its engine's coefficients are made up.
system:
  kind: llm
  name: chat
  replicas: 2
  balancer: least-connections
  maxBatch: 64
  engine: { step: 7ms, perToken: 20us, perCachedToken: 50ns, overhead: 5ms }
  rate: 20/s
  promptTokens: { shape: lognormal, mean: 1200, scv: 1 }
  outputTokens: { shape: gamma, mean: 250, scv: 0.5 }
vary:
  replicas: [1, 8]
  load: [0.3, 0.9]                       # the rate, over the most that the replicas can sustain
  maxBatch: [16, 128]
  promptTokens.mean: [200, 4000]
  outputTokens.mean: [50, 600]
learn: [meanResponse, p99Response, meanFirstToken]
