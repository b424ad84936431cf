"""The search: which setting runs on which block, in an order that the seed alone fixes.

Candidates start in *generations*. Each generation opens a new block for the elites, and has an order of its
own for the settled blocks: the newest first, on which no elite was chosen for its luck, and then the others
shuffled. A challenger meets them in *stages* that double in length, and is tested after each. One that is
never beaten is ranked among the elites.

Generations overlap, so that no core waits for the end of a race. The runs that have been asked for stand in
one queue, `pending`, and their scores are told from its front. Whenever it is shorter than `width`, more
challengers start. Every decision thus depends on the scores before it in that order, and on nothing else.
"""

import math
from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from frpexp.runners.plan.grid import digest
from frpexp.runners.plan.space import Setting, Space
from frpexp.runners.tuning.proposals import Proposer
from frpexp.runners.tuning.race import Candidate, Race, Score
from frpexp.runners.tuning.settings import PARALLEL
from frpexp.runners.tuning.surrogate import Observation

_FIRST_BLOCKS = 3
"""The blocks that the defaults meet before any challenger starts."""
_GENERATION = 4
"""The proposals of a generation, at least."""
_LAG, _MOST_WIDTH = 0.05, 512
"""The queue grows to this share of the runs so far, and to so many at most. A long search thus fills many
cores, while each decision still knows most of the results."""
_MOST_IDLE_GENERATIONS = 20
"""After so many generations in a row without a run, the space and the blocks are taken to be used up."""
_REDRAWS = 10


class Request(NamedTuple):
    """A run that the search wants. It can be cut short if it `may_cap`, and may be a stage's `last`."""

    candidate: Candidate
    block: int
    may_cap: bool
    last: bool


class Search:
    """A race without an end, unless it runs out of both settings and `blocks`.

    Attributes:
        pending: The runs that it has asked for, and whose scores it has not been told.
        told: The number of scores that it has been told.
        leaders: Each candidate that has become the best, after the number of runs at which it did.
    """

    def __init__(
        self, space: Space, defaults: Setting, seed: int, blocks: float = math.inf, parallel: int = PARALLEL
    ) -> None:
        self.candidates = [Candidate(0, defaults)]
        # This is irace's number of elites.
        self.race = Race(self.candidates[0], int(2 + math.log2(len(space.domains))))
        self.pending: deque[Request] = deque()
        self.told = 0
        self.leaders = [(0, self.candidates[0])]
        self._blocks, self._parallel = blocks, parallel
        self._rng = np.random.default_rng(seed)
        self._proposer = Proposer(space, self._rng)
        self._by_setting = {digest(defaults): self.candidates[0]}
        self._orders: dict[Candidate, list[int]] = {}
        self._waiting: deque[Candidate] = deque()
        self._asked: set[tuple[int, int]] = set()
        self._opened = 0
        self._open_blocks(_FIRST_BLOCKS)
        self._fill()

    @property
    def best(self) -> Candidate:
        return self.race.elites[0]

    @property
    def width(self) -> int:
        """The least number of pending runs."""
        return max(self._parallel, min(int(_LAG * self.told), _MOST_WIDTH))

    def tell(self, score: Score) -> None:
        """Take the score of the first pending run, and ask for what follows from it."""
        candidate, block, _, last = self.pending.popleft()
        self.told += 1
        self.race.record(candidate, block, score)
        if last and candidate in self._orders:
            if self.race.is_beaten(candidate):
                del self._orders[candidate]
            else:
                self._advance(candidate)
        self._fill()
        if self.best is not self.leaders[-1][1]:
            self.leaders.append((self.told, self.best))

    def observations(self) -> list[Observation]:
        """Each candidate that has a result on a settled block."""
        pairs = ((candidate, self.race.differences(candidate)) for candidate in self.candidates)
        return [Observation(each.setting, sum(own) / len(own), len(own)) for each, own in pairs if own]

    def _fill(self) -> None:
        idle = 0
        while len(self.pending) < self.width:
            if self._waiting:
                self._advance(self._waiting.popleft())
            elif idle >= (2 if self.pending else _MOST_IDLE_GENERATIONS):
                return
            else:
                before = len(self.candidates)
                self._begin_generation()
                if len(self.candidates) == before:
                    idle += 1
                    if not self._orders:
                        # A small space has no challengers left, so the cores go to the elites.
                        self._open_blocks(self.width // len(self.race.elites))

    def _begin_generation(self) -> None:
        race = self.race
        if race.settled == self._opened:
            race.drop_beaten_elites()
            self._open_blocks(1)
        # Before any block is settled, the defaults' runs are at least ahead in the queue.
        newest = (race.settled or self._opened) - 1
        order = [newest, *self._rng.permutation(newest).tolist()]
        busy = {request.candidate for request in self.pending}
        for setting in self._proposer.propose(self.observations(), max(_GENERATION, self.width // 4)):
            candidate = self._candidate(setting)
            # One that was dropped and is proposed again keeps its scores, and gets another stage.
            if candidate not in self._orders and candidate not in race.elites and candidate not in busy:
                self._orders[candidate] = order
                self._waiting.append(candidate)

    def _candidate(self, setting: Setting) -> Candidate:
        """The candidate of a setting. Half of the settings that are known give way to a new random one."""
        if digest(setting) in self._by_setting and self._rng.random() < 0.5:
            draws = (self._proposer.random_setting() for _ in range(_REDRAWS))
            setting = next((each for each in draws if digest(each) not in self._by_setting), setting)
        if (key := digest(setting)) not in self._by_setting:
            self._by_setting[key] = Candidate(len(self.candidates), setting)
            self.candidates.append(self._by_setting[key])
        return self._by_setting[key]

    def _open_blocks(self, count: int) -> None:
        """Open so many more, and send every elite to those that it has not met."""
        self._opened = int(min(self._opened + count, self._blocks))
        for elite in self.race.elites:
            self._ask(elite, self._unmet(elite, range(self._opened)), may_cap=False)

    def _advance(self, candidate: Candidate) -> None:
        """Ask for a challenger's next stage, or rank it among the elites if it has met every block."""
        order, scores = self._orders[candidate], candidate.scores
        if self._unmet(candidate, range(max(len(order), self.race.settled))):
            # The blocks that are only opened settle before this stage is told, or it would never catch up.
            unmet = self._unmet(candidate, [*order, *range(len(order), self._opened)])
            self._ask(candidate, unmet[: max(1, len(scores))], may_cap=True)
        elif capped := [block for block, score in scores.items() if score.capped]:
            # A capped run might have gone on for ever, so no elite has one.
            self._ask(candidate, capped[:1], may_cap=False)
        else:
            del self._orders[candidate]
            self.race.admit(candidate)
            self._open_blocks(0)

    def _unmet(self, candidate: Candidate, blocks: Iterable[int]) -> list[int]:
        return [block for block in blocks if (candidate.number, block) not in self._asked]

    def _ask(self, candidate: Candidate, blocks: list[int], may_cap: bool) -> None:
        self._asked.update((candidate.number, block) for block in blocks)
        self.pending.extend(Request(candidate, block, may_cap, block == blocks[-1]) for block in blocks)
