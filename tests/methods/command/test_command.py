import json
import shutil
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import psutil
import pulp
import pytest

from frpexp.core.errors import InputError
from frpexp.problem import Problem
from frpexp.solving import solve

# Of its 16 points, [1, 1, 0, 1] is the best, with 120.
KNAPSACK = Problem(
    variables={"type": "binary", "names": ["a", "b", "c", "d"]},
    objectives=[{"sense": "max", "coefficients": [10, 7, 12, 3], "constant": 100}],
    constraints=[{"coefficients": [4, 3, 6, 1], "rhs": 9}],
    best_known=120,
)
PRELUDE = """\
import json, os, signal, subprocess, sys, time
def write(text):
    with open(sys.argv[2], "a") as file:
        file.write(text)
"""
needs_glpsol = pytest.mark.skipif(not shutil.which("glpsol"), reason="glpsol is not installed")


def script(code, *words):
    return ["{python}", "-S", "-c", PRELUDE + textwrap.dedent(code), "{instance}", "{solution}", *words]


def run(code, *words, problem=KNAPSACK, format="json", **options):
    return solve(problem, "command", parameters={"argv": script(code, *words), "format": format}, **options)


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize(
    ("text", "status", "objective", "bound"),
    [
        ("1 1 0 1", "feasible", 120, None),
        ("[1, 0, 0, 1]", "feasible", 113, None),
        ("# comment\na 1\nd = 1\n", "feasible", 113, None),
        ('{\n "x": {"c": 1},\n "bound": 125, "objective": 999\n}\n', "feasible", 112, 125),
        ('{"x": [1, 0, 0, 0]}\n{"x": [1, 1, 0, 1], "status": "Optimal"}', "optimal", 120, 120),
        ('{"x": [1, 1, 1, 1], "status": "optimal"}', "invalid", None, None),
        ('{"status": "infeasible"}', "infeasible", None, None),
        ('{"status": "unsupported", "message": "too small"}', "unsupported", None, None),
        ("", "no_solution", None, None),
        ("1 1 0", "error", None, None),
        ('{"x": {"e": 1}}', "error", None, None),
    ],
)
def test_an_answer_is_read_and_rechecked(text, status, objective, bound):
    result = run(f"write({text!r})")
    assert (result.status, result.objective, result.bound) == (status, objective, bound)


def test_it_gets_the_instance_the_seed_and_the_limit_and_no_shell():
    code = "print(json.dumps([json.load(open(sys.argv[1])), *sys.argv[3:]]))"
    words = ("--seed={seed}", "{time_limit}", "{whole_seconds}", "$HOME; `id` > {other}", 5)
    first, again, other = (
        json.loads(run(code, *words, seed=seed, time_limit=100).notes["output"]) for seed in (1, 1, 2)
    )
    instance, seed, limit, whole, *untouched = first
    assert instance["rows"] == [{"columns": [0, 1, 2, 3], "values": [4, 3, 6, 1], "sense": "<=", "rhs": 9}]
    assert (instance["sense"], instance["coefficients"], instance["constant"]) == ("max", [10, 7, 12, 3], 100)
    assert seed == again[1] != other[1]
    assert 90 < float(limit) <= 100
    assert 90 <= int(whole) <= 100
    assert untouched == ["$HOME; `id` > {other}", "5"]


def test_a_nonlinear_problem_goes_whole_as_json_without_its_answer_and_not_as_lp(examples):
    from frpexp.formats import read_problem

    content = read_problem(examples / "hybrid-misses.yaml").to_dict()
    problem = Problem.from_dict(content | {"best_known": 1})
    instance = json.loads(run("print(open(sys.argv[1]).read())", problem=problem).notes["output"])
    assert (instance["linear"], instance["problem"]) == (False, content)
    assert run("", problem=problem, format="lp").status == "unsupported"


def test_a_bound_on_the_minimised_file_is_turned_back():
    result = run("""write('{"x": [1, 0, 0, 0], "bound": -22}')""", format="mps")
    assert (result.objective, result.bound) == (110, 122)


@pytest.mark.parametrize(
    ("ending", "cause"), [("sys.exit(3)", "ended with status 3"), ("os.kill(os.getpid(), 9)", "signal 9")]
)
def test_a_failure_keeps_its_point_and_its_output(ending, cause):
    result = run(
        f"""write('{{"x": [1, 0, 0, 0]}}\\n{{"x": [1,'); print("no licence", file=sys.stderr); {ending}"""
    )
    assert (result.status, result.objective) == ("error", 110)
    assert cause in result.message
    assert result.message.endswith("no licence")


