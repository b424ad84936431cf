"""One invocation of a tuning: the rounds of the search, and then the comparison on the test instances."""

import dataclasses
import itertools
import time
from collections.abc import Collection, Sequence
from pathlib import Path

from frpexp.analysis.options import Options
from frpexp.core.errors import InputError, located
from frpexp.core.keys import normal_key
from frpexp.core.redaction import without_secrets
from frpexp.runners.config.experiment import Experiment
from frpexp.runners.job import Job
from frpexp.runners.plan.assets import stage
from frpexp.runners.plan.grid import Grid, Method, digest
from frpexp.runners.plan.planning import MissingRuns, Plan, Shard, make_plan
from frpexp.runners.plan.recipes import Call
from frpexp.runners.preflight import Sizes, preflight, worst_case
from frpexp.runners.preview import Preview
from frpexp.runners.progress import Stage
from frpexp.runners.rounds import GridRound, Round, Rounds
from frpexp.runners.store.search import setting_text, spent_text
from frpexp.runners.tuning.outputs import search_document, write_outputs
from frpexp.runners.tuning.scoring import Scorer
from frpexp.runners.tuning.settings import DEVIATION, read_tuning
from frpexp.runners.tuning.split import Split, split_instances
from frpexp.runners.tuning.training import Training
from frpexp.runners.tuning.tuned_method import TunedMethod, with_entry

_SAVE_INTERVAL = 5.0
"""Seconds between two writings of the search for `frpexp status` and MLflow, at least."""
_SAVING_SHARE = 0.01
"""Writings of a long search are spaced so that they take this share of the driver's time."""
_FEWEST_TESTED = 6
"""With fewer instances, even a win on each has a two-sided p above 0.05."""


