"""The runner's overhead: trivial runs against Hydra's own launcher, and short solves against 100%."""

import tempfile
from importlib import metadata
from pathlib import Path

from benchmarks.common import Line, Skipped
from benchmarks.sweeping import results, run_sweep, timed, write_sweep
from frpexp.runners.cluster.environment import private_ray

_PEER = """
import hydra


@hydra.main(version_base=None, config_path=None)
def main(config):
    return config.job


if __name__ == "__main__":
    main()
"""


def measure(quick: bool) -> list[Line]:
    try:
        metadata.version("hydra-ray-launcher")
    except metadata.PackageNotFoundError:
        raise Skipped("hydra-ray-launcher is not installed; it is in the `bench` extra") from None
    with tempfile.TemporaryDirectory() as scratch:
        return [
            _trivial(Path(scratch), 20 if quick else 200),
            _short(Path(scratch, "short"), 120 if quick else 2000),
        ]


def _trivial(scratch: Path, jobs: int, runs: int = 2000) -> Line:
    # Ours is short, and mostly start-up, so that one try says little.
    tries = sorted(_trivial_seconds(scratch / f"trivial-{k}", runs) for k in range(3))
    ours = tries[1]
    whole, start_up = _hydra(scratch / "peer", jobs), _hydra(scratch / "start", 2)
    scaled = whole * runs / jobs
    once = start_up + (whole - start_up) * (runs - 2) / (jobs - 2)
    return Line(
        f"{runs:,} trivial runs on 2 workers, start to finished report, tracking=summary",
        f"{ours:.1f} s, the median of 3 from {tries[0]:.1f} to {tries[-1]:.1f} s",
        f"hydra-ray-launcher: {jobs} empty jobs in {whole:.1f} s, {jobs / whole:.1f} jobs/s",
        f"{scaled / ours:.0f}× ({once / ours:.0f}× with the peer's start-up counted once)",
    )


def _trivial_seconds(folder: Path, runs: int) -> float:
    write_sweep(folder, runs)
    seconds = run_sweep(folder).seconds
    results(folder, runs)
    return seconds


def _hydra(folder: Path, jobs: int) -> float:
    folder.mkdir()
    (folder / "peer.py").write_text(_PEER)
    # Without this file in its home, Ray asks the clouds' metadata services where it is running.
    (folder / "ray_bootstrap_config.yaml").write_text("{}")
    launcher = (
        "hydra/launcher=ray",
        "+hydra.launcher.ray.init.num_cpus=2",
        "+hydra.launcher.ray.init.include_dashboard=false",
    )
    environment = private_ray() | {"HOME": str(folder), "RAY_ADDRESS": "local"}
    return timed(
        folder, "peer.py", "--multirun", f"+job=range({jobs})", *launcher, environment=environment
    ).seconds


def _short(folder: Path, runs: int) -> Line:
    write_sweep(folder, runs, seconds=0.1)
    timing = run_sweep(folder)
    frame = results(folder, runs)
    first = (frame["finished"] - frame["runtime"]).min()
    solving, window = frame["cpu_time"].sum() / 2, frame["finished"].max() - first
    return Line(
        f"{runs:,} solves of 100 ms on 2 workers: share of the time after start-up spent solving",
        f"{solving / window:.1%} by CPU time; a solve is under way {frame['runtime'].sum() / 2 / window:.1%}",
        "the limit, 100%",
        f"{solving / (timing.began + timing.seconds - first):.1%} with the report's time",
    )
