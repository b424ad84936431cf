"""Runs from several sources, in which a label may mean different things, and a run may stand twice."""

from pathlib import Path

import pandas as pd

from frpexp.analysis.wording import counted, listed
from frpexp.core.errors import InputError


def combined(runs: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """`runs` with each run once, and different instances or methods under different labels."""
    if "key" not in runs:
        return runs
    again = runs["key"].notna() & runs.duplicated(["key", "method"])
    if again.any():
        notes.append(f"{counted(again.sum(), 'run')} stood in more than one source; each is counted once.")
    runs = runs[~again].reset_index(drop=True)
    if "instance_key" in runs:
        known = runs[runs["instance_key"].notna()]
        for name in ("instance", "base_instance"):
            runs.loc[known.index, name] = known.groupby("instance_key")[name].transform("first")
    traits = [name for name in ("instance_key", "sense", "model", "variables", "constraints") if name in runs]
    differing = (runs.groupby("instance")[traits].transform("nunique") > 1).any(axis=1)
    if differing.any():
        names = listed(runs["instance"][differing].unique())
        notes.append(f"The sources have different problems under one name, which are kept apart: {names}.")
        runs = _told_apart(runs, differing, ["instance", "base_instance"])
    keyed = runs[runs["key"].notna()]
    clashes = keyed.groupby(["instance", "method"])["source"].transform("nunique") > 1
    # More seeds of a method in another folder add to it; the same seed with another key is another method.
    methods = keyed["method"][clashes & keyed.duplicated(_identity(keyed))].unique()
    if len(methods):
        notes.append(
            f"The sources ran {listed(methods)} on the same instances with different code, parameters "
            "or limits, so each source's runs count as a method of their own."
        )
        runs = _told_apart(runs, runs["method"].isin(methods), ["method", "method_entry"])
    return runs


def _told_apart(runs: pd.DataFrame, rows: pd.Series, labels: list[str]) -> pd.DataFrame:
    places = runs["source"].unique()
    short = {place: Path(place).name for place in places}
    suffix = " (" + (runs["source"].map(short) if len(set(short.values())) == len(places) else runs["source"])
    return runs.assign(**{name: runs[name].mask(rows, runs[name] + suffix + ")") for name in labels})


def _identity(runs: pd.DataFrame) -> list[str]:
    return [name for name in ("instance", "method", "seed") if name in runs]


def refuse_duplicates(runs: pd.DataFrame) -> None:
    """Refuse two rows for one instance, method and seed, and name both."""
    identity = _identity(runs)
    again = runs.duplicated(identity)
    if not again.any():
        return
    groups = runs.groupby(identity, dropna=False).ngroup()
    pair = runs[groups == groups[again.idxmax()]].head(2)
    places = [
        run["source"] + (f", line {int(run['line'])}" if pd.notna(run.get("line")) else f", row {row + 1}")
        for row, run in pair.iterrows()
    ]
    run = pair.iloc[0]
    seed = f", seed {str(run['seed']).removesuffix('.0')}" if pd.notna(run.get("seed")) else ""
    raise InputError(
        f"{places[1]}: duplicate of {places[0].removeprefix(pair['source'].iloc[1] + ', ')} "
        f"(instance '{run['instance']}', method '{run['method']}'{seed}; {counted(again.sum(), 'such row')} "
        "in all); remove it, name the column that tells repetitions apart with --seed-column, "
        "or choose rows with --where"
    )
