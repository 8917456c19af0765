# A model of a spike of any height and length, and of the half minute after it.
system: ../examples/spike.yaml
vary:
  servers: [4, 40]
  load: [0.3, 0.9]                       # outside the spike
  periods.spike.load: [1.2, 4]
  periods.spike.length: [5s, 60s]
  service.scv: [0.5, 4]
learn: [meanResponse, p99Response, periods.spike.overall.meanResponse]
