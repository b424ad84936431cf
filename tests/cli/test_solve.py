"""`frpexp solve`, and what every command shares, as a user runs them."""

import json
import subprocess
import sys

import pytest

import frpexp


def command(*words, cwd=None):
    return subprocess.run(
        [sys.executable, "-m", "frpexp", *map(str, words)], capture_output=True, text=True, cwd=cwd
    )


def test_it_prints_names_criteria_probabilities_and_the_simulation(examples):
    done = command("solve", examples / "nematian.yaml", "--simulate", 20000)
    rows = [" ".join(line.split()) for line in done.stdout.splitlines()]
    assert done.returncode == 0
    assert {"status optimal", "A 4.00631", "profit (max) 115.339361 0.630923", "resource 2 0 0.9 0.9"} <= set(
        rows
    )
    observed = next(row for row in rows if row.startswith("constraint resource 2 0.9 "))
    assert float(observed.split()[4]) == pytest.approx(0.9, abs=0.01)


def test_json_is_all_that_reaches_standard_output(examples, tmp_path):
    (tmp_path / "noisy.py").write_text(
        "import ctypes\n"
        "def method(program, run, *, item: int):\n"
        "    print('from Python'); ctypes.CDLL(None).printf(b'from C')\n"
        "    run.offer([j == item for j in range(program.n)])\n"
    )
    words = (
        "--method",
        "noisy.method",
        "--param",
        "item=1",
        "--set",
        "decision.reference=[1,1,0.7]",
        "--json",
    )
    done = command("solve", examples / "sakawa.yaml", *words, cwd=tmp_path)
    result = json.loads(done.stdout)
    assert (result["status"], result["x"][:3], result["bound"]) == ("feasible", [0, 1, 0], None)
    assert "from C" in done.stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--method", "exakt"], "unknown method 'exakt'; did you mean 'exact'?"),
        (["--method", "hybrid", "--param", "core=-1"], "hybrid.core: expected a whole number >= 0, got -1"),
        (["--set", "objectives.0.level=2"], "sakawa.yaml: objectives[0].level: must be in (0, 1]"),
        (["--time-limit", "soon"], "time_limit"),
    ],
)
def test_bad_input_is_one_message_and_status_2(examples, words, message):
    done = command("solve", examples / "sakawa.yaml", *words)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert message in done.stderr


def test_help_and_version_load_no_heavy_library():
    script = (
        "import sys, frpexp.cli\ntry: frpexp.cli.main(['--help'])\nfinally: print('numpy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.endswith(
        "False\n"
    )
    assert command("--version").stdout == f"frpexp {frpexp.__version__}\n"
