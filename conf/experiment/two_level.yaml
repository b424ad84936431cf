description: The genetic algorithm against proved optima, in both two-level models.
study: two_level

vars:
  # Null is the maximin round; 0.7 and 0.8 are levels that Kato and Sakawa's decision maker tries.
  rounds: [null, 0.7, 0.8]
instances:
  probability:
    generator: two_level
    model: probability
    correlation: 0.3
    count: 15
    grid:
      set.decision.min_satisfaction: ${vars.rounds}
  fractile:
    generator: two_level
    model: possibility_fractile
    correlation: 0.3
    count: 15
    grid:
      set.decision.min_satisfaction: ${vars.rounds}
methods:
  exact: {}
  ga: {}
seeds: 5
time_limit: 20

sizes:
  cluster:
    instances:
      probability: {count: 200}
      fractile: {count: 200}
    seeds: 30
    time_limit: 600
