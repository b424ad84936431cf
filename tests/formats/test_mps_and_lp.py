"""The MPS and LP readers use every line as the formats define it, or name it in a warning or a refusal."""

import csv
import math
import os
import random
import re
import warnings
from pathlib import Path

import numpy as np
import pytest

import frpexp
from frpexp.core.errors import InputError, InputWarning
from frpexp.formats import read_problem
from tests.formats.samples import EXPECTED, SAMPLES, numbers

CASES = Path(__file__).parents[1] / "cases" / "problems"
ROUNDS = 3000 if os.environ.get("FRPEXP_LONG") else 150
MPS, LP = SAMPLES["mps"], SAMPLES["lp"]
INF = math.inf


def outcome(path):
    """The problem or None, and the text of the warnings or the refusal."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            return read_problem(path), "\n".join(str(warning.message) for warning in caught)
        except InputError as error:
            return None, str(error)


SAID = {
    "column-called-name.mps": None,
    "objsens.mps": None,
    "two-rhs-sets.mps": "line 11: only the first RHS set, 'R1', is read",
    "binary-then-fixed.mps": None,
    "set-named-as-a-row.mps": None,
    "brackets-in-names.lp": None,
    "binary-with-bounds.lp": "line 6: 'a' is binary",
    "ranges-before-rhs.mps": None,
    "misspelt-column.mps": "line 10: 'alpah' is in no row .* did you mean 'alpha'",
    "unknown-section.lp": None,
    "parentheses.lp": "line 4: .*unmatched parenthesis",
    "capacities-last.txt": r"line 1: read as capacities-last \(n m,",
}


@pytest.mark.parametrize("name", SAID)
def test_the_cases_have_their_true_optima_or_name_the_line(name):
    with (CASES / "answers.csv").open(newline="") as stream:
        (row,) = (row for row in csv.DictReader(stream) if row["file"] == name)
    problem, said = outcome(CASES / name)
    assert re.search(SAID[name] or "^$", said)
    if name in ("misspelt-column.mps", "parentheses.lp"):
        assert row["must"] == "prove or say"
    else:
        result = frpexp.solve(problem, parameters={"backend": "highs"})
        assert (result.status, result.objective) == ("optimal", float(row["value"]))


def described(problem):
    """A linear problem by its names, so that the order of rows and columns does not matter."""
    read, names = numbers(problem), problem.variables.names
    costs = problem.objectives[0].coefficients.center
    columns = dict(
        zip(names, zip(costs, read["lower"], read["upper"], read["integer"], strict=True), strict=True)
    )
    rows = zip(read["matrix"], read["row_lower"], read["row_upper"], strict=True)
    sides = [side for row, *limits in rows for side in one_sided(dict(zip(names, row, strict=True)), *limits)]
    return read["sense"], read["objective"][0], columns, sorted(sides)


def one_sided(row, lower, upper):
    terms = sorted((name, value) for name, value in row.items() if value)
    return [(terms, sense, limit) for sense, limit in ((">=", lower), ("<=", upper)) if abs(limit) < 1e20]


def described_by_scip(path):
    from pyscipopt import Model

    model = Model()
    model.hideOutput()
    model.setParam("numerics/epsilon", 1e-20)  # SCIP drops smaller coefficients, and gas11 has some.
    model.readProblem(str(path))

    def unlimited(value):
        return value if abs(value) < 1e20 else math.copysign(INF, value)

    columns = {
        x.name: (
            x.getObj(),
            unlimited(x.getLbOriginal()),
            unlimited(x.getUbOriginal()),
            x.vtype() != "CONTINUOUS",
        )
        for x in model.getVars()
    }
    rows = [(model.getValsLinear(row), model.getLhs(row), model.getRhs(row)) for row in model.getConss()]
    sides = sorted(side for row in rows for side in one_sided(*row))
    return model.getObjectiveSense()[:3], model.getObjoffset(), columns, sides


def test_every_public_file_is_read_as_scip_reads_it(data, saved):
    paths = [path for path in (data / "miplib").iterdir() if path.suffix != ".csv"]
    paths.remove(data / "miplib/semi-integer.mps")
    assert len(paths) == 16
    for path in paths:
        problem, said = outcome(path)
        assert (path.name, said) == (path.name, "")
        if path.name == "maximization.mps":  # SCIP insists on a section RHS, which this file lacks.
            path = saved(path.read_text().replace("BOUNDS", "RHS\nBOUNDS"), path.name)
        assert described(problem) == described_by_scip(path), path.name


def random_model(rng):
    """Columns (cost, lower, upper, integer) and rows (terms, lower, upper), with awkward names and sizes."""

    def value():
        return rng.choice([-1, 1]) * rng.choice([1, 2.5, 17, 1e-13, 3e-30, 1e12])

    names = rng.sample(
        ["x", "name", "RHS", "y[1,2]", "z(a_b)", "free", "rows", "e1", "été", "w.1#", "ENDATA"], 4
    )
    bounds = [(0, INF), (-INF, INF), (-INF, -2), (-3, 4), (2, 2), (1, INF), (0, 1), (-INF, 5)]
    columns = {name: (value(), *rng.choice(bounds), rng.random() < 0.5) for name in names}
    limits = [(-INF, 4), (-2.5, INF), (3, 3), (-1, 6), (0, 0), (-INF, 1e-20)]
    rows = [
        ({name: value() for name in rng.sample(names, rng.randint(1, 4))}, *rng.choice(limits))
        for _ in range(rng.randint(1, 4))
    ]
    return rng.choice(["max", "min"]), rng.choice([0, 7.5, -2]), columns, rows


def as_mps(model, rng):
    sense, constant, columns, rows = model
    indent = rng.choice(["", " ", "\t"])
    titles = rng.sample(["RHS", "r", "BOUNDS", "name", "$c", "7"], len(rows))
    parts = {"ROWS": ["N cost"], "COLUMNS": [], "RHS": [f"RHS cost {-constant}"], "RANGES": [], "BOUNDS": []}
    for title, (_, lower, upper) in zip(titles, rows, strict=True):
        kind = "L" if lower == -INF else "G" if upper == INF else "E" if lower == upper else rng.choice("LGE")
        from_above = kind == "L" or (kind == "E" and rng.random() < 0.5)
        parts["ROWS"].append(f"{kind} {title}")
        parts["RHS"].append(f"{rng.choice(['RHS ', ''])}{title} {upper if from_above else lower}")
        if 0 < upper - lower < INF:
            parts["RANGES"].append(f"R {title} {lower - upper if from_above else upper - lower}")
    for name, (cost, lower, upper, integer) in columns.items():
        entries = [
            f"{title} {row[0][name]}" for title, row in zip(titles, rows, strict=True) if name in row[0]
        ]
        entries, step = [f"cost {cost}", *entries], rng.choice([1, 2])
        lines = [f"{name} {' '.join(entries[at : at + step])}" for at in range(0, len(entries), step)]
        parts["COLUMNS"] += ["M 'MARKER' 'INTORG'", *lines, "M 'MARKER' 'INTEND'"] if integer else lines
        stated = [f"MI B {name}" if lower == -INF else f"LO B {name} {lower}"]
        stated.append(f"PL B {name}" if upper == INF else f"UP B {name} {upper}")
        parts["BOUNDS"] += [f"FX B {name} {lower}"] if lower == upper else rng.sample(stated, 2)
    sections = ["\n".join([title, *(indent + line for line in lines)]) for title, lines in parts.items()]
    sections.append(rng.choice(["OBJSENSE ", "OBJSENSE\n ", "OBJSENS\n"]) + sense.upper())
    return "\n".join(["NAME test", *rng.sample(sections, len(sections)), "ENDATA\n"])


def as_lp(model, rng):
    sense, constant, columns, rows = model

    def total(terms):
        gap = rng.choice([" ", "\n  "])
        return gap.join(
            f"{'-' if value < 0 else '+'}{rng.choice(['', ' '])}{abs(value)} {name}"
            for name, value in terms.items()
        )

    def limited(text, lower, upper):
        if lower == upper:
            return f"{text} = {upper}"
        if upper == INF:
            return f"{text} {rng.choice(['>=', '=>', '>'])} {lower}"
        return rng.choice([f"{lower} <= {text} <= {upper}", f"{upper} >= {text} >= {lower}"])

    objective = total({name: column[0] for name, column in columns.items()})
    lines = [rng.choice([sense, f"{sense}imize".title()]), f" cost: {objective} {constant:+}"]
    lines.append(rng.choice(["Subject To", "st", "S.T.", "such that"]))
    lines += [f" {rng.choice(['', 'st: ', 'r[1]:'])}{limited(total(row), *limits)}" for row, *limits in rows]
    bounds = ["Bounds", *(f" {limited(name, *column[1:3])}" for name, column in columns.items())]
    integers = [rng.choice(["Generals", "GEN", "Integers"]), *(name for name in columns if columns[name][3])]
    return "\n".join(
        [*lines, *(line for part in rng.sample([bounds, integers], 2) for line in part), "End\n"]
    )


@pytest.mark.parametrize("write", [as_mps, as_lp])
def test_a_random_model_in_a_random_style_is_read_exactly(saved, write):
    rng = random.Random(1)
    for _ in range(ROUNDS):
        model = sense, constant, columns, rows = random_model(rng)
        text = write(model, rng)
        problem, said = outcome(saved(text))
        assert not said, text
        sides = sorted(side for row in rows for side in one_sided(*row))
        assert described(problem) == (sense, constant, columns, sides), text


@pytest.mark.parametrize("write", [as_mps, as_lp])
def test_no_number_is_passed_over_in_silence(saved, write):
    """A line with a new number is put in anywhere. It must change the problem, or be named."""
    rng, fates = random.Random(2), set()
    for _ in range(2 * ROUNDS):
        lines = write(random_model(rng), rng).splitlines()
        before = described(read_problem(saved("\n".join(lines))))
        line = rng.choice([line for line in lines if re.search(r"\s[-+]?\d\S*$", line)])
        words = [*line.split()[:-1], "0.4375"]
        if rng.random() < 0.5:
            words[rng.randrange(len(words) - 1)] = rng.choice(["other", "UP", "(x", "x"])
        lines.insert(rng.randrange(len(lines) + 1), " " + " ".join(words))
        problem, said = outcome(saved("\n".join(lines)))
        assert re.search(r"line \d", said) or described(problem) != before, "\n".join(lines)
        fates.add("refused" if problem is None else "warned" if said else "used")
    assert fates == {"refused", "warned", "used"}


def bounded(lines):
    return MPS.replace(" BV BND       a\n", "".join(f" {line}\n" for line in lines.split(";")))


@pytest.mark.parametrize(
    ("lines", "expected", "warning"),
    [
        ("UP BND a -2", (-INF, -2, False), "line 15: a negative upper bound"),
        ("UP BND a -2;LO BND a -5", (-5, -2, False), "^$"),
        ("MI BND a;UP BND a 1D1", (-INF, 10, False), "^$"),
        ("FR a;UP a 3", (-INF, 3, False), "^$"),
        ("LI BND a 2;UI BND a 1e30", (2, INF, True), "^$"),
        ("BV a 1", (0, 1, True), "^$"),
        ("BV BND a 1. $ a comment", (0, 1, True), "^$"),
        ("BV BND a;UP BND a 5", (0, 1, True), "line 16: 'a' is binary"),
        ("UP BND a 5;UP BND a 3", (0, 3, False), "line 16: the upper bound 3 replaces the earlier 5"),
        ("UP BND a 5;LO B2 a 1;FX B2 a 2", (0, 5, False), r"line 16: only the first .*likewise line 17\)"),
        ("MI BND a 5", (-INF, INF, False), "line 15: a bound of type MI takes no value"),
    ],
)
def test_bounds_in_mps(saved, lines, expected, warning):
    problem, said = outcome(saved(bounded(lines)))
    assert described(problem)[2]["a"][1:] == expected
    assert re.search(warning, said)


def test_a_marked_column_is_binary_only_without_bounds(saved):
    text = MPS.replace("COLUMNS\n", "COLUMNS\n M 'MARKER' 'INTORG'\n").split("BOUNDS")[0]
    assert numbers(read_problem(saved(text + "BOUNDS\n LO B b 0\nENDATA\n")))["upper"] == [1, INF, 1, 1]


UNCHANGED = {
    "line 1: 'My model' is in no section": "My model\n" + MPS,
    "line 20: 'RHS room 3' is in no section": MPS + " RHS room 3\n",
    "line 6: the N row 'cost' is not the objective": MPS.replace(" L ", " N cost\n L "),
    "line 7: the N row 'cost' is not": MPS.replace("ROWS", "OBJNAME\n profit\nROWS\n N cost"),
    "line 15: a row of type N has no range": MPS.replace("BOUNDS", "RANGES\n R profit 2\nBOUNDS"),
    "line 1: 'My model' stands before the objective": "My model\n" + LP,
    "line 7: 'a' is binary": LP.replace("Binaries", "Bounds\n a free\nBinaries"),
    "^$": MPS.replace(" L  room", "LAZYCONS\n L room"),
    "^()$": "max obj: 10a+7.5 * b+12c+4d-d st room: 4a+3b+6c+d<9 bin a b c d gen semi end",
}


@pytest.mark.parametrize("warning", UNCHANGED)
def test_what_does_not_change_the_problem(saved, warning):
    problem, said = outcome(saved(UNCHANGED[warning]))
    assert re.search(warning, said)
    assert numbers(problem) == EXPECTED


DOUBTFUL = {
    "line 3: 'd/2' is read as the name of one variable": LP.replace("3 d", "3 d/2"),
    "line 3: '3e1' is read as a constant": LP.replace("3 d", "3 d + 3e1 + e1"),
    "line 8: 'Intgers' is in no row": LP.replace("End", "Intgers\nEnd"),
    "line 6: 'Bounds:' has a colon": LP.replace("Binaries", "Bounds:\n a >= -1\nBinaries"),
}
REFUSED = {
    "line 9: the row 'roon' is not declared": MPS.replace("room      3", "roon      3"),
    "line 9: 'b' has two entries in 'profit'": MPS.replace("room      3", "profit    3"),
    "line 10: the column 'a' was begun earlier": MPS.replace("    c  ", "    a  "),
    "line 9: '1e-400' is too small": MPS.replace("7.5", "1e-400"),
    "line 9: '1e15' is too large": MPS.replace("7.5", "1e15"),
    "line 12: 'RSH' is no section": MPS.replace("RHS\n", "RSH\n"),
    "line 13: the row 'room' has two entries in RHS": MPS.replace("room      9", "room 9 room 8"),
    "line 15: 'XX' is not a type of bound": bounded("XX BND a 1"),
    "line 16: 'a' has no value between its bounds 3 and 2": bounded("LO BND a 3;UP BND a 2"),
    "line 4: 'MIN' is a second value of OBJSENSE": MPS.replace("ROWS", "OBJSENSE MIN\nROWS"),
    r"line 8: a special ordered set \(SOSORG": MPS.replace("COLUMNS", "COLUMNS\n S 'MARKER' 'SOSORG'"),
    "line 5: found 'd' after '9', but expected the end": LP.replace("+ d <= 9", "<= 9 d"),
    "line 5: found 'd' .* variables belong on the left": LP.replace("+ d <= 9", "<= d"),
    "line 3: found 'c' after 'b'": LP.replace("+ 12 c", "c"),
    "line 5: an indicator constraint": LP.replace("room:", "room: a = 1 ->"),
    "line 5: a quadratic constraint": LP.replace("+ d", "+ [ d * a ]"),
    "line 9: a special ordered set": LP.replace("End", "SOS\n s: S1:: a:1 b:2\nEnd"),
    "line 2: several objectives": LP.replace("Maximize", "Maximize multi-objectives"),
    "line 9: 'Bounds' follows End": LP + "Bounds\n a <= 0\nEnd\n",
    "line 5: the two comparisons of a range": LP.replace("room:", "room: 2 >="),
    "line 7: found 'a' .* a bound has no coefficient": LP.replace("Binaries", "Bounds\n 2 a <= 1\nBinaries"),
    "line 8: 'bin' is both a variable and a keyword": LP.replace(" d\nEnd", "\nbin\nEnd").replace(
        " d", " bin"
    ),
    "line 2: the objective must come before": "Subject To\n c: a <= 0\n" + LP,
    "line 3: expected a finite number": LP.replace("3 d", "nan"),
}


@pytest.mark.parametrize("cause", DOUBTFUL)
def test_what_the_format_allows_but_is_probably_a_slip_gets_a_warning(saved, cause):
    with pytest.warns(InputWarning, match=cause):
        read_problem(saved(DOUBTFUL[cause]))


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals_name_the_line_and_the_cause(saved, cause):
    with pytest.raises(InputError, match=cause):
        read_problem(saved(REFUSED[cause]))


@pytest.mark.parametrize("suffix", [".mps", ".lp"])
@pytest.mark.parametrize("writer", ["highs", "scip", "pulp"])
def test_what_other_programs_write(tmp_path, writer, suffix):
    import highspy
    import pulp
    from pyscipopt import Model

    model = pulp.LpProblem("mix", pulp.LpMaximize)
    a, b = model.add_variable("a", -2, 4, "Integer"), model.add_variable("b", None, None)
    c, d = model.add_variable("c", cat="Binary"), model.add_variable("d", 0, None, "Integer")
    model += 3 * a - 2.5 * b + c + d
    for row in (a + b <= 5.5, b - 1e-3 * c >= -1, a + d == 3):
        model += row
    expected, path = frpexp.from_pulp(model), str(tmp_path / f"written{suffix}")
    frpexp.write_problem(expected, source := str(tmp_path / "source.mps"))
    if writer == "pulp":
        (model.writeMPS if suffix == ".mps" else model.writeLP)(path)
    elif writer == "scip":
        scip = Model()
        scip.hideOutput()
        scip.readProblem(source)
        scip.writeProblem(path, verbose=False)
    else:
        highs = highspy.Highs()
        highs.silent()
        highs.readModel(source)
        highs.writeModel(path)
    problem, said = outcome(path)
    assert not said
    assert described(problem) == described(expected)
    assert np.count_nonzero(problem.variables.integer) == 3
