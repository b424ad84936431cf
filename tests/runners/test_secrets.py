"""A password planted in each way that it can be given must reach its user, and nothing that is written."""

import os
import re
import socket
import zipfile
from pathlib import Path

import pandas as pd
import pytest

from frpexp import api
from frpexp.core.errors import InputError
from frpexp.runners.cluster.job_secrets import JobSecrets
from tests.runners.lab import zoo
from tests.runners.tracking.reading import runs_in

PLANTED = b"Planted"
# It reads the mark backwards, so that its own source, which `archive` copies, does not hold it.
METHOD = """
import glob
import os
import re
import sys

import psutil

MARK = "detnalP"[::-1]
NAMES = "MLFLOW_TRACKING_PASSWORD MLFLOW_TRACKING_TOKEN SETUP_TOKEN EXPORTED_SECRET RAY_AUTH_TOKEN".split()


def uses(program, run, *, api_key: str, database: str, fails: bool = False):
    given = [api_key, database, *(os.environ.get(name, "") for name in NAMES)]
    print("connecting with", *given, file=sys.stderr)
    # The job sees only the test cluster's processes. Outside it, nothing is searched.
    processes = psutil.process_iter(["cmdline"]) if "SLURM_JOB_ID" in os.environ else ()
    lines = [" ".join(each.info["cmdline"] or ()) for each in processes]
    logs = {word for line in lines for word in re.findall(r"--log_dir=(\\S+)", line)}
    logs = [log for folder in logs for log in glob.glob(f"{folder}/*.*")]
    texts = [*lines, *(open(log, errors="replace").read() for log in logs)]
    token = os.environ.get("RAY_AUTH_TOKEN", MARK)
    run.note(received=sum(MARK in text for text in given))
    run.note(seen=sum(MARK in text or token in text for text in texts))
    run.note(logs=len(logs), drivers=sum("frpexp run" in line for line in lines), said=" ".join(given))
    run.offer(program.lower)
    if fails:
        raise ConnectionError(f"refused: {given}")
"""


def leaks(folder, *printed):
    """The files under `folder`, and the printed texts, that hold a planted secret, once they are unpacked."""
    contents = {f"printed: {text}": text.encode() for text in printed}
    for file in filter(Path.is_file, folder.rglob("*")):
        contents[str(file)] = file.read_bytes()
        if file.suffix == ".parquet":
            contents[f"{file} as text"] = pd.read_parquet(file).to_csv().encode()
        if file.suffix == ".zip":
            with zipfile.ZipFile(file) as archive:
                contents |= {f"{file}: {name}": archive.read(name) for name in archive.namelist()}
    return [name for name, content in contents.items() if PLANTED in content]


