"""LP files, as the CPLEX manual's chapter "LP file format" defines them.

This is a recursive-descent parser. It also takes what Gurobi, GLPK, HiGHS, SCIP and PuLP add when they write
a linear model. Every line is used, named in a warning, or refused.
"""

import math
import re
from collections import deque
from collections.abc import Callable, Iterator
from pathlib import Path

from frpexp.core.errors import InputError, shown
from frpexp.formats.lp_tokens import Token, tokenize, without_comments
from frpexp.formats.model_builder import ModelBuilder, bound, coefficient, right_hand_side
from frpexp.problem import Problem

SIGNATURE = re.compile(r"(?im)^[ \t]*(max|min)(imi[sz]e|imum)?(?=[\s:]|$)")

_KEYWORDS = {
    "constraints": ("subject to", "such that", "st", "s.t.", "st.", "lazy constraints", "user cuts"),
    "bounds": ("bounds", "bound"),
    "general": ("generals", "general", "gen", "integers", "integer", "int"),
    "binary": ("binaries", "binary", "bin"),
    "semi-continuous": ("semi-continuous", "semis", "semi"),
    "a special ordered set": ("sos",),
    "a general constraint": ("general constraints", "gencons"),
    "a piecewise linear objective": ("pwlobj",),
    "end": ("end",),
}
_SECTIONS = {keyword: section for section, keywords in _KEYWORDS.items() for keyword in keywords}
_END = re.compile(r"(?i)\send(?!\S)")
_INFINITY = ("inf", "infinity")
_MIRRORED = {"<=": ">=", ">=": "<=", "=": "="}
_PLAIN_NAME = re.compile(r"[\w.#]+")
_LIKE_ARITHMETIC = re.compile(r"^[(/]|/[\d.]+$|[,;]$")
"""Legal names that were probably meant as a formula or as punctuation: `x/2`, `(x)`, `x;`."""


def read(text: str, path: Path) -> list[Callable[[], Problem]]:
    """The one problem of an LP file."""
    text = without_comments(text)
    start = SIGNATURE.search(text)
    if start is None or text[start.end() :].lstrip().startswith(":"):
        raise InputError(
            "only CPLEX's LP format is read, not lp_solve's; it starts with Maximize or Minimize"
        )
    if not any(_END.search(part) for part in (text.rstrip()[-4:], text)):
        raise _truncated(len(text.rstrip().splitlines()))

    def build() -> Problem:
        model = ModelBuilder()
        model.sense = start[1].lower()
        title = text[: start.start()].split("\n")
        for number, line in enumerate(title, 1):
            if re.search("[<>]=", line):
                raise InputError(f"line {number}: the objective must come before the constraints and bounds")
            if line.strip():
                cause = f"{shown(line.strip())} stands before the objective, and is left out"
                model.warn(number, cause, kind="title")
        _Parser(tokenize(text[start.end() :], len(title)), model).parse()
        return model.problem(path)

    return [build]


