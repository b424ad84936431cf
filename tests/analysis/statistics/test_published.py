"""The figures that Demšar (2006), García and Herrera (2008) and qpbenchmark published."""

import numpy as np
import pandas as pd
import pytest

from frpexp.analysis import compare
from frpexp.analysis.options import Options
from frpexp.analysis.reporting.sections.timing import time_table
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.statistics.metrics import PROOF


def test_demsar_wilcoxon(data):
    """His Table 2: R+ = 93 and R− = 12, with the two zeros split."""
    (pair,) = compare(data / "stats/demsar2006_table2.csv", maximize=True).to_dict()["pairs"]
    assert (pair["a"], pair["statistic"]) == ("C4.5+m", 12)
    assert pair["effect"] == pytest.approx((93 - 12) / 105)
    assert pair["p"] == pytest.approx(32 / 2**12)  # Of the choices of signs for the 12 that are not zero.
    assert (pair["wins"], pair["ties"], pair["losses"], pair["significant"]) == (10, 2, 2, True)


def test_demsar_friedman_from_the_printed_ranks(data):
    comparison = compare(data / "stats/demsar2006_table6_ranks.csv")
    published = {"C4.5": 3.143, "C4.5+m": 2.000, "C4.5+cf": 2.893, "C4.5+m+cf": 1.964}
    assert comparison.ranks == pytest.approx(published, abs=5e-4)
    assert comparison.friedman.uncorrected == pytest.approx(9.28, abs=5e-3)
    assert comparison.friedman.iman_davenport == pytest.approx(3.69, abs=5e-3)
    assert comparison.friedman.statistic == pytest.approx(10.228346, abs=1e-6)
    assert comparison.friedman.p == pytest.approx(0.0167216, abs=1e-7)


def test_demsar_nemenyi_finds_nothing_and_holm_against_a_control_finds_two(data):
    path = data / "stats/demsar2006_table6_ranks.csv"
    nemenyi = compare(path, test="nemenyi")
    assert nemenyi.critical_difference == pytest.approx(1.25, abs=5e-3)
    assert not nemenyi.pairs["significant"].any()
    assert compare(path, test="nemenyi", alpha=0.1).critical_difference == pytest.approx(1.12, abs=5e-3)
    pairs = compare(path, test="nemenyi", control="C4.5").pairs.set_index("b")
    assert dict(-pairs["statistic"]) == pytest.approx(
        {"C4.5+m+cf": 2.416, "C4.5+m": 2.342, "C4.5+cf": 0.512}, abs=1e-3
    )
    assert set(pairs.index[pairs["significant"]]) == {"C4.5+m+cf", "C4.5+m"}


def test_garcia_and_herrera(data):
    comparison = compare(data / "stats/garcia_herrera_2008.csv", maximize=True, test="nemenyi")
    published = {"C4.5": 2.1, "k-NN(k=1)": 3.25, "NaiveBayes": 2.2, "Kernel": 4.333333, "CN2": 3.116667}
    assert comparison.ranks == pytest.approx(published, abs=1e-6)
    friedman = comparison.friedman
    assert (friedman.uncorrected, friedman.iman_davenport) == pytest.approx((39.647, 14.309), abs=5e-4)
    assert (friedman.uncorrected_p, friedman.iman_davenport_p) == pytest.approx(
        (5.121e-8, 1.593e-9), rel=1e-3
    )
    assert comparison.critical_difference == pytest.approx(1.113609, abs=1e-6)
    p = [4.486991e-8, 1.736118e-7, 2.880485e-3, 4.848763e-3, 7.963489e-3, 1.011233e-2, 1.276301e-2]
    assert sorted(comparison.pairs["p"]) == pytest.approx([*p, 2.474467e-2, 0.7439715, 0.8064959], rel=1e-6)


def test_qpbenchmark_shifted_geometric_means(data):
    """All 36, through the report's own table of times."""
    expected = pd.read_csv(data / "stats/qpbenchmark_expected.csv")
    ours = []
    for settings, published in expected.groupby("settings", sort=False):
        where = {"settings": settings, "method": list(published["solver"])}
        options = Options(metric=PROOF.name, status_column="found", shift=10, time_limit=1000, where=where)
        table = time_table(Evaluation(data / "stats/qpbenchmark_results.csv", options), PROOF).frame
        ours += list(table.set_index("Method")["SGM / best"][published["solver"]])
    assert len(ours) == 36
    assert list(np.round(ours, 1)) == list(expected["published_runtime_shm"])
