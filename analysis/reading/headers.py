"""What the headings of a table mean: roles, reference values, sizes, and the measures of a method."""

import re

from frpexp.analysis.reading.statuses import status_of
from frpexp.core.errors import InputError
from frpexp.core.keys import normal_key
from frpexp.text.numbers import is_number
from frpexp.text.rows import SAMPLE, Rows

ROLES = {
    "instance": (
        *("instance", "instance_name", "problem", "dataset", "data_set", "benchmark", "file", "name"),
        *("instances", "inst", "inst."),
    ),
    "method": ("method", "algorithm", "solver", "algo"),
    "seed": ("seed", "run", "repetition", "replicate", "rep", "trial"),
    "status": ("status",),
    "runtime": ("runtime", "runtime_(s)", "run_time", "time", "time_(s)", "wall_time", "seconds"),
}
"""The headings that need no option, the likeliest first."""

CLASSES = ("family", "class", "group", "set", "category", "type")
"""The headings of a column that sorts the instances into classes."""

SIZES = (
    "variables",
    "n",
    "size",
    "dimension",
    "dim",
    "items",
    "nodes",
    "vertices",
    "cities",
    "customers",
    "jobs",
)
"""The headings of an instance's size, the likeliest first."""

FEATURES = (
    *SIZES,
    "m",
    "constraints",
    "edges",
    "arcs",
    "machines",
    "vehicles",
    "capacity",
    "density",
    "|v|",
    "|e|",
)
"""The headings of numbers that describe an instance."""

BLANKS = ("", "-", "--", "–", "—", "n/a", "na")
"""What tables print where they have no value."""

_REFERENCES = {
    "optimum": r"(known_)?opt(imal?|imum)?(_(value|cost|solution|objective))?|[zf]_?(\*|opt)",
    "best": r"bk[sv]s?|bk|best_?known(_(value|solution|cost|objective|result))?s?|reference|ref|record",
    "upper": r"(best_(known_)?)?(ub|upper_?bound)",
    "lower": r"(best_(known_)?)?(lb|lower_?bound)",
}
_MEASURES = {
    "time": r"((avg|mean|average|total)_)?(t|time|cpu|cpu_?time|run_?time|secs?|seconds|s|ttb|time_to_best)",
    "mean": r"([zf]_?)?(avg|mean|average|ave)(_(value|cost|obj))?",
    "best": r"([zf]_?)?best(_(value|cost|obj|found))?",
    "value": r"obj|objective|value|cost|profit|fitness|result|sol|solution|makespan|length|z",
    "gap": r"((avg|mean|average)_)?%?(gap|dev|deviation|rpd|arpd)_?%?|%",
    "median": r"median|med",
    "std": r"std|sd|stdev|std_?dev|σ",
    "hits": r"#?_?(hits?|succ|success|successes)",
    "worst": r"([zf]_?)?worst",
    "min": r"min",
    "max": r"max",
    "upper": r"ub",
    "lower": r"lb",
}
_JOINT = " / "
"""Stands between a method and its measure in a heading that was made from two rows."""


def _bare(title: str) -> str:
    """A heading without its unit and the full stops of abbreviations."""
    return normal_key(re.sub(r"[(\[].*?[)\]]", "", title).replace(".", " ").strip() or title.strip("()[]"))


def reference_kind(title: str) -> str | None:
    """`optimum`, `best`, `upper` or `lower`, if the heading is that of a column of reference values."""
    return next((kind for kind, words in _REFERENCES.items() if re.fullmatch(words, _bare(title))), None)


def reference_order(maximize: bool) -> tuple[str, ...]:
    """The kinds of reference from the most to the least telling. No solution need reach the last."""
    return ("optimum", "best", *(("lower", "upper") if maximize else ("upper", "lower")))


def measure_kind(title: str) -> str | None:
    """What a heading such as `Avg` or `Time (s)` says was measured."""
    return next((kind for kind, words in _MEASURES.items() if re.fullmatch(words, _bare(title))), None)


def is_feature(title: str) -> bool:
    """Whether a heading is that of a number that describes the instance."""
    return _bare(title).lstrip("#_") in FEATURES


