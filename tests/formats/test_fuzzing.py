"""Damaged input gives a result or an InputError, and never another exception."""

import json
import math
import os
import random
import re
from contextlib import suppress

import pytest

from frpexp.core.errors import InputError
from frpexp.formats import read_problems
from frpexp.formats.arrays import read_array
from frpexp.formats.best_known import read_best_known
from frpexp.methods.command.answers import parse_answers
from frpexp.models.build import undecided_program
from frpexp.text.decoding import read_text
from frpexp.text.documents import parse_assignment, read_document
from frpexp.text.units import byte_count, seconds
from tests.formats.samples import SAMPLES
from tests.formats.test_arrays import MATRICES
from tests.text.test_tables import SAVED

ROUNDS = int(os.environ.get("FRPEXP_FUZZ", "60"))
WORDS = r"""
0 1 -1 2 3 0.5 1e9 1e308 1e999 -0 nan .nan inf null true x 1,234 ² ٣ % - --- +++ é ≤ ' " \ # //
[ ] { } [] {} [[]] [{}] : , ; &a *a <<: !!int ? | > sep= n c ENDATA RHS End Total a.csv
"""
PIECES = [
    *WORDS.split(),
    *("", "\n", "\t", " ", "\x00", "\x0b", "\x85", "\u2028", "9" * 5000, "9" * 400, '"\\ud800"'),
]
pytestmark = pytest.mark.filterwarnings("ignore::frpexp.core.errors.InputWarning", "error::RuntimeWarning")


def damaged(content, rng):
    parts = re.findall(rb"(?s)[\w.]+|.", content.encode() if isinstance(content, str) else content)
    for _ in range(rng.choice([1, 1, 2, 4])):
        start = rng.randrange(len(parts) + 1)
        end = start + rng.choice([0, 1, 1, 1, 1, 3, 10, len(parts)])
        piece = [rng.choice(PIECES).encode()]
        parts[start:end] = rng.choice([piece, piece, piece, [], parts[start:end] * 2, [rng.randbytes(1)]])
    return b"".join(parts)


def survivors(saved, read, samples):
    """How many damaged copies are still read. Any exception but InputError ends the test."""
    count, rng = 0, random.Random(0)
    for sample in samples:
        for _ in range(ROUNDS):
            path = saved(damaged(sample, rng))
            with suppress(InputError):
                read(path)
                count += 1
    return count / (ROUNDS * len(samples))


def test_problems_of_every_format(saved, examples):
    samples = [*SAMPLES.values(), *(path.read_text() for path in sorted(examples.glob("*.yaml"))[:4])]
    assert 0 < survivors(saved, lambda path: list(read_problems(path)), samples) < 1


def test_tables(saved):
    assert (
        0 < survivors(saved, lambda path: read_best_known(path).value("a", 0, "a"), list(SAVED.values())) < 1
    )


def test_arrays(saved):
    assert (
        0
        < survivors(saved, lambda path: read_array(path, names=["a", "b"], n=3), list(MATRICES.values()))
        < 1
    )


def test_solutions(saved):
    samples = [
        '{"x": [1, 0], "bound": 3, "status": "optimal"}\n{"x": {"a": 1}}\n',
        "s mip 1 2 o 3\ni 1 4\nj 1 1\nj 2 0\ne o f\n",
        "objective value: 3\na 1\nb 0\n",
        "1 0\n",
    ]
    assert 0 < survivors(saved, lambda path: parse_answers(read_text(path), ["a", "b"]), samples) < 1


@pytest.mark.parametrize(
    ("read", "sample"),
    [
        (parse_assignment, "a.b=[1, {c: 2}]"),
        (lambda text: seconds(text, ""), "1h 30.5min"),
        (lambda text: byte_count(text, ""), "4.5 GB"),
    ],
)
def test_what_is_typed(saved, read, sample):
    assert 0 < survivors(saved, lambda path: read(path.read_text(errors="surrogateescape")), [sample]) < 1


VALUES = [
    None,
    True,
    0,
    -1,
    2.5,
    1e308,
    10**400,
    math.nan,
    math.inf,
    "",
    "x",
    "a.csv",
    "1,5",
    "${x}",
    "range(0",
]
VALUES += [[], [[]], [None], [[1], 2], [{}], {}, {"a": 1}, {"file": 3}, {"center": []}, {"values": [1]}]


def mangled(node, rng):
    """`node` with one value, at any depth, replaced or gone."""
    if not isinstance(node, dict | list) or not node or rng.random() < 0.15:
        return rng.choice(VALUES)
    changed, key = node.copy(), rng.choice(list(node) if isinstance(node, dict) else range(len(node)))
    changed[key] = mangled(node[key], rng)
    if rng.random() < 0.05:
        del changed[key]
    return changed


def test_the_structure_of_problem_files(saved, examples):
    rng, refused = random.Random(0), 0
    documents = [read_document(path) for path in sorted(examples.glob("*.yaml"))]
    for _ in range(5 * ROUNDS):
        try:
            undecided_program(read_problems(saved(json.dumps(mangled(rng.choice(documents), rng))))[0])
        except InputError:
            refused += 1
    assert 0 < refused < 5 * ROUNDS
