"""Which way to move δ, by step 6 of Kato and Sakawa, and a search that follows that advice.

Along the Pareto front Δ = μ₂/μ₁ falls as δ rises, so each round rules out one side of its δ.
"""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from frpexp.core import statuses
from frpexp.core.tolerances import TOLERANCE
from frpexp.dialogues.state import Round

STEP = 3 * TOLERANCE
"""A δ this far above a point's μ₁ excludes the point, whatever the tolerances forgive."""

_PROVED = (statuses.OPTIMAL, statuses.INFEASIBLE)


class Advice(NamedTuple):
    """`delta` is the δ to try next, and None where the search has ended."""

    verdict: Literal["inside", "raise", "lower", "jump", "out_of_reach"]
    text: str
    delta: float | None = None


def advise(rounds: Sequence[Round], ratio: tuple[float, float]) -> Advice:
    """What the last round says about δ, given those before it at the same possibility levels."""
    last, span = rounds[-1], f"[{ratio[0]:g}, {ratio[1]:g}]"
    peers = [each for each in rounds if each.levels == last.levels]
    sides = {each: _side(each, ratio) for each in peers}
    if sides[last] == 0:
        return Advice("inside", f"Δ = {last.ratio:.4g} lies in {span}.")
    verdict: Literal["raise", "lower"] = "raise" if sides[last] > 0 else "lower"
    if last.ratio is None:
        text = "No point was found, so lower δ."
    else:
        text = f"Δ = {last.ratio:.6g} is {'above' if sides[last] > 0 else 'below'} {span}, so {verdict} δ."
    if inside := [each for each in peers if sides[each] == 0]:
        return Advice(verdict, text, _asked(inside[-1]))
    above = max((each for each in peers if sides[each] > 0), key=_reached, default=None)
    below = min((each for each in peers if sides[each] < 0), key=_asked, default=None)
    # Every δ up to a point's own μ₁ gives that point again.
    low = 0.0 if above is None else max(_reached(above), _asked(above)) + STEP
    high = 1.0 if below is None else _asked(below) - STEP / 2
    if low > high:
        return _ended(above, below, span, all(each.result.status in _PROVED for each in peers))
    # The same outcome twice suggests that nothing lies between, and the far end settles that at once.
    # So does a δ within 0.05 of 0, or within 0.01 of 1, that has met nothing on its other side.
    if below is not None and sides[last] < 0 and (_repeats(below, peers) or (above is None and high < 0.05)):
        return Advice(verdict, text, round(low, 7))
    if below is None and above is not None and low > 0.99:
        return Advice(verdict, text, 1.0)
    return Advice(verdict, text, _plain_between(low, high))


def _side(each: Round, ratio: tuple[float, float]) -> int:
    """+1 where Δ is above the range, 0 inside it, and −1 below it or where no point meets δ."""
    if each.ratio is None or each.ratio < ratio[0] - TOLERANCE:
        return -1
    return int(each.ratio > ratio[1] + TOLERANCE)


def _reached(each: Round) -> float:
    """The round's μ₁."""
    return each.result.memberships[0] if each.result.memberships else 0.0


def _asked(each: Round) -> float:
    """The maximin solution is also the one for a δ of its own μ₁."""
    return _reached(each) if each.min_satisfaction is None else each.min_satisfaction


def _repeats(one: Round, peers: Sequence[Round]) -> bool:
    return any(each is not one and each.result.memberships == one.result.memberships for each in peers)


def _plain_between(low: float, high: float) -> float:
    """A number with few digits in the middle third."""
    middle = (low + high) / 2
    candidates = (round(middle, digits) for digits in range(1, 9))
    return next((each for each in candidates if abs(each - middle) <= (high - low) / 6), middle)


def _ended(above: Round | None, below: Round | None, span: str, proved: bool) -> Advice:
    """Why no δ is left to try, between the last rounds with a Δ `above` and `below` the range."""
    start = f"No δ gives a Δ in {span}" if proved else f"No δ was found with a Δ in {span}, which is no proof"
    if above is None:
        if below is None or below.ratio is None:
            return Advice("out_of_reach", f"{start}. No point was found at all.")
        return Advice("out_of_reach", f"{start}. Even at δ = 0 it is {below.ratio:.6g}.")
    if below is None or below.ratio is None:
        reason = f"It is still {above.ratio:.6g} at μ₁ = {_reached(above):.6g}, the most that can be met"
        return Advice("out_of_reach", f"{start}. {reason}.")
    return Advice(
        "jump",
        f"{start}. The solutions jump over it, from Δ = {above.ratio:.6g} at μ₁ = {_reached(above):.6g} "
        f"to Δ = {below.ratio:.6g} at μ₁ = {_reached(below):.6g}.",
    )
