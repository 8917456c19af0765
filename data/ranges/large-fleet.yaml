# A fleet far larger than the shipped model knows. Keys that are left out keep the values in default.yaml.
version: 1
servers: [700, 900]
