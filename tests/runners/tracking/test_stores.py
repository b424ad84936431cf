"""Stores that have been moved, that MLflow refuses, or that another version of it made."""

import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from frpexp import api
from frpexp.core.errors import InputError, InputWarning
from frpexp.runners.tracking.stores import Store, mlflow_environment
from tests.runners.lab import Lab, long, zoo
from tests.runners.tracking.reading import assert_agrees, assert_details_agree, runs_in


@pytest.fixture(autouse=True)
def no_report(monkeypatch):
    monkeypatch.setattr("frpexp.analysis.report", lambda folder: (folder / "report.html").write_text("page"))


def dump(database):
    with closing(sqlite3.connect(database)) as connection:
        return list(connection.iterdump())


@pytest.mark.parametrize(
    "uri", ["file:./mlruns", "file:///data/mlruns", "mlruns", "/data/runs", "C:\\mlruns"]
)
def test_a_file_store_is_known_in_every_spelling(uri, monkeypatch):
    assert "mlflow migrate-filestore --source" in Store.at(uri).refusal
    monkeypatch.setenv("MLFLOW_ALLOW_FILE_STORE", "true")
    assert Store.at(uri).refusal is None


@pytest.mark.parametrize(
    "uri", [None, "sqlite:///a.db", "https://host", "databricks", "postgresql+pg8000://db/x"]
)
def test_other_stores_are_not_taken_for_one(uri):
    assert Store.at(uri).refusal is None


def test_a_file_store_is_explained_before_the_run_and_moved_results_keep_their_artifacts(
    lab, monkeypatch, tmp_path
):
    lab.write(methods={"climbs": zoo("climbs")}, tracking="auto", workers=0)
    monkeypatch.setenv("MLFLOW_TRACKING_URI", "file:./mlruns")
    with pytest.warns(InputWarning, match=r"(?s)a file store.*sqlite:///.*results/mlflow.db is used"):
        api.preview(lab.file)
    with pytest.warns(InputWarning, match="a file store") as caught:
        api.run(lab.file)
    assert len(caught) == 1
    assert not (lab.folder / "mlruns").exists()
    with pytest.raises(InputError, match="a file store"):
        api.sync(lab.output, "file:./mlruns")

    moved = Lab(tmp_path / "my laptop é")
    shutil.move(lab.folder / "results", moved.folder)
    # One child's files were lost on the way.
    shutil.rmtree(next(moved.folder.glob("results/*/*/artifacts/solution.json")).parents[1])
    api.sync(moved.output)
    uri = f"sqlite:///{moved.folder}/results/mlflow.db"
    assert not (lab.folder / "results").exists()
    assert_agrees(uri, moved)
    assert_details_agree(uri, moved)
    assert len(runs_in(uri)[1]) == 2


OLDER = """
import sys
from alembic import command
from alembic.script import ScriptDirectory
from mlflow.store.db import utils
from mlflow.store.tracking.dbmodels.initial_models import Base
from sqlalchemy import create_engine

engine, config = create_engine(sys.argv[1]), utils._get_alembic_config(sys.argv[1])
Base.metadata.create_all(engine)
with engine.begin() as config.attributes["connection"]:
    # The schema of MLflow 2.22.
    command.upgrade(config, "0584bdc529eb")
"""


@long
def test_a_store_of_an_older_mlflow_is_not_migrated_and_the_named_command_does_it(lab):
    uri, database = f"sqlite:///{lab.folder}/old.db", lab.folder / "old.db"
    subprocess.run(
        [sys.executable, "-c", OLDER, uri], env=mlflow_environment(), check=True, capture_output=True
    )
    before = dump(database)
    lab.write(tracking="auto", tracking_uri=uri, workers=0)
    with pytest.warns(InputWarning, match=f"older MLflow.*`mlflow db upgrade {uri}`"):
        assert api.run(lab.file).done == 2
    with pytest.raises(InputError, match="mlflow db upgrade"):
        api.ui(lab.output)
    # With a query the URI is opened as that of a database server is, by the writer.
    with pytest.raises(api.Stopped, match="mlflow db upgrade"):
        api.sync(lab.output, f"{uri}?timeout=5")
    assert dump(database) == before
    upgrade = [sys.executable, "-m", "mlflow", "db", "upgrade", uri]
    subprocess.run(upgrade, env=mlflow_environment(), check=True, capture_output=True)
    api.sync(lab.output)
    assert_agrees(uri, lab)


@pytest.mark.parametrize(
    ("revision", "advice"),
    [
        ("0584bdc529eb", "older MLflow.*mlflow db upgrade"),
        ("f00", "newer MLflow.*pip install --upgrade mlflow"),
    ],
)
def test_a_store_of_another_mlflow_is_left_alone(lab, revision, advice):
    database = lab.folder / "other.db"
    with closing(sqlite3.connect(database)) as connection, connection:
        connection.execute("CREATE TABLE alembic_version (version_num)")
        connection.execute("INSERT INTO alembic_version VALUES (?)", [revision])
    before = dump(database)
    lab.write(tracking="auto", tracking_uri=f"sqlite:///{database}", workers=0)
    with pytest.warns(InputWarning, match=advice):
        assert api.run(lab.file).done == 2
    with pytest.raises(InputError, match=advice):
        api.ui(lab.output)
    assert dump(database) == before