class _Parser:
    """Reads tokens into a model. Each method starts at `self._token`, and ends after what it has read."""

    def __init__(self, tokens: Iterator[Token], model: ModelBuilder) -> None:
        self._tokens, self._model = tokens, model
        self._token = next(tokens)
        self._previous = Token("start", "", self._token.line)
        # Tokens are made as they are needed, since a list of them would take ten times the file's size.
        self._ahead: deque[Token] = deque()
        self._constants: list[Token] = []
        self._binaries: list[tuple[str, int, int]] = []

    def parse(self) -> None:
        statements = {
            "constraints": self._constraint,
            "bounds": self._bound,
            "general": self._general,
            "binary": self._binary,
            "semi-continuous": self._semi_continuous,
        }
        self._objective()
        while (section := self._section()) != "end":
            self._advance()
            while not self._section():
                if section not in statements:
                    raise InputError(f"line {self._token.line}: {section} is not supported")
                statements[section]()
        self._advance()
        if self._token.kind != "end":
            raise InputError(f"line {self._token.line}: {shown(self._token.text)} follows End")
        self._check_exponents()
        # Bounds may follow the list of binaries, so the two are compared last.
        for name, column, line in self._binaries:
            self._model.make_binary(name, column, line)

    def _advance(self) -> Token:
        """Move on by one token, and return the one that was passed."""
        token = self._token
        if token.kind == "end":
            raise _truncated(self._previous.line)
        self._previous, self._token = token, self._ahead.popleft() if self._ahead else next(self._tokens)
        return token

    def _peek(self, steps: int = 1) -> Token:
        """The token that is `steps` after the current one."""
        while len(self._ahead) < steps:
            self._ahead.append(next(self._tokens, Token("end", "", self._token.line)))
        return self._ahead[steps - 1] if steps else self._token

    def _starts_line(self) -> bool:
        return self._previous.line != self._token.line

    def _section(self) -> str:
        """The section that the current token opens, if it is a keyword and is not used as a variable here."""
        kind, text, line = self._token
        if kind == "phrase":
            return _SECTIONS[" ".join(text.lower().rstrip(":").split())]
        if kind != "name" or not (section := _SECTIONS.get(text.lower(), "")):
            return ""
        following = self._peek()
        if text not in self._model.columns or following.kind == "end":
            return section
        if following.line == line or not self._starts_line():
            return ""
        raise InputError(f"line {line}: {shown(text)} is both a variable and a keyword; rename the variable")

    def _objective(self) -> None:
        if self._token.text.lower() == "multi" and self._peek(2).text.lower() == "objectives":
            raise InputError(f"line {self._token.line}: several objectives are not supported in LP files")
        self._label()
        terms, self._model.constant = self._expression("a quadratic objective")
        for column, value in terms:
            self._model.costs[column] += value
        if not self._section():
            raise self._unexpected("+ or -, or a section such as Subject To")

    def _label(self) -> str:
        if self._token.kind != "label":
            return ""
        _, text, line = self._advance()
        name = text[:-1].rstrip()
        if name.lower() in _SECTIONS and self._token.line != line:
            self._model.warn(line, f"{shown(text)} has a colon, so it names a row and opens no section")
        return name

    def _expression(self, quadratic: str) -> tuple[list[tuple[int, float]], float]:
        """A sum of terms: each column with its coefficient, and the constant. It may be empty."""
        terms: list[tuple[int, float]] = []
        constant, first = 0.0, True
        while first or self._token.kind == "sign":
            signed = self._token.kind == "sign"
            value, number = self._sign(), None
            if self._token.kind == "number":
                number = self._advance()
                value *= coefficient(number.text, number.line)
                if self._token.text == "*" and self._peek().kind == "name":
                    self._advance()
            # A keyword is a variable where the term cannot end: after a sign, or beside its coefficient.
            inside = not self._starts_line() if number else signed
            if self._token.kind == "name" and (inside or not self._section()):
                terms.append((self._variable(), value))
            elif number:
                constant += value
                self._constants.append(number)
            elif signed and self._token.text != "[":
                raise self._unexpected("a number or a variable")
            if self._token.text in ("[", "^", "*"):
                raise InputError(f"line {self._token.line}: {quadratic} is not supported")
            first = False
        return terms, constant

    def _check_exponents(self) -> None:
        """The format reads `3e1` as 30. In a file with a variable `e1`, its author may have meant 3 e1."""
        for _, text, line in self._constants:
            if (name := text.lstrip("0123456789.")) in self._model.columns:
                cause = f"{shown(text)} is read as a constant, not as a multiple of {shown(name)}"
                self._model.warn(line, cause, kind="exponent")

    def _sign(self) -> float:
        sign = 1.0
        while self._token.kind == "sign":
            sign *= -1 if self._advance().text == "-" else 1
        return sign

    def _variable(self) -> int:
        _, name, line = self._advance()
        if name not in self._model.columns:
            self._check_name(name, line)
        return self._model.column(name)

    def _check_name(self, name: str, line: int) -> None:
        if name.lower() in (*_INFINITY, "nan"):
            raise InputError(f"line {line}: expected a finite number or a variable, got {shown(name)}")
        if _PLAIN_NAME.fullmatch(name):
            return
        if name.count("(") != name.count(")"):
            raise InputError(
                f"line {line}: {shown(name)} has an unmatched parenthesis; LP files cannot group terms, "
                "so multiply them out"
            )
        if _LIKE_ARITHMETIC.search(name):
            self._model.warn(line, f"{shown(name)} is read as the name of one variable", kind="odd name")

    def _constraint(self) -> None:
        """`name: terms <= value`, the same mirrored, or a range `value <= terms <= value`."""
        name, line = self._label(), self._token.line
        limits = []
        if self._at_leading_limit():
            value = right_hand_side(self._value(), line)
            limits.append((_MIRRORED[self._advance().text], value))
        terms, constant = self._expression("a quadratic constraint")
        if constant and (terms or limits):
            raise InputError(f"line {line}: there is a constant on the left-hand side; move it to the right")
        if not limits or self._token.kind == "sense":
            sense = self._sense("+ or -, or a comparison such as <=")
            limits.append((sense, right_hand_side(self._value(), self._token.line) - constant))
        self._end_constraint()
        lower, upper = _interval(limits, line)
        if lower == math.inf or upper == -math.inf:
            raise InputError(f"line {line}: no point can meet an infinite right-hand side")
        row = self._model.add_row(
            name, -math.inf if lower is None else lower, math.inf if upper is None else upper
        )
        for column, value in terms:
            self._model.add_entry(row, column, value)

    def _at_leading_limit(self) -> bool:
        """Whether a value and a comparison follow, and then terms. `0 >= -1` is a row with no terms."""
        at = 0
        while self._peek(at).kind == "sign":
            at += 1
        if not (_is_value(self._peek(at)) and self._peek(at + 1).kind == "sense"):
            return False
        at += 2
        while self._peek(at).kind == "sign":
            at += 1
        first, second = self._peek(at), self._peek(at + 1)
        return not _is_value(first) or (second.line == first.line and second.kind != "label")

    def _bound(self) -> None:
        """`x free`, `x <= value`, `value <= x`, or `value <= x <= value`, with any comparison."""
        line, limits = self._token.line, []
        if self._token.kind != "name" or _is_value(self._token):
            value = bound(self._value())
            limits.append((_MIRRORED[self._sense("a comparison; a bound has no coefficient")], value))
        column = self._declared_variable()
        if not limits and self._token.text.lower() == "free":
            self._advance()
            limits = [(">=", -math.inf), ("<=", math.inf)]
        elif not limits or self._token.kind == "sense":
            limits.append((self._sense("a comparison or `free`"), bound(self._value())))
        if self._token.kind == "sign" and not self._starts_line():
            raise self._unexpected("the end of the bound")
        self._model.set_bounds(column, *_interval(limits, line), line)

    def _general(self) -> None:
        self._model.integer.add(self._declared_variable())

    def _binary(self) -> None:
        _, name, line = self._token
        self._binaries.append((name, self._declared_variable(), line))

    def _semi_continuous(self) -> None:
        _, name, line = self._token
        self._declared_variable()
        raise InputError(f"line {line}: variable {name} is semi-continuous, which is not supported")

    def _declared_variable(self) -> int:
        if self._token.kind != "name" or _is_value(self._token):
            raise self._unexpected("a variable")
        _, name, line = self._advance()
        return self._model.declared_column(name, line)

    def _sense(self, expected: str) -> str:
        if self._token.kind != "sense":
            raise self._unexpected(expected)
        return self._advance().text

    def _value(self) -> str:
        """A signed number or infinity, as text."""
        sign = "-" if self._sign() < 0 else ""
        if not _is_value(self._token):
            raise self._unexpected("a number; variables belong on the left-hand side")
        return sign + self._advance().text

    def _end_constraint(self) -> None:
        """Without this check, the `y` of `x <= 2 y` would begin the next constraint."""
        if not (self._starts_line() or self._token.kind == "label" or self._section()):
            raise self._unexpected("the end of the constraint, whose right-hand side is one number")

    def _unexpected(self, expected: str) -> InputError:
        kind, text, line = self._token
        previous = self._previous
        if kind == "end":
            return _truncated(previous.line)
        if kind == "arrow":
            return InputError(f"line {line}: an indicator constraint is not supported")
        after = f" after {shown(previous.text)}" if previous.text else ""
        after += f" in line {previous.line}" if previous.line != line else ""
        return InputError(f"line {line}: found {shown(text)}{after}, but expected {expected}")


def _is_value(token: Token) -> bool:
    return token.kind == "number" or token.text.lower() in _INFINITY


def _interval(limits: list[tuple[str, float]], line: int) -> tuple[float | None, float | None]:
    """The lower and upper limit that one or two comparisons state; None for a side that they leave open."""
    if len(limits) == 2 and {sense for sense, _ in limits} != {"<=", ">="}:
        raise InputError(f"line {line}: the two comparisons of a range must both be <=, or both be >=")
    stated = dict(limits)
    return stated.get(">=", stated.get("=")), stated.get("<=", stated.get("="))


def _truncated(line: int) -> InputError:
    return InputError(f"line {line}: truncated: an LP file ends with End")
