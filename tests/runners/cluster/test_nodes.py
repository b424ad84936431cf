"""Joining a cluster whose nodes share no disk with the driver, and come and go."""

import socket
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

import frpexp
from frpexp.core.errors import InputError
from tests.runners.cluster.site import Site
from tests.runners.lab import PATIENCE, wait_for, zoo

METHOD = """
import os
import time

from kit.items import last


def located(program, run, *, hidden: str):
    time.sleep(0.1)
    run.offer(last(program.n))
    run.note(node=int(os.environ["NODE"]), shared=os.path.exists(hidden))
"""
ITEMS = "def last(n):\n    return [0] * (n - 1) + [1]\n"


def older_frpexp(folder):
    (folder / "frpexp").mkdir(parents=True)
    source = f"__version__ = '0.0.1'\n__path__ = [{str(Path(frpexp.__file__).parent)!r}]\n"
    (folder / "frpexp" / "__init__.py").write_text(source)
    return str(folder)


def test_files_and_modules_reach_nodes_that_die_join_or_are_refused(lab, tmp_path):
    if subprocess.run(["unshare", "-rm", "true"]).returncode:
        pytest.skip("needs a mount namespace, to hide the driver's disk")
    for folder in ("kit", "tmp"):
        (lab.folder / folder).mkdir()
    files = {"mine.py": METHOD, "kit/items.py": ITEMS, "values.txt": "1 2 3", "sack.txt": "2 1\n5 1\n8 1\n"}
    for name, text in files.items():
        (lab.folder / name).write_text(text)
    lab.write(
        instances={"made": zoo("from_file", values="values.txt"), "read": {"files": "sack.txt"}},
        methods={"mine": {"_target_": "mine.located", "hidden": str(lab.file)}},
        seeds=10_000,
    )

    def runs_on(node):
        return sum(header.get("notes", {}).get("node") == node for header in lab.journalled())

    with closing(Site(tmp_path / "site", hidden=lab.folder)) as site:
        environment = site.environment | {"TMPDIR": str(lab.folder / "tmp"), "RAY_ADDRESS": site.address}
        site.add(NODE="0", PYTHONPATH=older_frpexp(tmp_path / "older")).stdout.readline()
        refused = lab.command("run", "study.yaml", env=environment, expect=2).stderr
        assert f"is left out: it has frpexp 0.0.1, and this is frpexp {frpexp.__version__}" in refused
        first = site.add(NODE="1")
        site.add(NODE="2").stdout.readline()
        driver = lab.start("run", "study.yaml", env=environment)
        wait_for(lambda: (runs_on(1) and runs_on(2)) or driver.poll(), "both nodes to work")
        site.kill(first)
        site.add(NODE="3")
        wait_for(lambda: runs_on(3) > 5 or driver.poll(), "the new node to work")
        driver.terminate()
        assert driver.wait(PATIENCE) == 143, driver.log.read_text()
    rows = lab.table()
    assert driver.log.read_text().count("is left out") == 1
    assert set(rows["node"]) == {1, 2, 3}
    assert set(rows["shared"]) == {0}
    assert set(zip(rows["instance"], rows["objective"], strict=True)) == {("made#0", 3), ("read/sack.txt", 8)}
    assert len(rows) == len(lab.journalled())


def test_an_address_where_nothing_answers_is_bad_input(lab):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="ray_address: nothing answers at"):
            lab.solve("workers=1", f"ray_address=127.0.0.1:{closed.getsockname()[1]}")
    with pytest.raises(InputError, match="ray_address: expected HOST:PORT"):
        lab.solve("workers=1", "ray_address=head")
