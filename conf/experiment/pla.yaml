description: The error and time of Nematian's piecewise linear approximation, by the number of segments.
study: pla

instances:
  two_products: {generator: production_plan, n: 2, m: 2, count: 10}
  five_products: {generator: production_plan, n: 5, m: 3, count: 10}
methods:
  exact: {}
  pla: {grid: {segments: [2, 4, 8, 16, 32, 64]}}
time_limit: 10

sizes:
  cluster:
    instances:
      two_products: {count: 200}
      five_products: {count: 200}
      twenty_products: {generator: production_plan, n: 20, m: 10, count: 200}
    methods:
      pla: {grid: {segments: [2, 4, 8, 16, 32, 64, 128, 256]}}
    time_limit: 600
