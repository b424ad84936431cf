"""One run can be looked at and repeated, and an archive stands on its own."""

import io
import json
import shutil
import subprocess
import zipfile
from contextlib import chdir
from pathlib import Path

import pandas as pd
import pytest
import yaml

import frpexp
from frpexp.cli import main
from frpexp.core import limits
from frpexp.runners.review.archive import verify
from frpexp.runners.review.scrubbing import Scrubber
from frpexp.runners.store.journal import decode, encode

PASSWORD = "hunter2secret"
GENERATOR = """
from pathlib import Path
import numpy as np
import own

def listed(rng, *, table: Path):
    return own.Tour(np.loadtxt(table) + rng.random((4, 2)))

def guess(instance, run, *, uri: str):
    print("connecting to", uri)
    if isinstance(instance, own.Tour):
        own.sample(instance, run)
    elif isinstance(instance, own.Split):
        own.sample(instance, run)
        raise ValueError("after its work")
    else:
        run.offer([0] * instance.n)
"""


def command(*words, capsys):
    status = main([str(word) for word in words])
    return status, capsys.readouterr().out


def write_study(root):
    project, data = root / "project", root / "data"
    for folder in (project, data):
        folder.mkdir()
    shutil.copy(Path(__file__).parents[1] / "own.py", project)
    (project / "more.py").write_text(GENERATOR)
    (project / "private.py").write_text(f"password = '{PASSWORD}'\n")
    (project / "values.txt").write_text("1 2 3\n4 5 6\n")
    (data / "square.xy").write_text("0 0\n3 4\n0 4\n3 0\n")
    (data / "best.csv").write_text("name,value\nsquare,14\n")
    (data / "theirs.csv").write_text("instance,Theirs\nsquare/square.xy,16\n")
    study = {
        "instances": {
            "square": {
                "files": str(data / "*.xy"),
                "reader": "own.read_cities",
                "best_known": "../data/best.csv",
            },
            "listed": {"_target_": "more.listed", "grid": {"table": [str(data / "square.xy")]}},
            "values": {"files": "values.txt", "reader": "own.read_values"},
            "goals": {"generator": "multiobjective_knapsack", "n": 6},
        },
        "methods": {"guess": {"_target_": "more.guess", "uri": "none"}, "exact": {}},
        "evaluations": 30,
        "published": str(data / "theirs.csv"),
        "vars": {"store": f"postgresql://me:{PASSWORD}@db/runs"},
    }
    (project / "paper.yaml").write_text(yaml.safe_dump(study))
    return project


@pytest.fixture(scope="module")
def archived(tmp_path_factory):
    """An archive whose originals are deleted, and the folder in which they were."""
    root = tmp_path_factory.mktemp("originals")
    output = tmp_path_factory.mktemp("kept") / "study.zip"
    with chdir(write_study(root)):
        identity = ["-c", "user.name=A", "-c", "user.email=a@example.org"]
        for words in (["init", "-q"], ["add", "paper.yaml"], [*identity, "commit", "-qm", "Start"]):
            subprocess.run(["git", *words], check=True)
        frpexp.run("paper.yaml", ["workers=0", "tracking=off"], shard="0/1")
        assert main(["archive", "results/paper", "--output", str(output)]) == 0
    shutil.rmtree(root)
    return output, root


@pytest.fixture
def unpacked(archived, tmp_path):
    shutil.unpack_archive(archived[0], tmp_path / "unpacked")
    return tmp_path / "unpacked"


def test_an_archive_verifies_and_reruns_without_its_originals(archived, unpacked, capsys):
    assert command("verify", archived[0], capsys=capsys) == (
        0,
        "Checked 6 solutions of 10 runs. All are valid and have their stored objectives.\n",
    )
    stored = pd.read_parquet(unpacked / "results" / "results.parquet")
    with chdir(unpacked / "study"):
        again = frpexp.run("study.yaml", ["workers=0"], shard="0/1").runs
    columns = ["key", "instance", "method", "status", "objective"]
    assert again[columns].fillna(0).to_numpy().tolist() == stored[columns].fillna(0).to_numpy().tolist()


def test_an_archive_has_the_study_and_nothing_private(archived):
    with zipfile.ZipFile(archived[0]) as archive:
        contents = {name: archive.read(name) for name in archive.namelist()}
    assert {"README.md", "results/report.html", "study/own.py", "study/more.py"} <= contents.keys()
    assert b"Theirs" in contents["results/report.html"]
    assert b"\nnumpy==" in contents["requirements.txt"]
    git = json.loads(contents["archive.json"])["git"]
    assert (len(git["commit"]), git["dirty"]) == (40, True)
    assert b'File ""more.py"", line' in contents["results/results.csv"]
    for name, content in contents.items():
        text = pd.read_parquet(io.BytesIO(content)).to_csv().encode() if name.endswith("parquet") else content
        assert [word for word in (PASSWORD, str(archived[1].parent)) if word.encode() in text] == [], name


