"""The failures with their messages, the use of CPU and memory, and the hardware and versions."""

import numpy as np
import pandas as pd

from frpexp.analysis.reading.columns import PEAK_MEMORY
from frpexp.analysis.rendering.elements import Section, Table
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.wording import listed
from frpexp.core.statuses import FAILED, UNSUPPORTED

_LONGEST_LINE, _LONGEST_MESSAGE = 300, 4000
_MEASURABLE = 0.2
"""Seconds. In a shorter run, one time slice of another process is already a large share."""
_HARDWARE = {
    "host": "Host",
    "cpu_model": "CPU",
    "cores": "Cores",
    "memory_gb": "Memory (GB)",
    "platform": "Platform",
}


def failure_section(evaluation: Evaluation) -> Section:
    """The runs that failed or did not apply, those with the same cause together."""
    runs = evaluation.runs[evaluation.runs["status"].isin([*FAILED, UNSUPPORTED])]
    if runs.empty:
        return Section("Failures", [])
    messages = runs["message"].fillna("").astype(str) if "message" in runs else [""] * len(runs)
    causes: dict[tuple[str, str, str], tuple[str, list[str]]] = {}
    for method, status, instance, message in zip(
        runs["method"], runs["status"], runs["instance"], messages, strict=True
    ):
        # The last line of a traceback is its cause.
        line = message.strip().rpartition("\n")[2][:_LONGEST_LINE]
        causes.setdefault((method, status, line), (message, []))[1].append(instance)
    ordered = sorted(causes.items(), key=lambda cause: -len(cause[1][1]))
    rows = [
        (method, status, len(instances), line, listed(dict.fromkeys(instances), 3))
        for (method, status, line), (_, instances) in ordered
    ]
    frame = pd.DataFrame(rows, columns=["Method", "Status", "Runs", "Message", "Instances"])
    details = [
        message[-_LONGEST_MESSAGE:] * (message.strip() != line) for (*_, line), (message, _) in ordered
    ]
    text = "Runs with the same message are counted together." + (
        " Click a method for the whole message of the first such run." * any(details)
    )
    caption = "The runs that failed, were stopped or did not apply."
    return Section("Failures", [text, Table("failures", caption, frame, details=details)])


def cpu_shares(runs: pd.DataFrame) -> pd.Series:
    """Each run's CPU time over its wall time; NaN where it was too short to tell, or was not measured."""
    if not {"cpu_time", "runtime"} <= set(runs.columns):
        return pd.Series(np.nan, runs.index)
    # A process that crashed may have left no count of its CPU time.
    measured = (runs["runtime"] >= _MEASURABLE) & ((runs["cpu_time"] > 0) | ~runs["status"].isin(FAILED))
    return (runs["cpu_time"] / runs["runtime"]).where(measured)


def resource_section(evaluation: Evaluation) -> Section:
    """How much memory the methods took, and how much of the CPU they got."""
    runs = evaluation.runs
    memory = (runs.get(PEAK_MEMORY, pd.Series(np.nan, runs.index)) / 1e6).groupby(runs["method"])
    shares = (100 * cpu_shares(runs)).groupby(runs["method"])
    figures = {
        "Median peak memory (MB)": memory.median(),
        "Largest peak memory (MB)": memory.max(),
        "Median CPU share (%)": shares.median(),
        "Least CPU share (%)": shares.min(),
    }
    frame = pd.DataFrame(figures).loc[evaluation.ordered].dropna(how="all").dropna(how="all", axis=1)
    if frame.empty:
        return Section("Memory and CPU", [])
    caption = (
        "The peak memory of a run's processes, and its CPU time as a share of its wall time, in runs of "
        f"{_MEASURABLE:g} s or more. A share well under 100% means that the run had to wait."
    )
    table = Table(
        "resources", caption, frame.rename_axis("Method").reset_index(), dict.fromkeys(frame, ",.0f")
    )
    return Section("Memory and CPU", [table])


def environment_section(evaluation: Evaluation) -> Section:
    """Where the runs were made, and with what."""
    environment, runs = evaluation.results.environment, evaluation.runs
    elements = []
    hardware = pd.DataFrame(environment["hardware"])
    if hardware.empty:
        hardware = runs[[name for name in _HARDWARE if name in runs]].dropna(how="all").drop_duplicates()
    if not hardware.empty:
        elements.append(Table("hardware", "The machines.", hardware.rename(columns=_HARDWARE)))
    if "cpu_model" in runs and runs["cpu_model"].replace("", None).nunique() > 1:
        counts = runs.groupby(["method", "cpu_model"]).size().unstack(fill_value=0)
        frame = counts.rename_axis(index="Method", columns=None).reset_index()
        elements.append(Table("processors", "Runs by CPU model.", frame))
    if environment["versions"]:
        frame = pd.DataFrame(environment["versions"].items(), columns=["Package", "Version"])
        elements.append(Table("versions", "The software.", frame))
    return Section("Hardware and versions", elements)
