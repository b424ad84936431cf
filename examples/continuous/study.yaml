# A fixed-target comparison in the manner of COCO. It needs pymoo: pip install pymoo
name: continuous
instances:
  shifted: {_target_: functions.shifted, count: 2, grid: {function: [sphere, rosenbrock, rastrigin], n: [2, 5]}}
methods:
  evolution: {_target_: functions.evolution}
  swarm: {_target_: functions.swarm}
seeds: 3
evaluations: 1000 * n
stop_at: 1.0e-8     # The best value is 0, so this is a plain difference.
