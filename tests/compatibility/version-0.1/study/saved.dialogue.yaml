format: 1
method: exact
parameters: {}
time_limit: 60.0
seed: 0
answers:
- objectives.0.goal: {zero: 1.0, one: 10.0}
- objectives.1.goal: {zero: 1.0, one: 10.0}
rounds:
- reference: [1.0, 1.0]
  levels: [null, null]
  status: optimal
  objective: 0.3333333333333333
  bound: 0.3333333333333333
  criteria: [7.0, 4.0]
  memberships: [0.6666666666666666, 0.3333333333333333]
  ratio: 0.5
  x: [0, 0, 1]
problem:
  variables: {count: 3, type: binary}
  objectives:
  - sense: max
    coefficients: [10, 1, 7]
  - sense: max
    coefficients: [1, 10, 4]
  constraints:
  - coefficients: [1, 1, 1]
    rhs: 1
  name: two-objectives
