kind: llm
version: 1
name: fixture
timeUnit: ms
replicas: 2
balancer: random
maxBatch: 1
maxCachedTokens: 100000
maxStepTokens: 4096
buffer: 1000
percentiles: [90]
engine: { step: 10, perToken: 20us, perCachedToken: 0, overhead: 5, perTokenPair: 0, overheadSteps: 1 }
classes:
  - name: chat
    rate: 4/s
    tokenMix:
      - { share: 0.5, promptTokens: 491, outputTokens: 10 }
      - { share: 0.5, promptTokens: 971, outputTokens: { shape: constant, mean: 30 } }
uncertainty: { errors: { meanResponse: 0.1 }, rate: 10/s, work: 0.5, promptTokens: [100, 1000], outputTokens: [10, 100] }
