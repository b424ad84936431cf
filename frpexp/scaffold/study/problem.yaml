# yaml-language-server: $schema=schemas/problem.json
# Solve it alone with: frpexp solve problem.yaml
format: 1
variables: {count: 4, type: integer, upper: 10, names: [chairs, tables, desks, shelves]}
objectives:
  - {name: profit, sense: max, coefficients: [45, 80, 110, 55]}
constraints:
  - {name: wood, coefficients: [5, 20, 25, 12], rhs: 300}
  - {name: hours, coefficients: [10, 15, 22, 9], rhs: 320}
  - {name: orders, coefficients: [1, 1, 0, 0], sense: ">=", rhs: 6}
