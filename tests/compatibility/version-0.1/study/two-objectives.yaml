variables: {count: 3, type: binary}
objectives:
  - {sense: max, coefficients: [10, 1, 7]}
  - {sense: max, coefficients: [1, 10, 4]}
constraints:
  - {coefficients: [1, 1, 1], rhs: 1}
