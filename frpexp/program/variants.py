"""A program with its criteria or risks exchanged, as relaxations and approximations need."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from frpexp.program.criteria import Criterion
from frpexp.program.program import Program
from frpexp.program.risk import Risk


def with_criteria(program: Program, change: Callable[[Criterion], Criterion]) -> Program:
    return replace(
        program,
        criteria=tuple(criterion.mapped(change) for criterion in program.criteria),
        aim=program.aim.mapped(change),
        memberships=tuple(membership.mapped(change) for membership in program.memberships),
    )


def with_risks(program: Program, change: Callable[[Risk], Risk]) -> Program:
    """The program with `change` applied to every risk that varies."""

    def changed(holder: Any) -> Any:
        risk = getattr(holder, "risk", None)
        return holder if risk is None or risk.is_constant else replace(holder, risk=change(risk))

    return replace(with_criteria(program, changed), cones=tuple(map(changed, program.cones)))


def risks_of(program: Program) -> list[Risk]:
    """The risks that vary, each once."""
    found: dict[Risk, Risk] = {}
    with_risks(program, lambda risk: found.setdefault(risk, risk))
    return list(found)
