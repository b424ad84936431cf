description: Exact, hybrid and genetic methods on generated 0-1 and integer knapsacks, in under a minute.

instances:
  binary: {generator: binary_knapsack, count: 3, m: 5, grid: {n: [30, 60]}}
  integer: {generator: integer_knapsack, count: 3, m: 5, grid: {n: [20, 40]}}
methods:
  exact: {}
  hybrid: {}
  ga: {}
seeds: 2
time_limit: 1

sizes:
  cluster:
    instances:
      binary: {count: 30, grid: {n: [100, 250, 500]}}
      integer: {count: 30, grid: {n: [50, 100, 200]}}
    seeds: 10
    time_limit: 60
