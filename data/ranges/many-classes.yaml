# More classes than the shipped model knows. Keys that are left out keep the values in default.yaml.
version: 2
classes: [9, 12]
servers: [4, 64]
patience: {share: 0}
