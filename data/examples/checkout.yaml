# A checkout service on twelve replicas of four workers each.
name: checkout
replicas: 12
balancer: two-choices
servers: 4
rate: 720/s
service: { shape: lognormal, mean: 50ms, scv: 2 }
