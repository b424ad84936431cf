instances:
  sack: {_target_: mine.sack, count: 2, grid: {n: [4]}}
  goals: {files: two-goals.yaml}
methods:
  sample: {_target_: mine.sample, grid: {tries: [1, 20]}}
seeds: 2
time_limit: 5
workers: 0
output: output
tracking: off
