# The systems that the shipped model learned. Every value here is also the default for a key that is left out.
# A range is [low, high]; one number fixes the value.
version: 1

classes: [1, 8]
servers: [1, 256]
buffer: [0, 1000]             # waiting places
unlimitedShare: 0.25          # this share of systems has no buffer limit, and a load of at most 0.95
load: [0.1, 1.5]              # work that arrives, over the work that the servers can do

arrivals:
  scv: [0.05, 256]            # 1 is random; higher is burstier
  skewnessFactor: [0.5, 6]    # times the skewness of a gamma law with the same scv
  lag1: [0, 0.4]              # correlation between one gap and the next
  decay: [0.5, 0.98]          # how slowly that correlation fades

service:                      # each class draws its own
  scv: [0, 32]
  skewnessFactor: [0.5, 6]

serviceSpread: 30             # the slowest class's mean service over the fastest's, at most
rateSpread: 20                # the same for arrival rates
profile: random               # linear or geometric make the classes change evenly from first to last
join: [0.5, 1]                # the chance that a request which must wait stays
