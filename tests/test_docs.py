"""The manual's commands and code run, and its links lead somewhere.

A page runs from top to bottom in an empty folder that has a copy of examples/. `sh` blocks are run by bash,
and `python` blocks as parts of one script. A block with `title="NAME"` after its language is saved as that
file. A block under `<!-- not run: REASON -->` is left out, and so are those of other languages.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import frpexp
from frpexp.cli import COMMANDS, main

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(
    r"(?ms)^(?: *(<!-- not run: [^\n]+ -->)\n+)? *```(\w*)(?: title=\"([^\"]+)\")?\n(.*?)^ *```$"
)


def script_of(page):
    """The page as one bash script. Python runs beside it, taking a block at a time, so that names last."""
    steps = []
    for skipped, language, title, indented in BLOCK.findall(page):
        body = textwrap.dedent(indented)
        if skipped:
            continue
        if title:
            name = shlex.quote(title)
            steps.append(f'mkdir -p "$(dirname {name})"; printf %s {shlex.quote(body)} > {name}')
        elif language in ("sh", "bash"):
            steps.append(body)
        elif language == "python":
            steps.append(f"python_block {shlex.quote(body)}")
    return steps


SERVER = """
import os, sys
sys.path.insert(0, "")
names = {"__name__": "__main__"}
with open(3) as blocks, open(4, "w") as done:
    for line in blocks:
        folder, path = line.rstrip("\\n").split("\\t")
        os.chdir(folder)
        exec(compile(open(path, encoding="utf-8").read(), "<block>", "exec"), names)
        print(file=done, flush=True)
"""
PRELUDE = f"""
set -e -o pipefail
block=$PWD/.block
python_block() {{
    if [ -z "$serving" ]; then
        serving=1
        mkfifo "$block.in" "$block.out"
        python -c {shlex.quote(SERVER)} 3<"$block.in" 4>"$block.out" &
        exec 8>"$block.in" 9<"$block.out"
    fi
    printf %s "$1" > "$block"
    printf '%s\\t%s\\n' "$PWD" "$block" >&8
    read -r <&9
}}
"""


def follow(page, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return subprocess.run(
        ["bash", "-c", "\n".join([PRELUDE, *script_of(page)])],
        cwd=folder,
        env=os.environ | {"PATH": path, "MPLBACKEND": "agg"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=900,
        check=False,
    )


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if script_of(page.read_text(encoding="utf-8"))],
    ids=lambda page: page.name,
)
def test_a_page_can_be_followed(page, tmp_path, examples):
    shutil.copytree(examples, tmp_path / "examples")
    done = follow(page.read_text(encoding="utf-8"), tmp_path)
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-4000:]


@pytest.mark.parametrize(
    ("last", "passes"),
    [
        ("```python\nassert x == 'saved'\n```", True),
        ("```python\nassert x == 'other'\n```", False),
        ("```sh\nfalse\ntrue\n```", False),
        ("<!-- not run: it fails -->\n```sh\nfalse\n```", True),
    ],
)
def test_a_block_that_fails_fails_its_page(tmp_path, last, passes):
    start = (
        '```text title="a/b"\nsaved\n```\n```sh\ncd a\n```\n```python\nx = open("b").read().strip()\n```\n'
    )
    assert (follow(start + last, tmp_path).returncode == 0) == passes


def anchors(path):
    headings = re.findall(r"(?m)^#+ (.*)", BLOCK.sub("", path.read_text(encoding="utf-8")))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", BLOCK.sub("", page.read_text(encoding="utf-8")))
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


@pytest.mark.parametrize("command", COMMANDS)
def test_the_command_reference_has_every_option(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    options = set(re.findall(r"(?m)^  (--[\w-]+)", capsys.readouterr().out))
    page = (ROOT / "docs/commands.md").read_text(encoding="utf-8")
    section = page.split(f"\n## {command}\n")[1].split("\n## ")[0]
    assert options - set(re.findall(r"--[\w-]+", section)) == set()


def test_the_python_reference_has_every_public_name():
    page = (ROOT / "docs/python.md").read_text(encoding="utf-8")
    assert [name for name in frpexp.__all__ if not re.search(rf"`(frpexp\.)?{name}\b", page)] == []
