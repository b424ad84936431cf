"""One small knapsack, written by hand in every format."""

import numpy as np

from frpexp.models.build import undecided_program

PROFITS, WEIGHTS, CAPACITY = [10, 7.5, 12, 3], [4, 3, 6, 1], 9

SAMPLES = {
    "yaml": """\
variables: {count: 4, type: binary}
objectives:
  - sense: max
    coefficients: [10, 7.5, 12, 3]
constraints:
  - coefficients: [4, 3, 6, 1]
    sense: "<="
    rhs: 9
""",
    "json": """\
{"variables": {"count": 4, "type": "binary"},
 "objectives": [{"sense": "max", "coefficients": [10, 7.5, 12, 3]}],
 "constraints": [{"coefficients": [4, 3, 6, 1], "rhs": 9}]}
""",
    "mknap1": "2\n 4 1 20.5\n 10 7.5 12\n 3\n 4 3 6 1\n 9\n 2 2 0\n 5 6\n 1 2\n 3 4\n 2 5\n",
    "one of mknap1": "4 1 20.5\n10 7.5 12 3\n4 3 6 1\n9\n",
    "mknap2": """\
 A collection of 2 problems. This is a sample, and no
 problem instance.

 1 2 // 1 knapsack, 2 objects
 +++++++++++++++

 problem FIRST.DAT

 +++++++++++++++
 1 4
 10 7.5 12 3
 9
 4 3 6 1

 20.5
 +++++++++++++++

 problem SECOND.DAT

 +++++++++++++++
 2 3
 5 6 7
 2 5
 1 2 3
 4 5 6

 6
""",
    "one of mknap2": "1 4 // sizes\n10 7.5 12 3\n9\n4 3 6 1\n20.5\n",
    "pisinger": "4 9\n10 4\n7.5 3\n12 6\n3 1\n1 1 0 1\n",
    "pisinger csv": """\
first
n 4
c 9
z 20.5
time 0.00
1,10,4,1
2,7.5,3,1
3,12,6,0
4,3,1,1
-----

second
n 1
c 2
z 5
time 0.00
1,5,2,1
-----
""",
    "chance": "4 9 0\n10 4 0\n7.5 3 0\n12 6 0\n3 1 0\n",
    "jooken": "4\n0 10 4\n1 7.5 3\n2 12 6\n3 3 1\n9\n",
    "mobkp": "4 1\n9\n4 10\n3 7.5\n6 12\n1 3\n1\n20.5\n",
    "zitzler": "knapsack problem specification (1 knapsacks, 4 items)\n=\nknapsack 1:\n capacity: +9\n"
    + "".join(
        f" item {index + 1}:\n  weight: +{WEIGHTS[index]}\n  profit: +{PROFITS[index]}\n"
        for index in range(4)
    ),
    "mps": """\
NAME          SMALL
OBJSENSE
    MAX
ROWS
 N  profit
 L  room
COLUMNS
    a         profit    10             room      4
    b         profit    7.5            room      3
    c         profit    12             room      6
    d         profit    3              room      1
RHS
    RHS       room      9
BOUNDS
 BV BND       a
 BV BND       b
 BV BND       c
 BV BND       d
ENDATA
""",
    "lp": """\
\\ A comment
Maximize
 profit: 10 a + 7.5 b + 12 c + 3 d
Subject To
 room: 4 a + 3 b + 6 c + d <= 9
Binaries
 a b c d
End
""",
}


def numbers(problem):
    """All that determines a linear problem's answer, in plain lists."""
    program = undecided_program(problem)
    units = np.vstack([np.zeros(program.n), np.eye(program.n)])
    return {
        "sense": program.sense,
        "objective": program.objective(units).tolist(),
        "matrix": program.matrix.toarray().tolist(),
        **{
            part: getattr(program, part).tolist()
            for part in ("row_lower", "row_upper", "lower", "upper", "integer")
        },
    }


EXPECTED = {
    "sense": "max",
    "objective": [0, *PROFITS],
    "matrix": [WEIGHTS],
    "row_lower": [-np.inf],
    "row_upper": [CAPACITY],
    "lower": [0] * 4,
    "upper": [1] * 4,
    "integer": [True] * 4,
}
