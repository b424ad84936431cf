# yaml-language-server: $schema=schemas/experiment.json
# Run it with: frpexp run study.yaml. Run again after a change, it does only what is missing.
instances:
  projects: {_target_: my_generators.risky_projects, count: 3, grid: {n: [30, 60]}}
  workshop: {files: problem.yaml}
methods:
  exact: {}
  ga: {}
  climb: {_target_: my_methods.climb, grid: {changes: [4, 8]}}
seeds: 2
time_limit: 0.5s
