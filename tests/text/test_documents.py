import json
import math

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from frpexp.core.errors import InputError
from frpexp.text.documents import parse_assignment, parse_document

DATA = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text("abé :#-[", max_size=5),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text("abc", min_size=1), inner, max_size=3)
    ),
    max_leaves=10,
)


@settings(derandomize=True, deadline=None, max_examples=60, database=None)
@given(DATA)
def test_what_pyyaml_and_json_write_is_read_back(data):
    assert parse_document(yaml.safe_dump(data)) == data
    assert parse_document(json.dumps([data], ensure_ascii=False)) == [data]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1e3", 1000.0),
        ("-1.5E-2", -0.015),
        ("−3", -3),
        ("010", 10),
        ("1_000", 1000),
        ("-inf", -math.inf),
        ("Off", False),
        ("'1e3'", "1e3"),
        ("!!str 12", "12"),
        ("1:30", "1:30"),
        ("2024-01-02", "2024-01-02"),
        ("=", "="),
        (">=", ">="),
    ],
)
def test_scalars_mean_what_people_mean(text, value):
    read = parse_document(f"sense: {text}\n")["sense"]
    assert (read, type(read)) == (value, type(value))


def test_aliases_and_merges_work_and_own_keys_win():
    text = "a: &base {x: 1, y: 2}\nb: {y: 3, <<: *base}\nc: {<<: *base, x: 4}\nno: *base"
    base = {"x": 1, "y": 2}
    assert parse_document(text) == {"a": base, "b": {"x": 1, "y": 3}, "c": {"x": 4, "y": 2}, "no": base}


def test_json_may_have_a_comment_and_a_last_comma():
    assert parse_document('// saved by hand\n{"a": [1, 2,],}') == {"a": [1, 2]}


LAUGHS = "a0: &a0 [1, 1]\n" + "".join(f"a{i + 1}: &a{i + 1} [{f'*a{i}, ' * 9}]\n" for i in range(20))
LADDER = "a0: &a0 [1]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}]\n" for i in range(60))
REFUSED = {
    "line 3: duplicate key 'a', first given on line 1": "a: 1\nb: 2\na: 3",
    "duplicate key 'b'": '{"a": {"b": 1, "b": 2}}',
    "line 2: indented with a tab": "a:\n\tb: 1\nc: 2",
    "line 2: the text ends .* truncated": "a: 1\nb: [1, 2",
    "line 1: the text ends": '{"a": "unfinished',
    "line 3: a second document": "a: 1\n---\nb: 2",
    "the tag .* is not allowed": "a: !!python/object/apply:os.getcwd []",
    "line 2: a control character": "a: 1\nb: \x1b[0m",
    "no finished &a": "a: &a [*a]",
    "aliases repeat more than the limit": LAUGHS,
    "line 50: nested deeper": LADDER,
    "nested deeper than the limit of 50": "[" * 100_000,
    "^nested deeper": "[" * 51 + "]" * 51,
}


@pytest.mark.parametrize("cause", REFUSED)
def test_refusals_name_the_line_and_the_cause(cause):
    with pytest.raises(InputError, match=cause):
        parse_document(REFUSED[cause])


@pytest.mark.parametrize(
    ("text", "pair"),
    [("a.b=[1, 1e1]", ("a.b", [1, 10])), ("sense=>=", ("sense", ">=")), ("name = a: #b", ("name", "a: #b"))],
)
def test_assignments(text, pair):
    assert parse_assignment(text) == pair


def test_an_assignment_needs_its_sign():
    with pytest.raises(InputError, match="KEY=VALUE"):
        parse_assignment("population")
