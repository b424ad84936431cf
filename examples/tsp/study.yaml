# Two heuristics for the travelling salesman, each with a budget that grows with the number of cities.
# For TSPLIB's own instances, put their files here and their optima in optima.csv.
name: tsp
instances:
  random: {_target_: tsp.random_cities, count: 3, grid: {n: [20, 40]}}
  tsplib: {files: "*.tsp", reader: tsp.read, best_known: optima.csv}
methods:
  two_opt: {_target_: tsp.two_opt}
  anneal: {_target_: tsp.anneal, grid: {temperature: [0.1, 1]}}
seeds: 3
evaluations: 200 * n
stop_at: 0
