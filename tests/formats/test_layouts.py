"""Files of numbers alone are told apart by their content, and never in silence where two readings fit."""

import csv
import json

import numpy as np
import pytest

from frpexp import solve
from frpexp.cli import main
from frpexp.core.errors import InputError, InputWarning
from frpexp.formats import read_problem, read_problems, referenced_files
from frpexp.formats.best_known import read_best_known
from frpexp.formats.mobkp import published_front
from tests.formats.samples import EXPECTED, SAMPLES, numbers
from tests.formats.test_public_files import optimum

pytestmark = pytest.mark.filterwarnings("error::frpexp.core.errors.InputWarning")

COVERING = "3 4\n2 3 1.5 4\n2\n1 2\n3\n2 3 3\n1\n4\n"
SQUARE = "2 2\n10 7\n5 4\n2 3\n6 8\n17\n"
"""With n = m, even the line breaks fit both orders of a multidimensional knapsack."""


def test_set_covering(saved):
    read = numbers(read_problem(saved(COVERING)))
    assert (read["sense"], read["objective"]) == ("min", [0, 2, 3, 1.5, 4])
    assert read["matrix"] == [[1, 1, 0, 0], [0, 1, 1, 0], [0, 0, 0, 1]]
    assert (read["row_lower"], read["upper"]) == ([1] * 3, [1] * 4)


def test_a_knapsack_that_can_be_read_two_ways_says_which_was_taken(saved):
    with pytest.warns(InputWarning, match=r"line 1: read as mknap2 \(m n, .* also fits .*capacities-last"):
        assert numbers(read_problem(saved(SQUARE)))["row_upper"] == [5, 4]
    assert numbers(read_problem(saved(SQUARE), format="mknap2"))["row_upper"] == [5, 4]
    assert numbers(read_problem(saved(SQUARE), format="Capacities_Last"))["row_upper"] == [6, 8]


def test_titles_that_put_the_weight_first_get_a_warning(saved):
    with pytest.warns(InputWarning, match="line 1: the title puts the weight first"):
        assert numbers(read_problem(saved("weight, profit\n" + SAMPLES["pisinger"]))) == EXPECTED


def test_two_kinds_of_problem_that_both_fit_need_a_format(saved, capsys):
    path = saved("2 2\n3 1\n1 1\n1 1\n")
    with pytest.raises(InputError, match=r"fit pisinger .* and set-covering .* choose one with --format"):
        read_problem(path)
    for name, best in (("pisinger", 4), ("set-covering", 3)):
        assert main(["solve", str(path), "--format", name, "--param", "backend=highs", "--json"]) == 0
        assert json.loads(capsys.readouterr().out)["objective"] == best


@pytest.mark.parametrize(
    ("kind", "name"),
    [("yaml", "problem"), ("one of mknap1", "mknap1"), ("one of mknap2", "mknap2")]
    + [(name, name) for name in ("mknap1", "mknap2", "pisinger", "chance", "jooken", "mobkp", "mps", "lp")]
    + [("pisinger csv", "pisinger-csv"), ("zitzler", "zitzler-thiele")],
)
def test_every_format_can_be_named(saved, kind, name):
    assert numbers(read_problems(saved(SAMPLES[kind]), format=name)[0]) == EXPECTED


@pytest.mark.parametrize(
    ("text", "name", "cause"),
    [
        (SAMPLES["jooken"], "joken", "no format 'joken'; did you mean 'jooken'"),
        (SAMPLES["pisinger"], "jooken", "line 1: expected `n`, found 2"),
        (SAMPLES["lp"], "mobkp", "no line has any"),
        (SAMPLES["jooken"].replace("2 12", "5 12"), None, "line 4: expected the item with id 2"),
        (SAMPLES["jooken"].removesuffix("9\n"), None, "line 5: truncated in the capacity"),
        (SAMPLES["mobkp"].replace("3 7.5", "3 7 5"), None, "line 4: expected `a weight and 1 profits`"),
        (COVERING.replace("2 3 3", "2 3 5") + "1\n", None, "line 6: a column that covers row 2 must be"),
    ],
)
def test_refusals_are_those_of_the_format_that_the_file_resembles(saved, text, name, cause):
    with pytest.raises(InputError, match=cause):
        read_problem(saved(text), format=name)


