"""How one worker batches its replies, without Ray."""

import pickle

from frpexp.runners.config.experiment import read_experiment
from frpexp.runners.job import prepared_job
from frpexp.runners.work.tasks import Batching, Task, WorkerSettings
from frpexp.runners.work.worker import Worker
from frpexp.text.budgets import Limits
from tests.runners.lab import wait_for, zoo


def test_a_worker_gathers_results_and_gives_back_what_waits_behind_a_long_run(lab):
    lab.write(methods={"quick": zoo("guess"), "long": zoo("guess", pause=3000)})
    with prepared_job(read_experiment(lab.file)) as job:
        worker = Worker(WorkerSettings(str(job.assets), None, str(lab.folder), ()))

        def exchange(methods, batching):
            recipe, calls = job.plan.recipes[0], job.plan.calls
            tasks = [
                Task(f"{at}", "one", recipe, calls[method], at, Limits(6000))
                for at, method in enumerate(methods)
            ]
            outcomes = pickle.loads(worker.exchange(pickle.dumps((tasks, batching))))
            return [(item.key, item.kind) for item in outcomes if item.kind != "preparing"] or exchange(
                [], batching
            )

        assert exchange([0], Batching.of(1)) == [("0", "finished")]
        assert exchange([0] * 50, Batching.of(100_000)) == [(f"{at}", "finished") for at in range(49)]
        # It spoke as it began its last task, so that more could arrive in time.
        assert exchange([], Batching.of(100_000)) == [("49", "finished")]
        assert exchange([1, 0, 0], Batching.of(1)) == [("1", "returned"), ("2", "returned")]
        # Dropping the worker closes its pipe, as its death would.
        worker = None
        wait_for(lambda: not lab.processes(), "the supervisor and the long run to end")
