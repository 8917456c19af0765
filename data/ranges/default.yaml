# The systems that the shipped model learned. In a file of version 2, every value here is also the default for a key
# that is left out. A range is [low, high]; one number fixes the value.
version: 2

classes: [1, 8]
servers: [1, 10000]
buffer: [0, 10000]            # waiting places
unlimitedShare: 0.55          # this share of systems has no buffer limit; those who never leave load it to at most 0.95,
leastStaffingMargin: 0.2      # or until the spare servers are this many times the root of their number
load: [0.01, 1.5]             # work that arrives, over the work that the servers can do

arrivals:
  shapes: [moments, gamma, lognormal, weibull]
  scv: [0.05, 256]            # 1 is random; higher is burstier. A named shape goes up to 32
  skewnessFactor: [0.5, 6]    # for moments: times the skewness of a gamma distribution with the same scv
  lag1: [0, 0.4]              # for moments: correlation between one gap and the next
  decay: [0.5, 0.98]          # how slowly that correlation fades

service:                      # each class draws its own
  shapes: [moments, gamma, lognormal, weibull, uniform, percentiles, mix]
  scv: [0, 100]
  skewnessFactor: [0.5, 6]

patience:
  share: 0.3                  # of systems in which some classes or all have one; 0 for none
  mean: [0.1, 1000]           # in mean services, the class's own or that of all classes
  shapes: [moments, gamma, lognormal, weibull, uniform, percentiles, mix]
  scv: [0, 32]

equalPriorityShare: 0.3       # of systems in which classes may share a line
serviceSpread: 1000           # the slowest class's mean service over the fastest's, at most
rateSpread: 20                # the same for arrival rates,
leastWorkShare: 0.005         # which may differ by more while each class brings this share of the work
profile: random               # linear or geometric make the classes change evenly from first to last
join: [0.5, 1]                # the chance that a request which must wait stays
