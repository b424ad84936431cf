"""Before the first run: stage what the missing runs need, and find the mistakes that building shows."""

import pickle
from collections.abc import Iterator, Sequence
from functools import lru_cache
from pathlib import Path

from frpexp.core.errors import InputError, located
from frpexp.formats import read_problems
from frpexp.methods.command.method import check_argv
from frpexp.methods.payoff import needs_goals
from frpexp.models import build_program
from frpexp.runners.plan.assets import stage
from frpexp.runners.plan.axes import value_text
from frpexp.runners.plan.planning import Plan
from frpexp.runners.plan.recipes import PARSED, Call
from frpexp.runners.work.building import InstanceBuilder

_MOST_SAMPLED = 64
"""The generated instances of an entry that are built here, at most."""


def preflight(plan: Plan, instances: Sequence[int], root: Path) -> None:
    """Stage the assets under `root`, parse every problem of a file, and build a sample of the generated."""
    recipes = [plan.recipes[at] for at in instances]
    calls = [*plan.calls, *(recipe.origin for recipe in recipes if isinstance(recipe.origin, Call))]
    for asset in {asset.key: asset for call in calls for asset in call.assets}.values():
        stage(asset, root)
    read = lru_cache(maxsize=1)(read_problems)
    builder = InstanceBuilder(root, in_place=True)
    experiment = plan.experiment
    # Other machines may have programs that this one lacks.
    for method, call in zip(plan.grid.methods, plan.calls, strict=True):
        if method.name == "command" and not (experiment.ray_address or experiment.batch):
            with located(experiment.source), located(f"methods.{method.entry}"):
                check_argv(builder.parameters(call)["argv"])
    for at in _sample(plan, instances):
        recipe, instance = plan.recipes[at], plan.grid.instances[at]
        with located(experiment.source), located(f"instances.{instance.label}"):
            if isinstance(recipe.origin, Path) and not (root / recipe.source).exists():
                parsed = pickle.dumps(read(recipe.origin)[recipe.number])
                (root / recipe.source).mkdir()
                (root / recipe.source / PARSED).write_bytes(parsed)
            try:
                if not needs_goals(problem := builder.problem(recipe)):
                    build_program(problem)
            except InputError:
                raise
            except Exception:
                # A fault in a user's generator fails its own runs, each with the traceback.
                continue


def _sample(plan: Plan, instances: Sequence[int]) -> Iterator[int]:
    """Every instance from a file; of the generated, one for each entry and each value of its axes."""
    seen: dict[str, set[tuple[str, str]]] = {}
    trials: dict[str, int] = {}
    previous = None
    for at in instances:
        instance = plan.grid.instances[at]
        if isinstance(plan.recipes[at].origin, Path):
            yield at
        elif instance.axes is not previous and trials.get(instance.family, 0) < _MOST_SAMPLED:
            values = {("", ""), *((name, value_text(value)) for name, value in instance.axes.items())}
            if not values <= seen.setdefault(instance.family, set()):
                seen[instance.family] |= values
                trials[instance.family] = trials.get(instance.family, 0) + 1
                yield at
        previous = instance.axes
