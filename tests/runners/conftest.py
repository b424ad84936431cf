import pytest

from tests.runners.cluster.local_slurm import running_slurm
from tests.runners.lab import Lab


@pytest.fixture
def lab(tmp_path, monkeypatch):
    """An experiment's folder, which is also the working directory."""
    made = Lab(tmp_path / "lab")
    monkeypatch.chdir(made.folder)
    yield made
    made.close()


@pytest.fixture(scope="module")
def slurm():
    yield from running_slurm()
