# Only large fleets whose distributions are given by three moments, as in every file of version 1.
version: 1
servers: [700, 900]
