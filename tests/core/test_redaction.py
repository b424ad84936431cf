"""What counts as a secret, and what must be left as it is."""

import pytest

from frpexp.core.redaction import masked, secrets_in, without_secrets


@pytest.mark.parametrize(
    "form",
    [
        "postgresql://me:{}@db:5432/runs",
        "postgresql+psycopg2://me:{}@[::1]/runs?sslmode=require",
        "redis://:{}@cache",
        "https://{}@mlflow.example.org/team",
        "postgresql://db/runs?user=me&password={}&sslmode=require",
        "ray://head:10001?token={}",
        "mssql+pyodbc:///?odbc_connect=UID%3Dme%3BPWD%3D{}%3BDSN%3Druns",
        "export MLFLOW_TRACKING_TOKEN={}; module load gcc",
        'export PGPASSWORD="{}"',
        "AWS_SECRET_ACCESS_KEY='{}' solver",
        "solver --api-key {} --quiet",
        "Authorization: Bearer {}",
    ],
)
def test_a_secret_is_hidden_and_all_around_it_stays(form):
    text = form.format("s3cr3t-Word")
    assert secrets_in(text) == {"s3cr3t-Word"}
    assert without_secrets(text) == without_secrets(form.format("***")) == form.format("***")


@pytest.mark.parametrize("password", ["p@ss", "a/b:c", "12/ab", "x#y?z", "two words", "p%40ss", "é'\"", "x"])
def test_a_password_that_was_not_escaped_is_hidden_whole(password):
    assert without_secrets(f"postgresql://me:{password}@db/runs") == "postgresql://me:***@db/runs"


@pytest.mark.parametrize(
    "data",
    [
        "http://127.0.0.1:5000/#/runs?by=me@example.org",
        "ssh://git@example.org/repo and postgresql://me@db:5432/runs",
        "postgresql://db:5432/runs is down; write to help@example.org",
        'export MLFLOW_TRACKING_PASSWORD=$(cat ~/.secret) TOKEN="$MINE"',
        "tracking_uri=postgresql://me:${oc.env:MINE}@db/runs",
        {"tokens": "abc", "token": 3, "secret": True, "password_file": "a.txt", "key": "0123456789"},
    ],
)
def test_what_is_no_secret_stays(data):
    assert without_secrets(data) == data


def test_a_secret_is_hidden_wherever_else_it_stands(monkeypatch):
    monkeypatch.setenv("SOLVER_LICENCE_TOKEN", "from-the-environment")
    config = {
        "uri": "mysql://me:p%40ssword@db",
        "other": "postgresql://me:12345678@db",
        "vars": {"pw": "p@ssword", "pin": 12345678},
        "argv": ["solver", "--token", "abc", "from-the-environment", "stays"],
    }
    hidden = without_secrets(config)
    assert hidden["vars"] == {"pw": "***", "pin": "***"}
    assert hidden["argv"] == ["solver", "--token", "***", "***", "stays"]


def test_a_password_that_is_a_common_word_leaves_the_uri_usable():
    uri = "postgresql://postgres:postgres@db/postgres"
    assert masked(uri) == "postgresql://postgres:***@db/postgres"
    assert without_secrets(uri).startswith("postgresql://")
