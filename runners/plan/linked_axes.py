"""The keys `zip` and `sample` of an entry, whose axes move together instead of being combined."""

from collections.abc import Mapping
from typing import Annotated, Any

from frpexp.core.errors import InputError, shown
from frpexp.core.keys import checked_keys, normal_key
from frpexp.core.parameters import Range, check_value
from frpexp.core.plugins import Plugin
from frpexp.runners.plan.axes import Axes, Links, flattened, read_axes, split_entry, value_text
from frpexp.runners.plan.space import read_space

LINKING_KEYS = ("zip", "sample")
_MOST_SAMPLED = 100_000
_DRAWS_PER_POINT = 64
"""A space of listed values gives some points twice. After this many draws a point, it has no more."""


def all_axes(
    grid: object, keys: dict[str, Any], plugin: Plugin | None, place: str
) -> tuple[Axes, Links, dict[str, Any]]:
    """The axes of an entry's `grid` and of the `zip` and `sample` among its `keys`; and the other keys."""
    ours = tuple(
        normal_key(key) for key, value in keys.items() if _is_linking_key(normal_key(key), value, plugin)
    )
    given, rest = split_entry(keys, ours, place)
    axes, links = read_axes(grid, f"{place}.grid"), {}
    for key, read in (("zip", _zipped), ("sample", _sampled)):
        for name, values in ({} if given.get(key) is None else read(given[key], f"{place}.{key}")).items():
            if normal_key(name) in map(normal_key, axes):
                raise InputError(f"{place}.{key}: `{name}` is an axis already; keep one")
            axes[name], links[normal_key(name)] = values, key
    return axes, links, rest


def _is_linking_key(key: str, value: object, plugin: Plugin | None) -> bool:
    """A parameter of such a name stays the user's. Under `**keywords`, only the form of the value tells."""
    if key not in LINKING_KEYS or plugin is None or not plugin.accepts(key):
        return key in LINKING_KEYS
    if key in map(normal_key, plugin.parameters) or not isinstance(value, Mapping) or not value:
        return False
    return "space" in value if key == "sample" else all(isinstance(v, list) for _, v in flattened(value))


def _zipped(given: object, place: str) -> Axes:
    axes = read_axes(given, place, may_repeat=True)
    if len({len(values) for values in axes.values()}) > 1:
        lengths = ", ".join(f"{name} has {len(values)}" for name, values in axes.items())
        raise InputError(f"{place}: the lists must be equally long, but {lengths}")
    seen = set()
    for row in zip(*axes.values(), strict=True):
        if (text := value_text(dict(zip(axes, row, strict=True)))) in seen:
            raise InputError(f"{place}: the point {text} is listed twice")
        seen.add(text)
    return axes


def _sampled(given: object, place: str) -> Axes:
    """The first different points of a scrambled Halton sequence, which is evenly spread at any length."""
    from scipy.stats import qmc

    if not isinstance(given, Mapping):
        raise InputError(f"{place}: expected a mapping with `count` and `space`, got {shown(given)}")
    keys = checked_keys(given, ("count", "space", "seed"), place)
    count = check_value(keys.get("count"), Annotated[int, Range(1, _MOST_SAMPLED)], f"{place}.count")
    seed = check_value(keys.get("seed", 0), Annotated[int, Range(0)], f"{place}.seed")
    space = read_space(keys.get("space"), None, place)
    # The coordinates go to the parameters by name, so that their order in the file changes no run.
    coordinates = [sorted(space.domains).index(name) for name in space.domains]
    sequence = qmc.Halton(len(coordinates), rng=seed)
    found: dict[str, dict[str, Any]] = {}
    for _ in range(_DRAWS_PER_POINT):
        before = len(found)
        for shares in sequence.random(max(count, 256))[:, coordinates]:
            point = space.at(shares)
            found.setdefault(value_text(point), point)
            if len(found) == count:
                return {name: [point[name] for point in found.values()] for name in space.domains}
        if len(found) == before:
            break
    raise InputError(f"{place}.count: the space gives only {len(found):,} different points, not {count:,}")
