# An API on twelve pods, each with eight threads on two cores.
name: api
replicas: 12
balancer: least-connections
servers: 8
cores: 2
rate: 400/s
service: { shape: lognormal, p50: 30ms, p99: 250ms }
