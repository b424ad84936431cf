description: How often the hybrid of Hasuike et al. misses the optimum, by how much, and what it saves.
study: necessity

instances:
  degree: {generator: fuzzy_knapsack, model: necessity_max, count: 12, m: 3, grid: {n: [10, 20, 40, 80]}}
  fractile: {generator: fuzzy_knapsack, model: necessity_fractile, count: 12, m: 3, grid: {n: [10, 20, 40, 80]}}
methods:
  bisection: {}
  hybrid: {}
  exact: {}
  ga: {}
seeds: 3
time_limit: 5

sizes:
  cluster:
    instances:
      degree: {count: 100, grid: {n: [10, 20, 50, 100, 200, 500, 1000]}}
      fractile: {count: 100, grid: {n: [10, 20, 50, 100, 200, 500, 1000]}}
    seeds: 10
    time_limit: 600
