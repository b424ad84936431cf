"""What frpexp raises and warns."""

import traceback
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import Path


class InputError(ValueError):
    """Bad input: a file, a key or a value that frpexp cannot use. It is a `ValueError`.

    The message names the place and the cause. The commands print it without a traceback, and exit with 2.

    Example:
        >>> try:
        ...     frpexp.read_problem("missing.yaml")
        ... except frpexp.InputError as error:
        ...     print(error)
        missing.yaml: no such file
    """


class InputWarning(UserWarning):
    """Input that was used, but perhaps not as its author meant.

    Example:
        >>> import warnings
        >>> with warnings.catch_warnings(action="error", category=frpexp.InputWarning):  # Refuse such input.
        ...     frpexp.read_problem("examples/nematian.yaml").n
        2
    """


class Unsupported(Exception):
    """Raised by a method that cannot take a problem, with the reason. The run ends as `unsupported`.

    Example:
        >>> def integer_only(program, run):
        ...     if not program.integer.all():
        ...         raise frpexp.Unsupported("it needs integer variables")
        >>> frpexp.solve("examples/nematian.yaml", integer_only).status
        'unsupported'
    """


class Infeasible(Exception):
    """Raised by an instance's `evaluate` for a solution that is not valid, with the reason.

    Example:
        >>> import frpexp
        >>> class Root:
        ...     sense = "max"
        ...     def evaluate(self, x):
        ...         if x < 0:
        ...             raise frpexp.Infeasible("x is negative")
        ...         return x**0.5
        >>> frpexp.Run(Root()).evaluate(-1)
        -inf
    """


class EvaluationError(Exception):
    """A user's `evaluate` or solution broke the instance protocol. The message names the user's line."""


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place` (a file, an entry) in front of any InputError raised inside, unless it is there."""
    try:
        yield
    except InputError as error:
        if str(error).startswith((f"{place}:", f"{place},")):
            raise
        raise InputError(f"{place}: {error}") from None


def users_traceback(error: BaseException) -> str:
    """The traceback of an error from the first frame that is not frpexp's, or its last if all are."""
    ours = str(Path(__file__).parents[1])
    frames = error.__traceback__
    while frames and frames.tb_next and frames.tb_frame.f_code.co_filename.startswith(ours):
        frames = frames.tb_next
    return "".join(traceback.format_exception(type(error), error, frames)).rstrip()


def suggestion(word: object, options: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest right one, else all of them."""
    known = list(options)
    near = get_close_matches(str(word).lower(), known, n=1)
    if near:
        return f"did you mean '{near[0]}'?"
    if not known:
        return "none is expected here"
    return "expected one of " + ", ".join(known[:30]) + (", …" if len(known) > 30 else "")


def shown(value: object) -> str:
    """A user's value, short enough for a message."""
    text = repr(value)
    return text if len(text) <= 60 else text[:59] + "…"
