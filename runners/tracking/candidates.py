"""What MLflow should hold for a tuning: a child for each candidate."""

from collections.abc import Iterator
from typing import Any

from frpexp.runners.plan.grid import digest
from frpexp.runners.tracking.entries import Entry, as_metrics, as_texts


def candidates(search: dict[str, Any] | None) -> Iterator[tuple[str, Entry]]:
    """An entry for each candidate of a stored search. Its `estimate` is its mean cost less the best one's."""
    for each in search["candidates"] if search else ():
        assert search is not None
        name = f"{search['method']} candidate {each['number']}" + " (defaults)" * (each["number"] == 0)
        parameters = {"method": search["method"], "metric": search["metric"]}
        parameters |= {f"method.{key}": value for key, value in each["setting"].items()}
        measures = {key: each[key] for key in ("runs", "failures", "estimate", "elite")}
        measures["best"] = each["number"] == search["best_candidate"]
        entry = Entry(name, as_texts(parameters), as_metrics(measures), {"stage": "tuning"}, "FINISHED")
        yield f"candidate {digest(each['setting'])}", entry
