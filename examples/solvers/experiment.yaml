# Three outside solvers beside two of ours. It needs glpsol (apt install glpk-utils), pymoo, and a Python
# with ortools, which may be another one:
#
#   python -m venv ortools && ortools/bin/pip install ortools
#   frpexp run examples/solvers/experiment.yaml vars.ortools=$PWD/ortools/bin/python
#
# For OR-Library's files, add: '~instances.knapsack' +instances.orlib.files=mknap1.txt
name: solvers
vars:
  ortools: "{python}"
instances:
  knapsack: {generator: binary_knapsack, n: 40, m: 5, count: 6}
methods:
  exact: {}
  memetic: {}
  glpsol:
    method: command
    format: lp
    argv: [glpsol, --lp, "{instance}", --write, "{solution}", --tmlim, "{whole_seconds}", --seed, "{seed}"]
  cpsat:
    method: command
    argv: ["${vars.ortools}", cpsat.py, "{instance}", "{solution}", "{time_limit}", "{seed}"]
  pymoo: {_target_: with_pymoo.genetic}
time_limit: 5s
