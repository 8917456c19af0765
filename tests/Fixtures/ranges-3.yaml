version: 3
system:
  name: desk
  servers: 4
  classes:
    - { name: phone, rate: 30/s, service: 50ms }
    - { name: mail, rate: 10/s, service: 50ms }
vary:
  servers: [2, 20]
  load: [0.3, 1.1]
  balancer: { oneOf: [round-robin, random] }
learn: [meanResponse, mail.meanWait, waitProbability]