@pytest.mark.parametrize(
    ("argv", "cause"), [(["no-such-solver", "{solution}"], "not an executable"), ([], "must name")]
)
def test_a_command_that_cannot_work_is_bad_input(argv, cause):
    with pytest.raises(InputError, match=cause):
        solve(KNAPSACK, "command", parameters={"argv": argv})


def test_long_output_keeps_its_start_and_its_end():
    output = run("print('first', 'x' * 5_000_000, 'last')").notes["output"]
    assert (output[:5], output[-5:], len(output) < 70_000) == ("first", "last\n", True)
    assert "bytes left out" in output


DAEMON = """
signal.signal(signal.SIGTERM, signal.SIG_IGN)
if not os.fork():
    os.setsid()
    if daemon := os.fork():
        with open(sys.argv[3] + "~", "w") as file:
            json.dump([daemon, os.getppid(), sys.argv[1]], file)
        os.rename(sys.argv[3] + "~", sys.argv[3])
        os._exit(0)
    time.sleep(120)
os.wait()
write('{"x": [1, 0, 0, 0]}\\n')
"""


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a process adopt detached ones")
class TestTheProcessTree:
    @pytest.mark.parametrize(
        ("more", "limit", "status"), [("", None, "feasible"), ("time.sleep(120)", 1.5, "timeout")]
    )
    def test_nothing_outlives_the_run(self, tmp_path, more, limit, status):
        result = run(DAEMON + more, str(tmp_path / "ids"), time_limit=limit)
        *processes, instance = json.loads((tmp_path / "ids").read_text())
        assert (result.status, result.objective) == (status, 110)
        assert all(map(is_gone, processes))
        assert not Path(instance).parent.exists()
        assert limit is None or result.trace[0][0] < limit + 0.5, "the point was taken while it ran"

    def test_nothing_outlives_frpexp_being_killed(self, tmp_path, examples):
        parameters = {"argv": script(DAEMON + "time.sleep(120)", str(tmp_path / "ids"))}
        call = f"solve({str(examples / 'hybrid-misses.yaml')!r}, 'command', parameters={parameters!r})"
        with subprocess.Popen([sys.executable, "-c", f"from frpexp.solving import solve; {call}"]) as parent:
            try:
                wait_until((tmp_path / "ids").exists)
                *processes, instance = json.loads((tmp_path / "ids").read_text())
                assert set(processes) <= {
                    child.pid for child in psutil.Process(parent.pid).children(recursive=True)
                }
            finally:
                parent.kill()
        wait_until(lambda: all(map(is_gone, processes)) and not Path(instance).parent.exists())


@needs_glpsol
@pytest.mark.parametrize(("format", "option"), [("lp", "--lp"), ("mps", "--freemps")])
@pytest.mark.parametrize(
    ("changes", "status", "objective"),
    [
        ({}, "optimal", 120),
        ({"variables.type": "continuous", "variables.upper": 1}, "optimal", 122),
        ({"constraints.0.rhs": -1}, "infeasible", None),
        ({"variables.type": "continuous", "constraints.0.sense": ">="}, "unbounded", None),
    ],
)
def test_glpsol(format, option, changes, status, objective):
    argv = ["glpsol", option, "{instance}", "--nopresol", "--write", "{solution}"]
    result = solve(KNAPSACK, "command", parameters={"argv": argv, "format": format}, changes=changes)
    assert (result.status, result.objective) == (status, pytest.approx(objective))
    assert "GLPK" in result.notes["output"]


@pytest.mark.parametrize("solver", ["cbc", "highs", "scip"])
def test_the_solution_files_of_other_solvers(solver):
    calls = {
        "highs": "import highspy; m = highspy.Highs(); m.readModel('{instance}'); m.run(); "
        "m.writeSolution('{solution}', 0)",
        "scip": "import pyscipopt; m = pyscipopt.Model(); m.readProblem('{instance}'); m.optimize(); "
        "m.writeBestSol('{solution}')",
    }
    argv = ["{python}", "-c", calls.get(solver)]
    if solver == "cbc":
        argv = [pulp.PULP_CBC_CMD.pulp_cbc_path, "{instance}", "solve", "solution", "{solution}"]
    result = solve(KNAPSACK, "command", parameters={"argv": argv, "format": "mps"})
    assert (result.status, result.objective) == ("feasible", 120), result.message
