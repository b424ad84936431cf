"""Before the first run: stage what the missing runs need, and find the mistakes that building shows."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from frpexp.core.errors import InputError, located
from frpexp.core.instance import sizes_of
from frpexp.runners import library
from frpexp.runners.plan.assets import stage
from frpexp.runners.plan.axes import value_text
from frpexp.runners.plan.planning import MissingRuns, Plan
from frpexp.runners.work.building import InstanceBuilder

Sizes = dict[int, dict[str, float]]
"""The sizes of the instances that were built, by their place in the grid."""

_MOST_SAMPLED = 64
"""The generated instances of an entry that are built here, at most."""


def preflight(plan: Plan, instances: Sequence[int], root: Path) -> Sizes:
    """Stage the assets under `root`, parse every problem of a file, and build a sample of the generated."""
    recipes = [plan.recipes[at] for at in instances]
    calls = [*plan.calls, *(call for recipe in recipes for call in recipe.calls)]
    assets = {asset for call in calls for asset in call.assets}
    for asset in assets | {asset for recipe in recipes for asset in recipe.changed_files}:
        stage(asset, root)
    builder = InstanceBuilder(root, in_place=True)
    experiment = plan.experiment
    # Other machines may have programs that this one lacks.
    for method, call in zip(plan.grid.methods, plan.calls, strict=True):
        if method.name == "command" and not (experiment.ray_address or experiment.batch):
            with located(experiment.source), located(f"methods.{method.entry}"):
                library.check_argv(builder.parameters(call)["argv"])
    sizes: Sizes = {}
    for at in _sample(plan, instances):
        recipe, instance = plan.recipes[at], plan.grid.instances[at]
        with located(experiment.source), located(f"instances.{instance.label}"):
            if isinstance(recipe.origin, Path):
                builder.stage_file(recipe, recipe.origin)
            try:
                if not library.lacks_goals(built := builder.instance(recipe)):
                    library.prepare(built)
            except InputError:
                raise
            except Exception:
                # A fault in a user's generator fails its own runs, each with the traceback.
                continue
            sizes[at] = recipe.sizes | sizes_of(built)
            for limits in {method.limits_on(instance) for method in plan.grid.methods}:
                limits.budget(sizes[at])
    return sizes


def worst_case(plan: Plan, missing: MissingRuns, sizes: Sizes) -> tuple[float, float, int]:
    """The core-seconds and the largest time limit of the missing runs, and the number that have none.

    For a limit by size, an instance that was not built takes the sizes of the last one of its entry that
    was, with its own generator's parameters laid over them.
    """
    total, longest, untimed = 0.0, 0.0, 0
    last_built: dict[str, dict[str, float]] = {}
    for row, counts in missing.by_instance():
        instance = plan.grid.instances[row]
        if row in sizes:
            last_built[instance.family] = sizes[row]
        known = sizes.get(row) or last_built.get(instance.family, {}) | plan.recipes[row].sizes
        for column, count in counts.items():
            limit = None
            with suppress(InputError):
                limit = plan.grid.methods[column].limits_on(instance).budget(known).time_limit
            if limit is None:
                untimed += count
            else:
                total += count * limit * (plan.calls[column].threads or 1)
                longest = max(longest, limit)
    return total, longest, untimed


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
