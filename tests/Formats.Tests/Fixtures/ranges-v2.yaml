version: 2
service: {shapes: [lognormal, percentiles]}
arrivals: {shapes: gamma}
patience: {share: 0.5, mean: [1, 20], scv: [0, 2], shapes: [moments]}
equalPriorityShare: 0
leastWorkShare: 0.01
leastStaffingMargin: 0.5
