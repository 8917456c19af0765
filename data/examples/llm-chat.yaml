# Two replicas of a chat model. The engine's coefficients are made up; `fit --kind llm` measures your own.
kind: llm
name: chat
replicas: 2
maxBatch: 256
maxCachedTokens: 400000
engine: { step: 7ms, perToken: 20us, perCachedToken: 50ns, overhead: 5ms }
rate: 20/s
promptTokens: { shape: lognormal, mean: 1200, scv: 1 }
outputTokens: { shape: gamma, mean: 250, scv: 0.5 }
