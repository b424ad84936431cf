"""One report with everything in it, which several test files look at."""

import pytest

from frpexp.analysis import report
from tests.analysis.made_up import AWKWARD, grid, plain, runs_of, write_folder


@pytest.fixture(scope="session")
def full_report(tmp_path_factory):
    """The folder of an experiment with a grid, failures and awkward labels, after its report was made."""
    methods = plain("exact", *AWKWARD) | grid("../ga", population=[50, 100], mutation=[0.01, 0.1])
    runs = runs_of(methods, instances=60, seeds=2, failures=0.05)
    runs["instance"] = runs["base_instance"] = runs["instance"].replace({"knapsack[n=50]#0": AWKWARD[0]})
    runs["message"] = runs["message"].str.replace("by zero", AWKWARD[0])
    return report(write_folder(tmp_path_factory.mktemp("report") / "a & b", runs)).parent
