name: study
description: null
instances:
  sack:
    _target_: mine.sack
    count: 2
    grid:
      n: [4]
  goals: {files: two-goals.yaml}
methods:
  sample:
    _target_: mine.sample
    grid:
      tries: [1, 20]
seeds: 2
time_limit: 5
memory_limit: null
payoff_time_limit: 60
workers: 0
output: output
tracking: false
tracking_uri: null
ray_address: null
cluster: null
study: null
vars: null
