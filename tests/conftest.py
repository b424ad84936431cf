"""Settings and fixtures for every test."""

import os
from pathlib import Path

import pytest

# Some tests import MLflow themselves, and it reports to outside addresses unless told not to.
os.environ.update(MLFLOW_DISABLE_TELEMETRY="true", DO_NOT_TRACK="true", MLFLOW_MODEL_CATALOG_URI="")
os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
for name in ("RAY_ADDRESS", "MLFLOW_TRACKING_URI"):
    os.environ.pop(name, None)

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def data():
    """The folder of public benchmark files, which are not ours to ship."""
    folder = Path(os.environ.get("FRPEXP_DATA", ROOT.parent / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the public benchmark files are absent; set FRPEXP_DATA to their folder")
    return folder


@pytest.fixture(scope="session")
def examples():
    return ROOT / "examples"
