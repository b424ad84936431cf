description: Tune the genetic algorithm for a small budget, and test the result on instances that the tuner never saw.

instances:
  integer_knapsack: {count: 20, m: 10, grid: {n: [50, 100]}}
methods:
  ga: {}
  memetic: {}
evaluations: 10000
seeds: 3
tune:
  method: ga
  space:
    population: tag(log, int(interval(10, 400)))
    mutation: tag(log, interval(0.001, 0.5))
    crossover: interval(0, 1)
    guidance: choice(true, false)
    trust: interval(0, 1)
  when: {trust: {guidance: true}}
  budget: 1000
  test: 0.3

sizes:
  cluster:
    instances:
      integer_knapsack: {count: 100}
    evaluations: 100000
    seeds: 10
    tune: {budget: 50000, parallel: 256}
