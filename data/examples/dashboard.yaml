# A web service, as its dashboard shows it. The figures are those of data/logs/shop.csv.
name: shop
servers: 4
rate: 4.4/s
service: { p50: 240ms, p90: 610ms, p95: 890ms, p99: 1.4s }
arrivals: { shape: gamma, scv: 3.3 }
