# Workers that start with 1,000 messages waiting, while more arrive.
name: backlog
servers: 10
rate: 15/s
service: 500ms
backlog: 1000
