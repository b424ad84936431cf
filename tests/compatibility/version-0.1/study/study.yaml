instances:
  binary_knapsack: {count: 3, m: 2, grid: {n: [8]}}
  files: {files: [plan.yaml, small.lp]}
methods:
  enumerate: {}
  sample: {_target_: release_methods.sample, grid: {tries: [1, 20]}}
seeds: 2
time_limit: 5
workers: 0
output: output
