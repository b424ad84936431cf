"""The set-up of the experiment, as a paragraph for a paper and as a table."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from frpexp.analysis.reading import columns
from frpexp.analysis.reading.naming import ALL, value_label
from frpexp.analysis.reading.quoted import MARK
from frpexp.analysis.reading.results import setup_of
from frpexp.analysis.rendering.elements import Section, Table
from frpexp.analysis.reporting.sections import shared
from frpexp.analysis.statistics.evaluation import Evaluation
from frpexp.analysis.tuning.sections import tuning_sentence
from frpexp.analysis.wording import counted, listed

_MOST = 12
"""Classes, methods or values that a sentence names before it only counts the rest."""

_PACKAGES = {
    "python": "Python",
    "numpy": "NumPy",
    "scipy": "SciPy",
    "numba": "Numba",
    "highspy": "HiGHS",
    "pulp": "PuLP",
    "pyscipopt": "PySCIPOpt",
    "ray": "Ray",
}
_NO_EFFECT = ("hydra-core", "mlflow", "pandas")
"""No result depends on these, so the paragraph leaves them to the table of versions."""


def setup_section(evaluation: Evaluation) -> Section:
    """The paragraph that setup.tex holds, and its sentences by subject."""
    frame = pd.DataFrame(_sentences(evaluation).items(), columns=["Subject", "Description"])
    table = Table("setup", "The set-up, sentence by sentence.", frame, folded=True)
    return Section("Set-up", [setup_paragraph(evaluation), table])


def setup_paragraph(evaluation: Evaluation) -> str:
    """Instances, methods, seeds, limits, hardware and versions. It says only what the runs record."""
    return " ".join(_sentences(evaluation).values())


def _sentences(evaluation: Evaluation) -> dict[str, str]:
    runs = evaluation.runs[~evaluation.runs[columns.QUOTED]]
    quoted = [method.removesuffix(MARK) for method in evaluation.quoted]
    sentences = {
        "Instances": _instances(runs),
        "Methods": _methods(evaluation, runs),
        "Tuning": tuning_sentence(evaluation),
        "Seeds": _seeds(runs),
        "Limits": _limits(evaluation, runs),
        "Hardware": _hardware(evaluation, runs),
        "Software": _software(evaluation),
        "Quoted": f"The results of {listed(quoted, _MOST)} are quoted, and were not run again."
        * bool(quoted),
    }
    return {subject: sentence for subject, sentence in sentences.items() if sentence}


def _instances(runs: pd.DataFrame) -> str:
    first = runs.drop_duplicates("instance")
    text = f"We use {counted(len(first), 'instance')}"
    if (bases := first["base_instance"].nunique()) < len(first):
        text += f", which are variants of {bases:,},"
    counts = first[columns.CLASS].value_counts(sort=False)
    if len(counts) > 1:
        classes = listed((f"{count:,} of {name}" for name, count in counts.items()), _MOST)
        text += f" in {len(counts):,} classes ({classes})"
    elif len(counts) and counts.index[0] != ALL:
        text += f" of {counts.index[0]}"
    sizes = [
        f"{_range(values)} {name}"
        for name in ("variables", "constraints")
        if name in runs and len(values := pd.to_numeric(runs[name], errors="coerce").dropna())
    ]
    if sizes:
        return f"{text.removesuffix(',')}, with {listed(sizes)}."
    size = shared.sizes(runs)
    return text.removesuffix(",") + ("." if size is None else f", of size {_range(size.dropna())}.")


def _methods(evaluation: Evaluation, runs: pd.DataFrame) -> str:
    known, described = setup_of(evaluation.results).methods, []
    for labels in runs.groupby("method_entry", sort=False)["method"].unique():
        calls = [known[label] for label in labels if label in known]
        name = labels[0] if len(labels) == 1 else labels[0].partition("[")[0]
        parts = [calls[0].function] if calls and calls[0].function != name.partition("[")[0] else []
        for key in dict.fromkeys(key for call in calls for key in call.parameters):
            values = list(dict.fromkeys(value_label(call.parameters.get(key)) for call in calls))
            parts.append(f"{key} = {values[0]}" if len(values) == 1 else f"{key} in {{{', '.join(values)}}}")
        parts += [f"{len(labels)} settings"] * (len(labels) > 1)
        described.append(f"{name} ({', '.join(parts)})" if parts else name)
    defaults = " Parameters that are not named have their default values." * bool(known)
    return f"The method{'s are' if len(described) > 1 else ' is'} {listed(described, 5 * _MOST)}.{defaults}"


def _seeds(runs: pd.DataFrame) -> str:
    counts = runs.groupby(["method_entry", "method", "instance"], sort=False).size()
    if counts.empty:
        return ""
    by_method = counts.groupby(level="method", sort=False).agg(_range)
    seeds = sorted(runs["seed"].dropna().unique(), key=_order) if "seed" in runs and counts.max() > 1 else []
    named = f" The seeds are {_seed_list(seeds)}." if seeds else ""
    times = by_method.map(lambda count: "once" if count == "1" else f"{count} times")
    if times.nunique() == 1:
        return f"Each method is run {times.iloc[0]} on each instance.{named}"
    clauses = [
        f"{listed(own.index, 4)} {'is' if len(own) == 1 else 'are'} run {count}"
        for count, own in times.groupby(times, sort=False)
    ]
    return f"On each instance, {'; '.join(clauses)}.{named}"


def _order(seed: Any) -> tuple[int, str]:
    return len(value_label(seed)), value_label(seed)


def _seed_list(seeds: list[Any]) -> str:
    texts = [value_label(seed) for seed in seeds]
    if (
        len(texts) > 2
        and texts[0].isdigit()
        and texts == [str(int(texts[0]) + at) for at in range(len(texts))]
    ):
        return f"{texts[0]} to {texts[-1]}"
    return listed(texts, _MOST)


def _limits(evaluation: Evaluation, runs: pd.DataFrame) -> str:
    settings, parts = setup_of(evaluation.results).settings, []
    for column, unit in (("time_limit", "s of wall time"), (columns.EVALUATION_LIMIT, "evaluations")):
        limited = runs[np.isfinite(runs[column])] if column in runs else runs[:0]
        ranges = limited.groupby("method", sort=False)[column].agg(_range) if len(limited) else pd.Series()
        for text, own in ranges.groupby(ranges, sort=False):
            parts.append(
                f"{text} {unit}" + f" for {listed(own.index, 4)}" * (len(own) < runs["method"].nunique())
            )
    if memory := settings.get("memory_limit"):
        parts.append(f"{memory}{' bytes' * str(memory).isdigit()} of memory")
    text = f"A run is limited to {listed(parts, _MOST)}." if parts else ""
    if (stop := settings.get("stop_at")) is not None:
        where = f"within a deviation of {stop} from" if stop else "at"
        text += f" It stops {where} the published best value, where there is one."
    return text.strip()


def _hardware(evaluation: Evaluation, runs: pd.DataFrame) -> str:
    machines = [
        ", ".join(
            form.format(machine[key])
            for key, form in (
                ("cpu_model", "{}"),
                ("cores", "{} cores"),
                ("memory_gb", "{:g} GB"),
                ("platform", "{}"),
            )
            if machine.get(key)
        )
        for machine in evaluation.results.environment["hardware"]
    ] or [model for model in runs.get("cpu_model", pd.Series()).dropna().unique() if model]
    if not machines:
        return ""
    threads = ""
    if runs[columns.CHECKED].all():
        counts = runs.get(columns.THREADS, pd.Series([1])).fillna(1)
        threads = ", each with one thread" if (counts == 1).all() else f", each with {_range(counts)} threads"
    kinds = list(dict.fromkeys(machines))
    where = "one machine" if len(machines) == 1 else "several machines"
    return f"The runs were made on {where} ({'; '.join(kinds[:_MOST])}){threads}."


def _software(evaluation: Evaluation) -> str:
    versions = evaluation.results.environment["versions"].items()
    named = [f"{_PACKAGES.get(name, name)} {version}" for name, version in versions if name not in _NO_EFFECT]
    return f"The software is {listed(named, len(named))}." if named else ""


def _range(values: Iterable[float]) -> str:
    """Such as `100`, or `50 to 200`."""
    numbers = np.asarray(values, dtype=float)
    return " to ".join(dict.fromkeys(f"{end:,.10g}" for end in (numbers.min(), numbers.max())))