def test_no_planted_secret_is_written_printed_or_on_a_command_line(lab, slurm):
    (lab.folder / "mine.py").write_text(METHOD)
    method = {"_target_": "mine.uses", "api_key": "Planted-parameter", "grid": {"fails": [False, True]}}
    lab.write(
        instances={"pick": zoo("pick")},
        methods={"uses": method | {"database": "postgresql://me:${vars.pw}@127.0.0.1/${oc.env:USER_DB}"}},
        tracking="runs",
        description="See https://Planted-link@127.0.0.1/notes",
        vars={"old": "mysql://me:Planted-file@127.0.0.1/runs", "login": "http://me:${oc.env:MINE}@127.0.0.1"},
        cluster={
            "setup": ["export SETUP_TOKEN=Planted-setup"],
            "options": {"export": "ALL,EXPORTED_SECRET=Planted-export"},
        },
    )
    environment = os.environ | {
        "MINE": "Planted-interpolated",
        "USER_DB": "runs",
        "MLFLOW_TRACKING_PASSWORD": "Planted-password",
        "MLFLOW_TRACKING_TOKEN": "Planted-token",
        "MLFLOW_TRACKING_URI": "http://me:Planted-environment@127.0.0.1:9",
    }
    printed = []

    def command(*words, expect=0, prefix=()):
        done = lab.command(*words, env=environment, expect=expect, prefix=prefix)
        printed.extend([done.stdout, done.stderr])
        return done.stdout + done.stderr

    # Nothing listens on this port in the test cluster's own network.
    words = ["study.yaml", "vars.pw=Planted-vars", "tracking_uri=http://me:Planted-override@127.0.0.1:9"]
    array = ["cluster=slurm_array", "cluster.nodes=1", "cluster.cores=1"]
    assert " env:FRPEXP_HIDDEN_" in command("submit", *words, "--dry-run")
    assert "seeds" in command("submit", *words, "seeds=http://me:Planted-mistake@x", expect=2)
    command("submit", *words, *array, prefix=slurm.prefix)
    assert "MLflow at http://me:***@127.0.0.1:9 failed" in slurm.drain(lab)
    for notes, texts in lab.notes():
        assert (notes["received"], notes["seen"], notes["drivers"]) == (6, 0, 1)
        assert notes["logs"] > 0
        assert texts["said"] == "*** postgresql://me:***@127.0.0.1/runs *** *** *** *** ***"

    # The same from a terminal, to a store that works, and then in every command that reads the folder.
    store = f"tracking_uri=sqlite:///{lab.folder}/results/mlflow.db"
    resume = command(
        "run", "study.yaml", "vars.pw=Planted-vars", store, "workers=0", "--retry", "error", expect=1
    )
    assert "To run the errors again: frpexp run study.yaml" in resume
    assert runs_in(store.partition("=")[2])[0][0].data.params["methods.uses.api_key"] == "***"
    command("show", str(lab.output), lab.table()["key"][1])
    command("archive", str(lab.output), "--output", "results/study.zip")
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        place = f"127.0.0.1:{closed.getsockname()[1]}"
        command("ui", "--tracking-uri", f"postgresql://me:Planted-flag@{place}/runs", expect=3)
    # In this process's terminal, the method's own print is the user's to see.
    printed = [re.sub(r"(?m)^connecting with Planted.*", "", text) for text in printed]
    assert leaks(lab.folder / "results", *printed) == []


def test_the_search_finds_a_secret_in_each_kind_of_file(tmp_path):
    pd.DataFrame({"text": ["Planted" * 50]}).to_parquet(tmp_path / "a.parquet", compression="gzip")
    with zipfile.ZipFile(tmp_path / "b.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("c.txt", "Planted" * 50)
    assert {f"{tmp_path}/a.parquet as text", f"{tmp_path}/b.zip: c.txt"} <= set(leaks(tmp_path))


def test_a_run_takes_a_password_off_its_own_command_line(lab):
    (lab.folder / "mine.py").write_text(
        "import psutil\n"
        "def tells(program, run, *, password: str):\n"
        "    run.note(length=len(password), shown='Planted' in ' '.join(psutil.Process().cmdline()))\n"
        "    raise ValueError\n"
    )
    lab.write(methods={"tells": {"_target_": "mine.tells"}}, workers=0)
    done = lab.command("run", "study.yaml", "methods.tells.password=Planted", "--shard", "0/1", expect=1)
    assert lab.notes()[0][0] == {"length": 7, "shown": 0}
    assert "frpexp run study.yaml 'methods.tells.password=***'" in done.stderr


def test_secrets_reach_a_job_that_exports_nothing_else_and_a_missing_one_is_named(lab):
    secrets = JobSecrets(())
    assert secrets.override("tracking_uri=http://me:Planted@host") == "env:FRPEXP_HIDDEN_1"
    assert secrets.export("NONE") == "FRPEXP_HIDDEN_1"
    assert secrets.export("PATH,A_TOKEN=Planted") == "PATH,FRPEXP_HIDDEN_1,A_TOKEN"
    with pytest.raises(InputError, match="the environment variable FRPEXP_HIDDEN_1 is not set"):
        api.preview(lab.file, ["env:FRPEXP_HIDDEN_1"])
