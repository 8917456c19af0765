# A web shop on a busy day. Eight workers take requests from one queue, and checkouts go first.
name: shop
servers: 8
buffer: 50              # a request that finds 50 others waiting is turned away

arrivals:               # traffic comes in bursts
  scv: 4                # how uneven the gaps between requests are: 1 is random
  lag1: 0.2             # short gaps tend to follow short gaps...
  decay: 0.9            # ...for about ten requests

classes:                # the highest priority first
  - name: checkout
    rate: 30/s
    service: { mean: 50ms, scv: 2 }
  - name: browse
    rate: 65/s
    service: { mean: 60ms }
    join: 0.9           # one visitor in ten gives up rather than wait