def test_a_jooken_file_called_test_is_named_after_its_folder(tmp_path):
    (tmp_path / "n_4_c_9").mkdir()
    (path := tmp_path / "n_4_c_9/test.in").write_text(SAMPLES["jooken"])
    assert read_problem(path).name == "n_4_c_9"


def test_the_jooken_files_have_the_sizes_in_their_names_and_their_published_values(data):
    table = read_best_known(data / "jooken/optima.csv")
    with (data / "jooken/optima.csv").open(newline="") as stream:
        published = list(csv.DictReader(stream))
    assert len(published) == 24
    for row in published:
        problem = read_problem(path := data / "jooken" / row["file"])
        assert problem.name.startswith(f"n_{problem.n}_c_{problem.constraints[0].rhs[0]:.0f}_")
        assert table.value(path, 0, problem.name) == float(row["value"])
    assert optimum(read_problem(data / "jooken" / published[0]["file"])) == float(published[0]["value"])


@pytest.mark.parametrize("name", ["random_2D_100_1.in", "random_3D_20_1.in", "random_3D_50_1.in"])
def test_mobkp_reaches_the_ends_of_its_published_front(data, name):
    problem, front = read_problem(data / "mobkp" / name), published_front(data / "mobkp" / name)
    ends = [optimum(problem, criterion=index) for index in range(len(problem.objectives))]
    assert np.allclose(ends, front.max(axis=0))


def test_scp41_has_its_published_optimum(data):
    assert optimum(read_problem(data / "covering/scp41.txt")) == pytest.approx(429)


PORTFOLIO = "2\n.1 .2\n.3 .4\n1 1 1\n1 2 -.25\n2 2 1\n"
"""Its covariance is [[0.04, −0.02], [−0.02, 0.16]], so the least variance is 0.025, at ¾ and ¼."""


def test_an_or_library_portfolio(saved):
    problem = read_problem(saved(PORTFOLIO))
    least = solve(problem)
    assert (least.status, least.objective) == ("optimal", pytest.approx(0.025))
    assert solve(problem, changes={"objectives.0.target": 0.2}).objective == pytest.approx(0.04)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("1 2 -.25\n", "", "no line gives the correlation of assets 1 and 2"),
        ("-.25", "-1.25", "line 5: a correlation is from −1 to 1"),
        ("1 2 ", "1 3 ", "line 5: an asset must be a whole number from 1 to 2"),
        ("2 2 1", "2 1 .5", "line 6: assets 2 and 1 have a second correlation"),
        (".4", "-.4", "line 3: the std is negative"),
    ],
)
def test_a_damaged_portfolio_is_refused(saved, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_problem(saved(PORTFOLIO.replace(old, new)))


def test_a_frangioni_gentile_portfolio_takes_its_four_files(saved):
    path = saved("3\n0.1 0\n0.3 0\n0.2 0\n", "p.txt")
    with pytest.raises(InputError, match=r"\.rho, \.bds, \.mat files must lie beside it"):
        read_problem(path)
    parts = {"p.rho": "0.15\n", "p.bds": "0.4 0.6\n" * 3, "p.mat": "3\n1 0 0\n0 2 0\n0 0 3\n"}
    files = [saved(text, name) for name, text in parts.items()]
    assert referenced_files(path) == files
    # Only two assets fit between the bounds. The first would take ⅔, and may take 0.6.
    assert solve(path).objective == pytest.approx(0.6**2 + 2 * 0.4**2, rel=1e-5)
    saved("0.4 0.6\n", "p.bds")
    with pytest.raises(InputError, match=r"p\.bds: line 1: truncated in the bounds"):
        read_problem(path)


def test_port1_has_its_published_frontier(data):
    problem = read_problem(data / "portfolio/port1.txt")
    frontier = np.loadtxt(data / "portfolio/portef1.txt")
    for mean, variance in frontier[100::600]:
        found = solve(problem, changes={"objectives.0.target": mean})
        assert found.objective == pytest.approx(variance, rel=1e-5)
    assert solve(problem).objective == pytest.approx(frontier[-1, 1], rel=1e-5)


def test_pard200_is_relaxed_to_less_than_its_published_optimum(data):
    problem = read_problem(data / "portfolio/pard200_a.txt")
    assert (problem.n, problem.m, problem.objectives[0].target) == (400, 401, 0.00516375)
    assert problem.objectives[0].coefficients.covariance[:2, :2].tolist() == [[3198, 6], [6, 2120]]
    assert 0 < solve(problem, "relaxation").bound < 185.9805
