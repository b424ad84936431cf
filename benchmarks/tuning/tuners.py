"""The tuners. Each begins with the defaults, and returns its choice after a number of runs."""

import json
import subprocess
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import optuna

from benchmarks.tuning.tasks import TRAINING, Task
from frpexp.runners.plan.space import Interval, Setting
from frpexp.runners.tuning.race import Score
from frpexp.runners.tuning.search import Search

_SEEDS_APART = 1000
"""Keeps the seeds of one repetition from those of the next."""


def ours(task: Task, budgets: Sequence[int], seed: int) -> list[Setting]:
    """The choice at each of the rising budgets. One search gives all, since a larger budget only goes on."""
    search, chosen = Search(task.space, task.defaults, seed), []
    order = np.random.default_rng(seed).permutation(TRAINING)
    for budget in budgets:
        while search.told < budget:
            request = search.pending[0]
            turn, place = divmod(request.block, TRAINING)
            cost = task.cost(request.candidate.setting, int(order[place]), _SEEDS_APART * seed + turn)
            search.tell(Score(cost))
        chosen.append(search.best.setting)
    return chosen


def random_search(task: Task, budget: int, seed: int) -> Setting:
    return _each_on_all(task, budget, seed, optuna.samplers.RandomSampler(seed))


def plain_optuna(task: Task, budget: int, seed: int) -> Setting:
    return _each_on_all(task, budget, seed, optuna.samplers.TPESampler(seed=seed))


def _each_on_all(task: Task, budget: int, seed: int, sampler: optuna.samplers.BaseSampler) -> Setting:
    def mean_cost(trial: optuna.Trial) -> float:
        setting: Setting = {}
        for name, domain in task.space.domains.items():
            if not task.space.is_active(name, setting):
                continue
            if isinstance(domain, Interval):
                suggest = trial.suggest_int if domain.is_whole else trial.suggest_float
                setting[name] = suggest(name, domain.low, domain.high, log=domain.is_log)
            else:
                setting[name] = trial.suggest_categorical(name, domain.values)
        return float(np.mean([task.cost(setting, at, _SEEDS_APART * seed) for at in range(TRAINING)]))

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    study = optuna.create_study(sampler=sampler)
    study.enqueue_trial(task.defaults)
    study.optimize(mean_cost, n_trials=budget // TRAINING)
    return study.best_params


def irace(task: Task, budget: int, seed: int) -> Setting:
    """irace with its default settings. It asks for each run over a pipe; a category travels as its index."""
    domains, categories = task.space.domains, task.space.categorical
    lines = []
    for name, domain in domains.items():
        if isinstance(domain, Interval):
            kind = ("i" if domain.is_whole else "r") + ",log" * domain.is_log
            line = f'{name} "" {kind} ({domain.low:f}, {domain.high:f})'
        else:
            line = f'{name} "" c ({", ".join(map(str, range(len(domain.values))))})'
        for parent, allowed in task.space.conditions.get(name, {}).items():
            line += f' | {parent} == "{categories[parent].index(allowed.values[0])}"'
        lines.append(line)
    defaults = task.defaults | {
        name: domain.index(task.defaults[name]) for name, domain in categories.items()
    }
    table = f"{' '.join(domains)}\n{' '.join(str(defaults.get(name, 'NA')) for name in domains)}"
    script = Path(__file__).with_name("irace.R")
    command = ["Rscript", script, "\n".join(lines), table, *map(str, (TRAINING, budget, seed + 1))]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        for line in process.stdout:
            word, _, rest = line.partition(" ")
            if word in ("run", "best"):
                instance, run_seed, *values = json.loads(rest)
                setting = {
                    name: categories[name].values[value] if name in categories else value
                    for name, value in zip(domains, values, strict=True)
                    if value is not None
                }
                if word == "best":
                    return setting
                print(task.cost(setting, instance, run_seed), file=process.stdin, flush=True)
    raise RuntimeError(f"irace ended with status {process.returncode}")
