# A workshop plans a week's production. docs/uncertainty.md solves it under each way of treating what is
# uncertain; as written, it counts everything at its average.
model: mean_value
variables: {names: [chairs, tables, shelves], upper: [40, 20, 40]}
objectives:
  - name: profit
    sense: max
    # The mean profit of a piece is an estimate (fuzzy), and each week scatters around it (random).
    coefficients:
      triangle: [[26, 30, 34], [60, 80, 90], [18, 20, 23]]
      std: [5, 22, 2]
constraints:
  - name: labour
    # Hours for one piece, in the foreman's judgement: at least, usually from, usually to, at most.
    coefficients:
      trapezoid: [[1.6, 1.9, 2.1, 2.6], [4, 4.5, 5.5, 7], [1.3, 1.4, 1.6, 1.7]]
    rhs: 160
  - name: timber
    # Square metres for one piece, and a delivery that varies.
    coefficients: [1.5, 4, 1]
    rhs: {center: 125, std: 10}
    confidence: 0.5
