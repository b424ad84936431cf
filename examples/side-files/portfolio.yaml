# A problem whose numbers are in the CSV files beside it: columns of a table, a matrix, and a block of rows.
format: 1
model: mean_chance
variables: {type: binary, names: [mill, port, dam, grid, rail]}
objectives:
  - name: return
    sense: max
    coefficients: {center: projects.csv#return, covariance: covariance.csv}
    confidence: 0.9
constraints:
  - {name: budget, coefficients: projects.csv#cost, rhs: 150}
  - {names: [engineers, cranes], coefficients: resources.csv, rhs: [20, 6]}
