"""The disk cache."""

import subprocess
import sys

import pexpect

KERNEL = """
from frpexp.methods.compiled.jit import kernel
from helper import constant

@kernel
def answer():
    return constant()

print(answer(), len(answer.stats.cache_hits))
"""
HELPER = """
from frpexp.methods.compiled.jit import inline

@inline
def constant():
    return {}
"""


def test_a_kernel_is_read_from_disk_until_a_function_that_it_calls_changes(tmp_path):
    (tmp_path / "main.py").write_text(KERNEL)

    def answer_and_hits(constant):
        (tmp_path / "helper.py").write_text(HELPER.format(constant))
        done = subprocess.run(
            [sys.executable, "main.py"], cwd=tmp_path, capture_output=True, text=True, check=True
        )
        return done.stdout.split()

    assert [answer_and_hits(constant) for constant in (1, 1, 22)] == [["1", "0"], ["1", "1"], ["22", "0"]]


def test_a_terminal_is_told_of_the_first_compilation_only(tmp_path):
    (tmp_path / "main.py").write_text(KERNEL)
    (tmp_path / "helper.py").write_text(HELPER.format(1))
    screens = [pexpect.spawn(sys.executable, ["main.py"], cwd=tmp_path, timeout=300).read() for _ in range(2)]
    assert [screen.count(b"Compiling") for screen in screens] == [1, 0]
