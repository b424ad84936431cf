format: 1
model: mean_chance
variables: {count: 3, type: binary, names: [chairs, tables, shelves]}
objectives:
  - name: profit
    sense: max
    coefficients: {center: [19, 29, 12], std: [5, 4, 1], left: [2, 3, 1], right: [4, 3, 1]}
    confidence: 0.9
constraints:
  - {name: wood, coefficients: [4, 7, 3], rhs: {center: 13, std: 1.5}, confidence: 0.95}
