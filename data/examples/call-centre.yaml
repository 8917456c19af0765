# A help line in its busiest hour: callers ring at random, and hold for as long as it takes.
name: help line
timeUnit: min           # the unit of the results, and of any number without one
servers: 22             # agents
rate: 280/h
service: 4min           # talk and wrap-up, on average
