"""A space of parameter values, written in Hydra's sweep grammar.

Each parameter maps the unit interval onto its values, so that whatever draws points needs to know nothing of
ranges, logarithms or whole numbers.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from typing import Any, cast

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import IntervalSweep, RangeSweep
from hydra.errors import HydraException

from frpexp.core.errors import InputError, shown, suggestion
from frpexp.runners.config.overrides import parse_value
from frpexp.runners.plan.axes import flattened

Setting = dict[str, Any]
"""A point of a space: a value for each parameter that is active."""

_DIGITS = 4
"""The significant digits of a real value. More would only clutter labels and tables."""
_FORMS = "interval(0, 1), int(interval(1, 9)), tag(log, interval(0.01, 1)), range(0, 10, 2) or choice(a, b)"


@dataclass(frozen=True)
class Interval:
    """The real or whole numbers from `low` to `high`, both included."""

    low: float
    high: float
    is_whole: bool = False
    is_log: bool = False

    def __contains__(self, value: Any) -> bool:
        is_number = isinstance(value, int | float) and not isinstance(value, bool)
        return is_number and self.low <= value <= self.high and (not self.is_whole or value == int(value))

    def at(self, share: float) -> Any:
        """The value at a share of the way from `low` to `high`."""
        start, end = self._ends()
        position = start + float(share) * (end - start)
        value = math.exp(position) if self.is_log else position
        if self.is_whole:
            return int(min(max(round(value), self.low), self.high))
        # An interval that is narrow for its size, such as [0.999, 0.9999], needs more digits.
        narrowness = max(abs(self.low), abs(self.high)) / (self.high - self.low)
        digits = _DIGITS + max(0, int(math.log10(narrowness)))
        return min(max(float(f"{value:.{digits}g}"), self.low), self.high)

    def share_of(self, value: Any) -> float:
        """The inverse of `at`."""
        start, end = self._ends()
        return float(((math.log(value) if self.is_log else value) - start) / (end - start))

    @property
    def examples(self) -> Sequence[Any]:
        """Values that a parameter must accept if it is to accept all: the ends, and one between them."""
        return [self.at(0.5), self.low, self.high, self.at(1 / math.pi)]

    def _ends(self) -> tuple[float, float]:
        # Each whole number gets the stretch that rounds to it, so the ends are as likely as the others.
        margin = 0.5 * self.is_whole
        start, end = self.low - margin, self.high + margin
        return (math.log(start), math.log(end)) if self.is_log else (start, end)


@dataclass(frozen=True)
class Choice:
    """Listed values. Those of a `range` are ordered, so that neighbours are taken to behave alike."""

    values: tuple[Any, ...]
    is_ordered: bool = False

    def __contains__(self, value: Any) -> bool:
        return any(_same(value, own) for own in self.values)

    def at(self, share: float) -> Any:
        """The value whose equal part of the unit interval holds `share`."""
        return self.values[min(int(share * len(self.values)), len(self.values) - 1)]

    def share_of(self, value: Any) -> float:
        """The middle of the part that `at` gives to a value."""
        return (self.index(value) + 0.5) / len(self.values)

    def index(self, value: Any) -> int:
        return next(at for at, own in enumerate(self.values) if _same(value, own))

    @property
    def examples(self) -> Sequence[Any]:
        """Values that a parameter must accept if it is to accept all."""
        return [self.at(0.5), self.values[0], self.values[-1]] if self.is_ordered else self.values


Domain = Interval | Choice


@dataclass(frozen=True)
class Space:
    """The values of each parameter, and for a conditional one the values that its parents must have."""

    domains: dict[str, Domain]
    conditions: dict[str, dict[str, Domain]]

    @property
    def categorical(self) -> dict[str, Choice]:
        """The parameters whose values have no order."""
        return {
            name: domain
            for name, domain in self.domains.items()
            if isinstance(domain, Choice) and not domain.is_ordered
        }

    def at(self, shares: Iterable[float]) -> Setting:
        """The setting at a point of the unit cube."""
        pairs = zip(self.domains.items(), shares, strict=True)
        return self.active({name: domain.at(share) for (name, domain), share in pairs})

    def active(self, values: Mapping[str, Any]) -> Setting:
        """`values` without the parameters whose conditions do not hold."""
        return {
            name: values[name] for name in self.domains if name in values and self.is_active(name, values)
        }

    def is_active(self, name: str, values: Mapping[str, Any]) -> bool:
        return all(
            parent in values and values[parent] in allowed and self.is_active(parent, values)
            for parent, allowed in self.conditions.get(name, {}).items()
        )

    def __contains__(self, setting: Mapping[str, Any]) -> bool:
        return all(
            name in setting and setting[name] in domain
            for name, domain in self.domains.items()
            if self.is_active(name, setting)
        )


def read_space(given: object, when: object, place: str) -> Space:
    """The space of the keys `space` and `when` of the mapping at `place`."""
    if not isinstance(given, Mapping) or not given:
        raise InputError(f"{place}.space: expected a mapping of parameters to values such as {_FORMS}")
    domains: dict[str, Domain] = {}
    for name, value in flattened(given):
        if name in domains:
            raise InputError(f"{place}.space.{name}: the key is given twice")
        domains[name] = _read_domain(value, f"{place}.space.{name}")
    return Space(domains, _read_conditions(when, domains, f"{place}.when"))


def _read_domain(value: object, place: str) -> Domain:
    if isinstance(value, list):
        return _choice(value, False, place)
    if isinstance(value, str) and value.count("(") > value.count(")"):
        raise InputError(
            f"{place}: {shown(value)} is cut short. Inside {{…}} YAML splits at each comma,"
            " so put the value in quotes or on a line of its own"
        )
    try:
        parsed = OverridesParser.create().parse_override(f"key={value}")
    except HydraException:
        parsed = None
    if not isinstance(value, str) or parsed is None or not parsed.is_sweep_override():
        raise InputError(f"{place}: expected values such as {_FORMS}, got {shown(value)}")
    sweep: Any = parsed.value()
    tags = set(getattr(sweep, "tags", ()))
    if tags - ({"log"} if isinstance(sweep, IntervalSweep) else set()):
        raise InputError(f"{place}: the only tag is `log`, on an interval; got {shown(value)}")
    if not isinstance(sweep, IntervalSweep):
        values = parse_value(value, place)
        return _choice(values, isinstance(sweep, RangeSweep) and not sweep.shuffle, place)
    low, high = cast(tuple[float, float], (sweep.start, sweep.end))
    if not (low < high and math.isfinite(high - low)):
        raise InputError(
            f"{place}: an interval goes from a finite number to a larger one, got {shown(value)}"
        )
    if tags and low <= 0:
        raise InputError(f"{place}: a logarithmic interval must lie above 0, got {shown(value)}")
    return Interval(low, high, isinstance(high, int), bool(tags))


def _choice(values: Sequence[Any], is_ordered: bool, place: str) -> Choice:
    if not values:
        raise InputError(f"{place}: expected at least one value")
    for at, value in enumerate(() if is_ordered else values):
        if any(_same(value, earlier) for earlier in values[:at]):
            raise InputError(f"{place}: {shown(value)} is listed twice")
    return Choice(tuple(values), is_ordered)


def _read_conditions(when: object, domains: dict[str, Domain], place: str) -> dict[str, dict[str, Domain]]:
    if not isinstance(when, Mapping | None):
        raise InputError(
            f"{place}: expected a mapping such as {{trust: {{guidance: true}}}}, got {shown(when)}"
        )
    conditions: dict[str, dict[str, Domain]] = {}
    # Both names may have dots, and be written as nested mappings.
    for path, wanted in flattened(when or {}):
        name = max((name for name in domains if f"{path}.".startswith(f"{name}.")), key=len, default=None)
        if name is None:
            first = path.partition(".")[0]
            raise InputError(f"{place}.{first}: not a parameter of the space; {suggestion(first, domains)}")
        if not (parent := path[len(name) + 1 :]):
            raise InputError(
                f"{place}.{name}: expected a mapping such as {{guidance: true}}, got {shown(wanted)}"
            )
        if parent not in domains:
            raise InputError(f"{place}.{path}: not a parameter of the space; {suggestion(parent, domains)}")
        conditions.setdefault(name, {})[parent] = _allowed(wanted, domains[parent], f"{place}.{path}")
    try:
        TopologicalSorter(conditions).prepare()
    except CycleError as error:
        raise InputError(f"{place}: the conditions form a circle: {' → '.join(error.args[1])}") from None
    return conditions


def _allowed(wanted: object, parent: Domain, place: str) -> Domain:
    """The values of a parent under which a parameter is active: one, a list, or a sweep."""
    is_sweep = isinstance(wanted, str) and "(" in wanted and wanted not in parent
    allowed = _read_domain(wanted, place) if is_sweep or isinstance(wanted, list) else Choice((wanted,))
    if isinstance(allowed, Choice):
        for value in allowed.values:
            if value not in parent:
                raise InputError(f"{place}: the space never gives it the value {shown(value)}")
    elif not any(value in allowed for value in getattr(parent, "values", parent.examples)) and not any(
        value in parent for value in allowed.examples
    ):
        raise InputError(f"{place}: the space gives it no value in {wanted}")
    return allowed


def _same(first: Any, second: Any) -> bool:
    """Equal, except that true is not 1."""
    return bool(first == second) and isinstance(first, bool) == isinstance(second, bool)
