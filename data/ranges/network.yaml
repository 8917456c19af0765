# A model of the shop's five services. The busiest of them changes with the servers and the cache's misses.
system: ../examples/microservices.yaml
vary:
  load: [0.3, 0.92]                      # that of the busiest node
  nodes.db.servers: [2, 8]
  nodes.catalogue.servers: [2, 8]
  browse.routing.catalogue.db: [0.1, 0.7]
  browse.service.db.scv: [0.5, 6]
learn: [meanResponse, p99Response, checkout.p99Response]