def swap_in_journal(results, *, checksum):
    journal = results / "journal" / "archived.log"
    lines = journal.read_bytes().splitlines(keepends=True)
    at = next(at for at, line in enumerate(lines) if b'"name":"square"' in line and b'"feasible"' in line)
    header, body = decode(lines[at])
    line = encode(header, body | {"x": [0, 1, 2, 3]})
    lines[at] = line if checksum else lines[at][:9] + line[9:]
    journal.write_bytes(b"".join(lines))


def swap_in_table(path):
    table = pd.read_parquet(path) if path.suffix == ".parquet" else pd.read_csv(path)
    column, value = ("x", "[0, 1, 2, 3]") if "x" in table else ("objective", 13.0)
    table.loc[(table["instance"] == "square/square.xy") & (table["method"] == "guess"), column] = value
    table.to_parquet(path) if path.suffix == ".parquet" else table.to_csv(path, index=False)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            lambda results: swap_in_journal(results, checksum=True),
            "has the objective 16.0, not the stored 14.0",
        ),
        (lambda results: swap_in_journal(results, checksum=False), "1 damaged lines"),
        (lambda results: swap_in_table(results / "solutions.csv"), "solutions.csv: the run"),
        (lambda results: swap_in_table(results / "solutions.parquet"), "differs from the journal in x"),
        (lambda results: swap_in_table(results / "results.csv"), "differs from the journal in objective"),
        (
            lambda results: (results / "../study/values.txt").write_text("1 2 3\n4 5 7\n"),
            "values.txt#1, seed 0",
        ),
        (lambda results: (results / "../study/values.txt").unlink(), "cannot be built"),
    ],
)
def test_one_change_fails_the_archive(unpacked, change, words, capsys):
    change(unpacked / "results")
    status, said = command(
        "verify", shutil.make_archive(unpacked.parent / "changed", "zip", unpacked), capsys=capsys
    )
    assert (status, words in said) == (1, True), said


@pytest.mark.parametrize("name", ["../outside.txt", "a/../../outside.txt", "..\\outside.txt", "ABSOLUTE"])
def test_nothing_is_unpacked_outside_the_scratch_folder(tmp_path, name):
    with zipfile.ZipFile(tmp_path / "bad.zip", "w") as archive:
        archive.writestr(name.replace("ABSOLUTE", str(tmp_path / "outside.txt")), "text")
    with pytest.raises(frpexp.InputError, match="leads out of the archive"):
        verify(tmp_path / "bad.zip")
    assert not (tmp_path / "outside.txt").exists()


def test_a_large_or_broken_archive_is_refused(archived, tmp_path, monkeypatch):
    (tmp_path / "cut.zip").write_bytes(archived[0].read_bytes()[:5000])
    with pytest.raises(frpexp.InputError, match="not a ZIP file"):
        verify(tmp_path / "cut.zip")
    monkeypatch.setattr(limits, "ARCHIVE_BYTES", 1000)
    with pytest.raises(frpexp.InputError, match="the limit is"):
        verify(archived[0])


def test_show_prints_a_run_and_repeats_it_with_edited_code_without_writing(unpacked, capsys):
    results = unpacked / "results"
    key = pd.read_csv(results / "solutions.csv").set_index("instance").loc["square/square.xy", "key"]
    stored = json.loads(command("show", results, key[:8], "--json", capsys=capsys)[1])
    assert (stored["objective"], stored["limits"], stored["trace"][0]["evaluations"]) == (
        14,
        {"evaluations": 30},
        1,
    )
    assert "sampling own.py" in command("show", results, key, capsys=capsys)[1]
    module = unpacked / "study" / "own.py"
    module.write_text(module.read_text().replace("if sorted(", "print('looking')\n        if sorted("))
    before = {path: path.stat().st_mtime_ns for path in unpacked.rglob("*")}
    again = json.loads(command("show", results, key, "--rerun", "--json", capsys=capsys)[1])
    assert [step["objective"] for step in again["trace"]] == [step["objective"] for step in stored["trace"]]
    assert (again["x"], "instance" in again["edited"], "looking" in again["output"]) == (
        stored["x"],
        True,
        True,
    )
    assert {path: path.stat().st_mtime_ns for path in unpacked.rglob("*")} == before
    assert [main(["show", str(results), start]) for start in ("", "nothing")] == [2, 2]
    assert main(["archive", str(results), "--output", str(unpacked / "again.zip")]) == 2
    assert "have changed since the runs" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "clean"),
    [
        ('File "/home/ann/work/tsp.py", line 3', 'File "tsp.py", line 3'),
        ('File "/opt/my env/lib/site-packages/numpy/a.py"', 'File "…/numpy/a.py"'),
        ("wrote /scratch/ann/out.txt and C:\\Users\\ann\\b.txt", "wrote …/out.txt and …/b.txt"),
        ("sqlite:///home/bob/runs.db", "sqlite://…/runs.db"),
        ("10 it/s, a/b/c, 1/2/2024, https://example.org/a/b", None),
    ],
)
def test_absolute_paths_are_taken_out_and_other_text_stays(text, clean):
    assert Scrubber(Path("/home/ann/work"), {}).clean(text) == (clean or text)
