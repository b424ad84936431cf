description: The branch and bound of Sakawa et al. against exact and ga, on fuzzy random 0-1 problems.
study: multiobjective

instances:
  two_objectives: {generator: multiobjective_knapsack, objectives: 2, count: 8, grid: {n: [10, 20, 30, 40]}}
  four_objectives: {generator: multiobjective_knapsack, objectives: 4, count: 8, grid: {n: [10, 20, 30, 40]}}
methods:
  fractional: {}
  exact: {}
  ga: {}
seeds: 5
time_limit: 5

sizes:
  cluster:
    instances:
      two_objectives: {count: 50, grid: {n: [10, 20, 40, 80, 160]}}
      four_objectives: {count: 50, grid: {n: [10, 20, 40, 80, 160]}}
    seeds: 20
    time_limit: 600
