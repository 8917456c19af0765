# A model of the checkout service, for any of these sizes, loads and balancers.
system: ../examples/checkout.yaml
vary:
  replicas: [2, 40]
  servers: [1, 16]
  load: [0.3, 0.92]         # the share of time that a server is busy, reached by multiplying the rate
  service.scv: [0.5, 6]
  balancer: { oneOf: [least-connections, two-choices] }
learn: [meanResponse, p99Response]