def methods_and_measures(titles: list[str]) -> list[tuple[str, str]]:
    """The method and the measure of each heading. The measure is empty where a heading is just a name.

    A name may well end in a word such as `best`, so a heading is taken apart only on further evidence: it
    came from two rows, it is a time or a gap beside its method, or every heading splits and a method has
    several.
    """
    split = [_split(title) for title in titles]
    if any(_JOINT in title and measure for title, (_, measure) in zip(titles, split, strict=True)):
        return [
            (t.rpartition(_JOINT)[0], t.rpartition(_JOINT)[2]) if _JOINT in t else (t, "") for t in titles
        ]
    if all(measure for _, measure in split) and len({method for method, _ in split}) < len(set(titles)):
        return split
    parts: list[tuple[str, str]] = []
    for title, (method, measure) in zip(titles, split, strict=True):
        if parts and measure_kind(title) in ("time", "gap") and titles.count(title) > 1:
            parts.append((parts[-1][0], title))  # As in `GA, time, TS, time`.
        elif (
            measure_kind(measure) in ("time", "gap", "std", "hits") and len(measure) > 1 and method in titles
        ):
            parts.append((method, measure))
        else:
            parts.append((title, ""))
    return parts


def _split(title: str) -> tuple[str, str]:
    """The method and the measure of a heading such as `GA_time` or `Gap GA`."""
    halves = [
        (title[: blank.start()], title[blank.end() :]) for blank in re.finditer(r"[\s_\-/:]+|(?=\()", title)
    ]
    for method, measure in [*halves, *(half[::-1] for half in reversed(halves))]:
        if method and measure_kind(measure):
            return method.strip("()") if method[0] == "(" else method, measure
    return title, ""


def with_one_header(content: Rows) -> Rows:
    """`content`, in which a row of methods and a row of their measures have become one header row.

    A spreadsheet keeps the text of merged cells in the first of them, so a name holds until the next one.
    """
    rows, lines, delimiter = content
    first = next((at for at, row in enumerate(rows[:SAMPLE]) if any(map(_is_value, row[1:]))), 0)
    while first and _has_only_outcomes(rows[first - 1]):
        first -= 1
    if first < 2:
        return content
    width = max(map(len, rows[first - 2 : first + 1]))
    upper, lower = (row + [""] * (width - len(row)) for row in rows[first - 2 : first])
    if any(normal_key(title) in ROLES["method"] for title in lower + upper[1:]):
        return content  # A long table.
    measures = [sum(measure_kind(title) is not None for title in row[1:]) for row in (upper, lower)]
    names = [title for title in lower if title and not _describes_instance(title)]
    repeated = len(set(names)) < len(names)
    by_method = 2 * measures[1] >= max(len(names), 1) and measures[1] >= measures[0]
    if not any(upper[1:]) or not (by_method or repeated):
        return content
    if upper[0] and lower[0] and not by_method and not _describes_instance(lower[0]):
        return content  # The lower row is an instance whose cells are all words.
    header, group = [], ""
    for column, (above, below) in enumerate(zip(upper, lower, strict=True)):
        group = above or group
        if not below or not (column or measure_kind(below)) or _describes_instance(below):
            header.append(below or above)
            group = ""
        elif reference_kind(group) and measure_kind(below) != "time":
            header.append(below if reference_kind(below) else group)
        elif group:
            swapped = not by_method and measure_kind(group)
            header.append(_JOINT.join((below, group) if swapped else (group, below)))
        elif measure_kind(below) and not reference_kind(below):
            raise InputError(
                f"line {lines[first - 1]}, column {column + 1}: no method stands above '{below}'; "
                "put each method's name above the first of its columns"
            )
        else:
            header.append(below)
    # Without the titles above it, the header cannot be mistaken.
    return Rows([header, *rows[first:]], lines[first - 1 :], delimiter)


def _describes_instance(title: str) -> bool:
    named = normal_key(title) in (*ROLES["instance"], *CLASSES, "sense")
    return named or is_feature(title) or reference_kind(title) in ("optimum", "best")


def _is_value(cell: str) -> bool:
    """Whether a cell is a number, perhaps with a mark or a spread after it.

    A name such as `2-opt` is none.
    """
    return is_number(cell) or is_number(re.split(r"[*†‡±(]|\+/-", cell)[0].strip())


def _has_only_outcomes(row: list[str]) -> bool:
    """Whether a row is an instance without any number, such as one on which every method timed out."""
    cells = [cell for cell in row[1:] if cell]
    return bool(cells) and all(status_of(cell) or cell[0] == ">" or cell.lower() in BLANKS for cell in cells)
