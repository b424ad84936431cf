# yaml-language-server: $schema=schemas/experiment.json
# Run it with: frpexp run study.yaml. Run again after a change, it does only what is missing.
instances:
  random: {_target_: my_problem.random_jobs, count: 3, grid: {n: [20, 40]}}
  workshop: {files: jobs.txt, reader: my_problem.read}
methods:
  random_search: {_target_: my_methods.random_search}
  anneal: {_target_: my_methods.anneal, grid: {temperature: [5, 500]}}
seeds: 2
evaluations: 100 * n