class TuningJob(Job):
    """`plan` has every instance and the entries of the file. The folder's grid has only the test instances.

    It is its own source of rounds.
    """

    split: Split
    training: Training
    _comparison: Plan
    _test_round: GridRound | None

    def __init__(
        self, experiment: Experiment, assets: Path, retry: Collection[str], shard: Shard | None
    ) -> None:
        with located(experiment.source):
            self.settings = settings = read_tuning(experiment.config)
            self.method = TunedMethod(experiment, settings.method, settings.space)
        options = {"metric": settings.metric} if settings.metric != DEVIATION else {}
        report = dataclasses.replace(experiment.report, options=options | experiment.report.options)
        self._next_save = 0.0
        super().__init__(dataclasses.replace(self.method.experiment, report=report), assets, retry, shard)

    @property
    def grid(self) -> Grid:
        return self._comparison.grid

    @property
    def runs_to_do(self) -> int:
        if self.training.is_over:
            return len(self.missing)
        return self.training.runs_left + len(self.missing) + len(self.split.test) * self._seeds

    @property
    def later_runs(self) -> int:
        return self.runs_to_do if self._test_round is None else self._test_round.later_runs

    def rounds(self) -> Rounds:
        return self

    def next_round(self, finished: Sequence[bytes]) -> Round:
        if self._test_round is not None:
            return self._test_round.next_round(finished)
        if not self.training.is_over:
            self.training.accept(finished)
            if not self.training.is_over:
                if time.monotonic() >= self._next_save:
                    self._save()
                tasks = self.training.new_tasks()
                return Round(len(tasks), tasks)
            self._plan_comparison()
            self.describe()
        self._test_round = GridRound(self._comparison, self.missing, self.attempts)
        return self._test_round.next_round(())

    def stage(self) -> Stage | None:
        training, budget = self.training, self.settings.budget
        if training.is_over:
            return None
        spent = spent_text(len(training.runs), training.seconds, *budget)
        best = training.search.best
        setting = setting_text(without_secrets(best.setting)) if best.number else "the defaults"
        return Stage(f"Tuning: {spent}", f"best so far: {setting}")

    def preview(self) -> Preview:
        grid, budget, left = self.grid, self.settings.budget, self.training.runs_left
        seconds, longest, untimed = worst_case(
            self._comparison, self.missing, self._sizes_of(self.split.test)
        )
        if left:
            # The defaults on every instance stand in for the settings that are not known yet.
            for rows, count in (
                (self.split.train, left),
                (self.split.test, len(self.split.test) * self._seeds),
            ):
                part = self._part(rows, [self.method.at({})])
                runs = MissingRuns(part, {})
                own_seconds, own_longest, own_untimed = worst_case(part, runs, self._sizes_of(rows))
                longest = max(longest, own_longest)
                if budget.in_seconds and rows is self.split.train:
                    seconds += (budget.amount - self.training.spent) * self.cores_per_worker
                else:
                    seconds += own_seconds * count / len(runs)
                    untimed += round(own_untimed * count / len(runs))
        labels = [self.plan.grid.instances[row].label for row in sorted(self.split.train)]
        methods = {method.label: len(method.seeds) for method in grid.methods}
        return dataclasses.replace(
            self._preview(self._comparison, self._sizes_of(self.split.test)),
            instances={"training": labels, "test": [instance.label for instance in grid.instances]},
            methods=methods | {self.tuned_label: self._seeds},
            total=len(self.training.runs)
            + left
            + grid.size
            + bool(left) * len(self.split.test) * self._seeds,
            missing=self.runs_to_do,
            core_seconds=seconds,
            longest_limit=longest,
            untimed=untimed,
        )

    def announcement(self) -> str:
        split, name = self.split, self.experiment.name
        sizes = f"training instances: {len(split.train):,}, test instances: {len(split.test):,}"
        text = f"{name}: tuning {self.method.label}, {sizes}, runs done: {len(self.training.runs):,}"
        if len({instance.base for instance in self.grid.instances}) < _FEWEST_TESTED:
            text += f"\nNo test can confirm a gain on fewer than {_FEWEST_TESTED} test instances."
        cores = self._preview(self._comparison, {}).cores // self.cores_per_worker
        if not self.training.is_over and cores > (width := self.training.search.width):
            text += (
                f"\nAt first {width} runs are under way at a time; tune.parallel={2 * cores} fills all cores."
            )
        if self.method.invented:
            middles = setting_text({name: self.method.entry({})[name] for name in self.method.invented})
            text += f"\nWhere a parameter has no default, the middle of its range stands in: {middles}."
        return text

    def describe(self) -> None:
        experiment = self.experiment
        if self.training.is_over:
            # With this entry in its config, the folder can be verified and archived like any other.
            experiment = with_entry(
                experiment, self.tuned_label, self.method.entry(self.training.search.best.setting)
            )
        self._describe(experiment, {"tuning": self._save()})

    def _plan(self) -> Plan:
        plan = make_plan(self.experiment)
        with located(self.experiment.source):
            self.split = split_instances(plan, self.settings.test, self.settings.seed)
            defaults = self.method.at({})[0]
            if self.settings.metric != DEVIATION and any(
                defaults.limits_on(instance).time_limit is None for instance in plan.grid.instances
            ):
                raise InputError(f"tune.metric: {self.settings.metric} needs a time_limit on every instance")
        self._seeds = len(defaults.seeds)
        taken = set(map(normal_key, self.experiment.config["methods"]))
        labels = (f"{defaults.label}_tuned{f'_{at}' * (at > 1)}" for at in itertools.count(1))
        self.tuned_label = next(label for label in labels if normal_key(label) not in taken)
        return plan

    def _method_labels(self) -> list[str]:
        return [*super()._method_labels(), self.tuned_label]

    def _find_missing(self) -> None:
        self._seen = self.folder.journal_sizes()
        self._test_round = None
        scorer = Scorer(self.settings.metric, Options(**self.experiment.report.options).target)
        self.training = Training(
            self.settings, self.method, self.plan, self.split.train, scorer, self.folder.journal, self.retry
        )
        self._plan_comparison()

    def _preflight(self) -> Sizes:
        if not self.runs_to_do:
            return {}
        for asset in (asset for call in self.method.calls_with_files for asset in call.assets):
            stage(asset, self.assets)
        return preflight(self.plan, range(len(self.plan.recipes)), self.assets)

    def _plan_comparison(self) -> None:
        """The file's methods on the test instances, and beside them the tuned one once it is known."""
        methods = list(zip(self.plan.grid.methods, self.plan.calls, strict=True))
        if self.training.is_over:
            method, call = self.method.at(self.training.search.best.setting)
            methods.insert(0, (method._replace(label=self.tuned_label, entry=self.tuned_label), call))
        self._comparison = self._part(self.split.test, methods)
        self.missing = self._missing_of(self._comparison)

    def _part(self, rows: list[int], methods: list[tuple[Method, Call]]) -> Plan:
        grid = Grid([self.plan.grid.instances[row] for row in rows], [method for method, _ in methods])
        return Plan(
            self.experiment, grid, [self.plan.recipes[row] for row in rows], [call for _, call in methods]
        )

    def _sizes_of(self, rows: list[int]) -> Sizes:
        return {at: self._sizes[row] for at, row in enumerate(rows) if row in self._sizes}

    def _save(self) -> str:
        """Write the search into the folder, and return a key that changes with it."""
        began, instances = time.monotonic(), self.plan.grid.instances
        document = search_document(self.settings, self.method, self.training) | {
            "tuned": self.tuned_label,
            # With these, `frpexp show` and `frpexp archive` find the runs of the search in the journal.
            "instances": [instances[row] for row in self.split.train],
            "template": self.method.at({})[0]._replace(seeds=[]),
            "train": [instances[row].label for row in sorted(self.split.train)],
            "test": [instances[row].label for row in self.split.test],
        }
        entry = self.method.entry(self.training.search.best.setting)
        write_outputs(self.folder.path, document, self.training.runs, entry)
        self._next_save = time.monotonic() + max(_SAVE_INTERVAL, (time.monotonic() - began) / _SAVING_SHARE)
        return digest(document)
