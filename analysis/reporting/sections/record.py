"""The failures with their messages, and the hardware and versions."""

import pandas as pd

from frpexp.analysis.reading.statuses import FAILED
from frpexp.analysis.rendering.elements import Section, Table
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.wording import listed

_LONGEST_LINE, _LONGEST_MESSAGE = 300, 4000
_HARDWARE = {
    "host": "Host",
    "cpu_model": "CPU",
    "cores": "Cores",
    "memory_gb": "Memory (GB)",
    "platform": "Platform",
}


def failure_section(evaluation: Evaluation) -> Section:
    """The runs that failed or did not apply, those with the same cause together."""
    runs = evaluation.runs[evaluation.runs["status"].isin([*FAILED, "unsupported"])]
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


def environment_section(evaluation: Evaluation) -> Section:
    """Where the runs were made, and with what."""
    environment, runs = evaluation.results.environment, evaluation.runs
    pieces = []
    hardware = pd.DataFrame(environment["hardware"])
    if hardware.empty:
        hardware = runs[[name for name in _HARDWARE if name in runs]].dropna(how="all").drop_duplicates()
    if not hardware.empty:
        pieces.append(Table("hardware", "The machines.", hardware.rename(columns=_HARDWARE)))
    if "cpu_model" in runs and runs["cpu_model"].replace("", None).nunique() > 1:
        counts = runs.groupby(["method", "cpu_model"]).size().unstack(fill_value=0)
        frame = counts.rename_axis(index="Method", columns=None).reset_index()
        pieces.append(Table("processors", "Runs by CPU model.", frame))
    if environment["versions"]:
        frame = pd.DataFrame(environment["versions"].items(), columns=["Package", "Version"])
        pieces.append(Table("versions", "The software.", frame))
    return Section("Hardware and versions", pieces)
