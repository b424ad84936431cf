description: Kato and Sakawa's Table I and Fig. 3, on how near integer optima lie to those of the relaxation.
study: relaxation_study

instances:
  knapsack: {generator: integer_knapsack, count: 100, n: 50, m: 10, upper: 20}
methods:
  exact: {}
  relaxation: {}
time_limit: 30

sizes:
  cluster:
    instances:
      knapsack: {count: 5000}
    time_limit: 600
