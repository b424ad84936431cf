format: 1
model: necessity_max
variables: {count: 6, type: binary}
objectives:
- name: profit
  sense: max
  coefficients:
    center: [83, 74, 91, 29, 29, 16]
    left: [18.2, 7.09, 19.7, 2.19, 2.04, 3.24]
    right: [22.1, 13.6, 16.9, 2.58, 2.94, 1.52]
    std: [10.3, 11.3, 7.36, 4.19, 12.9, 6.17]
  target: 143.637
  probability_goal: {zero: 0.6, one: 0.95}
constraints:
- coefficients:
  - [71, 62, 65, 45, 40, 26]
  - [44, 99, 51, 44, 5, 89]
  - [62, 64, 55, 38, 5, 18]
  - [6, 41, 86, 27, 6, 88]
  - [34, 81, 62, 16, 25, 1]
  rhs: [154, 166, 121, 127, 109]
