import gzip
import re
import warnings

import numpy as np
import pytest
from scipy import sparse, stats

from frpexp.core.errors import InputError, InputWarning
from frpexp.formats import read_problem, read_problems
from frpexp.models import build_program
from tests.formats.samples import EXPECTED, SAMPLES, numbers

KNAPSACKS = [name for name in SAMPLES if name not in ("yaml", "json", "mps", "lp")]
FORMS = {
    "clean": lambda text: text,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with CRLF": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "CR": lambda text: text.replace("\n", "\r"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "empty rows": lambda text: "\n" + text.replace("\n", "  \n\n"),
    "no last line end": str.rstrip,
    "capitals": str.upper,
    "small letters": str.lower,
    "exponents": lambda text: text.replace("7.5", "75e-1"),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", SAMPLES)
def test_every_format_in_every_form_gives_the_same_problem(saved, kind, form):
    assert numbers(read_problems(saved(FORMS[form](SAMPLES[kind])))[0]) == EXPECTED


@pytest.mark.parametrize("kind", [*KNAPSACKS, "mps", "lp"])
@pytest.mark.filterwarnings("ignore:.*is left out")
def test_a_title_in_a_code_page_is_passed_over(saved, kind):
    with pytest.warns(InputWarning, match="Windows-1252"):
        problems = read_problems(saved(f"Données de 2024\n\n{SAMPLES[kind]}".encode("cp1252")))
    assert numbers(problems[0]) == EXPECTED


@pytest.mark.parametrize("kind", [*KNAPSACKS, "mps"])
def test_decimal_commas(saved, kind):
    text = re.sub(r"(?<=\d)\.(?=\d)", ",", SAMPLES[kind].replace(",1", ";1") if "csv" not in kind else "")
    text = text or SAMPLES[kind].replace(",", ";").replace(".", ",")
    assert numbers(read_problems(saved(text))[0]) == EXPECTED


@pytest.mark.parametrize("kind", ["mknap1", "pisinger", "chance", "jooken", "mobkp"])
@pytest.mark.parametrize(("delimiter", "mark"), [(";", ","), (",", "."), (", ", "."), ("\t", ",")])
def test_numbers_saved_from_a_spreadsheet(saved, kind, delimiter, mark):
    rows = [line.replace(".", mark).split() for line in SAMPLES[kind].splitlines()]
    text = "".join(delimiter.join(row + [""] * (4 - len(row))) + "\n" for row in rows)
    assert numbers(read_problems(saved(text))[0]) == EXPECTED


def test_a_title_may_begin_as_an_lp_file_does(saved):
    assert numbers(read_problem(saved("Maximum profit\n" + SAMPLES["pisinger"]))) == EXPECTED


def test_line_breaks_mean_nothing_in_mknap1(saved):
    words = SAMPLES["mknap1"].split()
    for width in range(1, len(words) + 1):
        text = "\n".join(" ".join(words[start : start + width]) for start in range(0, len(words), width))
        assert numbers(read_problems(saved(text))[0]) == EXPECTED


def test_keywords_as_people_type_them(saved):
    text = SAMPLES["yaml"].replace("max", "Maximize").replace('"<="', "≤").replace("rhs: 9", "RHS: 9e0")
    assert numbers(read_problem(saved(text))) == EXPECTED
    assert numbers(read_problem(saved(SAMPLES["lp"].replace("<=", "≤")))) == EXPECTED


def test_stated_optima_and_names(saved):
    def stated(kind):
        return [(each.name, each.best_known) for each in read_problems(saved(SAMPLES[kind], "set.txt"))]

    assert stated("mknap1") == [("set-0", 20.5), ("set-1", None)]
    assert stated("mknap2") == [("FIRST", 20.5), ("SECOND", 6)]
    assert stated("pisinger") == [("set", 20.5)]
    assert stated("pisinger csv") == [("first", 20.5), ("second", 5)]


def test_a_file_of_many_needs_an_index(saved):
    path = saved(SAMPLES["mknap1"])
    assert numbers(read_problem(path, 1))["matrix"] == [[1, 2], [3, 4]]
    for index, cause in (
        (None, "has 2 problems; choose one with --index"),
        (2, "no problem 2"),
        (-1, "no problem"),
    ):
        with pytest.raises(InputError, match=cause):
            read_problem(path, index)


@pytest.mark.parametrize("kind", [kind for kind in SAMPLES if kind != "yaml"])
def test_no_cut_between_lines_gives_another_problem_in_silence(saved, kind):
    lines = SAMPLES[kind].splitlines(keepends=True)
    for count in range(len(lines)):
        path = saved("".join(lines[:count]))
        with warnings.catch_warnings(action="error"):
            try:
                outcome = [numbers(problem) for problem in read_problems(path)][0]  # noqa: RUF015
            except (InputError, InputWarning) as error:
                outcome = str(error)
        assert outcome == EXPECTED or (
            path.name in outcome and re.search("truncated|empty|header says", outcome)
        )


MPS, LP = SAMPLES["mps"], SAMPLES["lp"]
REFUSED = {
    "line 1: the number of items is 1000000000, above the limit": "1000000000 50\n1 2\n3 4\n",
    "truncated in the weights": "1\n2 9000000 0\n1 2\n3 4\n",
    "the number of items is 1000000000": SAMPLES["zitzler"].replace("4 items", "1000000000 items"),
    "variables.count: expected a whole number in": SAMPLES["yaml"].replace("count: 4", "count: 1e9"),
    "line 3: expected a finite number, got 'nan'": SAMPLES["pisinger"].replace("7.5", "nan"),
    "line 12: expected a number, got '7.5x'": "\n" + SAMPLES["mknap2"].replace("7.5", "7.5x"),
    "line 3: expected `profit weight`, found 3": SAMPLES["pisinger"].replace("7.5 3", "7.5 3 1"),
    "line 5: 2 more numbers follow the 3 items": "3 9\n10 4\n7.5 3\n12 6\n3 1\n",
    "line 6: the optimal vector does not fit": SAMPLES["pisinger"].replace("1 1 0 1", "1 1 1 1"),
    "line 4: the variance is negative": SAMPLES["chance"].replace("6 0", "6 -1"),
    "line 9: expected `weight: NUMBER`": SAMPLES["zitzler"].replace("weight: +3", "height: +3"),
    "variable d is semi-integer": MPS.replace(" BV BND       d", " SI BND       d         5"),
    "variable e is semi-continuous": LP.replace("Binaries", "Bounds\n e <= 4\nSemi-continuous\n e\nBinaries"),
    r"line 19: a quadratic objective \(QUADOBJ\)": MPS.replace("ENDATA", "QUADOBJ\n a a 1\nENDATA"),
    "a quadratic objective is not": LP.replace("3 d", "3 d + [ a^2 ]/2"),
    "line 9: .* is not a whole line": MPS.replace("room      3", "room"),
    "line 3: OBJSENSE is MAX or MIN": MPS.replace("MAX", "MOST"),
    "constant on the left-hand side": LP.replace("+ d <=", "+ d + 2 <="),
    "line 3: '7,5' has a comma": LP.replace("7.5", "7,5"),
    "not lp_solve's": "max: 3x + 2y;\nc1: x + y <= 4;\n",
    "this is an experiment": "instances: {a: {}}\nmethods: {exact: {}}\n",
    "did you mean 'variables'": "varaibles: {count: 1}\n",
    "not a known format": "Dear colleague,\nhere it is.\n",
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals_name_the_file_the_place_and_the_cause(saved, cause):
    with pytest.raises(InputError, match=f"mes données .*{cause}"):
        list(read_problems(saved(REFUSED[cause])))


@pytest.mark.parametrize("start", ["OBJSENSE MAXIMIZE\n", "OBJSENSE\nMAX\n", "*SENSE:Maximize\n"])
def test_every_way_that_mps_says_maximise(saved, start):
    assert numbers(read_problem(saved(MPS.replace("OBJSENSE\n    MAX\n", start)))) == EXPECTED


def test_fixed_mps_may_have_spaces_in_names(saved):
    problem = read_problem(
        saved(MPS.replace("room", "ro m").replace("    a  ", "    a 1").replace("   a\n", "   a 1\n"))
    )
    assert (problem.variables.names[0], numbers(problem)) == ("a_1", EXPECTED)


def test_a_range_becomes_two_rows_and_the_constant_is_kept(saved):
    text = MPS.replace("BOUNDS", "    RHS       profit    -100\nRANGES\n    RNG       room      2\nBOUNDS")
    read = numbers(read_problem(saved(text)))
    assert (read["row_lower"], read["row_upper"], read["objective"][0]) == ([7, -np.inf], [np.inf, 9], 100)


def test_a_sparse_file_stays_sparse(saved):
    n = 20_000  # Dense, its matrix would take 3.2 GB and pass the limit on dense numbers.
    rows = "".join(f" c{j}: x{j} + x{(j + 1) % n} <= 1\n" for j in range(n))
    program = build_program(read_problem(saved(f"Maximize\n obj: x0\nSubject To\n{rows}End\n")))
    assert sparse.issparse(program.matrix)
    assert (program.matrix.shape, program.matrix.nnz) == ((n, n), 2 * n)


@pytest.mark.parametrize("rho", [-1, 1.5, 4.3589, 9.9499])
@pytest.mark.filterwarnings("ignore:.*rho = 9.9499 is held as 5")
def test_a_chance_knapsack_is_its_formula(saved, rho):
    problem = read_problem(saved(f"3 20 {rho}\n5 4 9\n6 7 16\n2 1 11\n"))
    (cone,) = build_program(problem).cones
    assert cone.excess(np.array([1.0, 1, 0])) == pytest.approx(11 + rho * 5 - 20, abs=1e-7)
    assert problem.constraints[0].confidence == pytest.approx(stats.norm.cdf(min(rho, 5)))


def test_one_item_short_is_read_with_a_warning_and_two_are_not(saved):
    with pytest.warns(InputWarning, match="says 5 items, but 4 are listed"):
        assert read_problem(saved(SAMPLES["chance"].replace("4 9", "5 9"))).n == 4
    with pytest.raises(InputError, match="truncated"):
        read_problem(saved(SAMPLES["chance"].replace("4 9", "6 9")))
