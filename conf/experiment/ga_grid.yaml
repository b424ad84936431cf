description: A grid over the parameters of the genetic algorithm, with the relaxation's guidance on and off.
study: ga_grid

instances:
  integer: {generator: integer_knapsack, count: 6}
  binary: {generator: binary_knapsack, n: 60, count: 6}
  two_level: {count: 6}
methods:
  exact: {}
  ga:
    grid:
      guidance: [true, false]
      population: [25, 100]
      mutation: [0.01, 0.05, 0.2]
      crossover: [0.5, 0.9]
seeds: 3
time_limit: 10

sizes:
  cluster:
    instances:
      integer: {count: 30}
      binary: {n: 100, count: 30}
      two_level: {count: 30}
    methods:
      ga:
        grid:
          population: [25, 50, 100, 200]
          mutation: [0.005, 0.01, 0.02, 0.05, 0.1, 0.2]
          crossover: [0.5, 0.7, 0.9]
          inversion: [0, 0.05]
    seeds: 10
    time_limit: 600
