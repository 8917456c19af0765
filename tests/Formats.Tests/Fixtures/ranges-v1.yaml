# Version 1 of the format. Every later release must read this file, so it never changes.
version: 1
classes: 2
servers: [4, 16]
buffer: [5, 50]
unlimitedShare: 0.1
load: [0.3, 0.9]
arrivals: { scv: [1, 8], skewnessFactor: [1, 2], lag1: [0.05, 0.2], decay: 0.9 }
service: { scv: [0.5, 4], skewnessFactor: [0.75, 3] }
serviceSpread: 5
rateSpread: 3
profile: geometric
join: [0.8, 1]
