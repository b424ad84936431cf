"""`frpexp interact`: hold, resume or replay a dialogue with a decision maker."""

import argparse
import io
import itertools
import shlex
import sys
import warnings
from contextlib import nullcontext
from pathlib import Path
from typing import Any

from frpexp.cli.options import problem_source
from frpexp.cli.output import print_json, reserved_stdout
from frpexp.core.errors import InputError, InputWarning, located
from frpexp.core.statuses import FAULTY
from frpexp.dialogues import Dialogue
from frpexp.dialogues.saving import SavedDialogue, differences, read_dialogue, round_document
from frpexp.dialogues.terminal import Terminal
from frpexp.formats import write_problem
from frpexp.formats.naming import base_name
from frpexp.text.documents import parse_assignment


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    add = parser.add_argument
    add(
        "file",
        nargs="?",
        metavar="FILE",
        help="a problem; it may lack targets, goals, levels and confidences",
    )
    add("--method", help="a name from `frpexp list`, or module.function (default: exact)")
    add("--param", action="append", default=[], metavar="KEY=VALUE", help="for the method")
    add("--set", action="append", default=[], metavar="KEY=VALUE", help="such as 'decision.ratio=[0.7,0.8]'")
    add("--index", type=int, metavar="N", help="which problem of a file of many, from 0")
    add("--format", metavar="NAME", help="the file's format, where its content fits two")
    add("--time-limit", metavar="S", help="for each round: seconds, or such as 2min (default: 60)")
    add("--seed", type=int, metavar="N")
    add(
        "--auto", action="store_true", help="ask nothing: accept each proposal, and search δ for a Δ in range"
    )
    earlier = parser.add_mutually_exclusive_group()
    earlier.add_argument("--replay", metavar="SAVED", help="repeat a saved dialogue, with no terminal")
    earlier.add_argument("--resume", metavar="SAVED", help="go on with a saved dialogue")
    add("--save", metavar="SAVED", help="where to save the dialogue (default: FILE.dialogue.yaml, here)")
    add("--output", metavar="PROBLEM", help="write the problem of the last round, with every answer in it")
    add("--json", action="store_true", help="print the rounds as one JSON object")


def main(arguments: argparse.Namespace) -> int:
    """Hold the dialogue and save it. The exit status is 1 if a round ended in `error` or `invalid`."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    record = read_dialogue(arguments.replay) if arguments.replay else None
    with reserved_stdout():
        dialogue = _resumed(arguments) if arguments.resume else _opened(arguments, record)
    path = _where_to_save(arguments)
    try:
        with reserved_stdout() if arguments.json else nullcontext():
            is_over = _conduct(Terminal(dialogue, path, reserved_stdout), record, arguments)
    except KeyboardInterrupt:
        _say_saved(path, is_over=False)
        raise
    _say_saved(path, is_over)
    if record and dialogue.rounds and (numbers := differences(record, dialogue.problem, dialogue.rounds)):
        message = f"{arguments.replay}: the replay differs from what was saved, in round {numbers}"
        warnings.warn(message, InputWarning, stacklevel=1)
    if arguments.output and dialogue.rounds:
        write_problem(dialogue.problem, arguments.output)
    if arguments.json:
        texts = [note for note in dialogue.notes if isinstance(note, str)]
        rounds = [round_document(each) for each in dialogue.rounds]
        print_json({"rounds": rounds, "advice": texts[-1] if texts else None, "saved": path and str(path)})
    return int(any(each.result.status in FAULTY for each in dialogue.rounds))


def _conduct(terminal: Terminal, record: SavedDialogue | None, arguments: argparse.Namespace) -> bool:
    """Returns whether the dialogue has come to its end."""
    if record is None and not arguments.auto:
        return terminal.prompt_until_done()
    if record is not None:
        terminal.repeat(record.open_answers if arguments.auto else record.answers, arguments.replay)
    if arguments.auto:
        terminal.auto()
    return terminal.show() is None or bool(arguments.auto)


def _opened(arguments: argparse.Namespace, record: SavedDialogue | None) -> Dialogue:
    """The command's own options come before those that were saved."""
    given = {key: getattr(arguments, key) for key in ("method", "time_limit", "seed")}
    options: dict[str, Any] = dict(record.options) if record else {}
    if arguments.method not in (None, options.get("method")):
        options.pop("parameters", None)
    options |= {key: value for key, value in given.items() if value is not None}
    options["parameters"] = options.get("parameters", {}) | dict(map(parse_assignment, arguments.param))
    options |= {"changes": dict(map(parse_assignment, arguments.set)), "index": arguments.index}
    if arguments.file is not None:
        return Dialogue(problem_source(arguments), **options)
    if record is None:
        raise InputError("name a problem FILE, or a saved dialogue with --replay or --resume")
    with located(arguments.replay):
        return Dialogue(record.own_problem(), **options)


def _resumed(arguments: argparse.Namespace) -> Dialogue:
    for key in ("method", "param", "set", "index", "format", "time_limit", "seed"):
        if getattr(arguments, key) not in (None, []):
            flag = key.replace("_", "-")
            raise InputError(
                f"--{flag}: a resumed dialogue keeps its own; --replay can repeat it with another"
            )
    if arguments.file is not None:
        raise InputError(f"{arguments.file}: a saved dialogue holds its own problem; give --resume alone")
    return Dialogue.load(arguments.resume)


def _where_to_save(arguments: argparse.Namespace) -> Path | None:
    """A new dialogue never takes the place of an earlier one, unless --save says so."""
    if arguments.save:
        path = Path(arguments.save)
        if arguments.file and path.exists() and path.samefile(arguments.file):
            raise InputError(f"--save: {path} is the problem file itself")
        return path
    if arguments.resume or arguments.replay:
        return Path(arguments.resume) if arguments.resume else None
    stem = base_name(Path(arguments.file))
    names = (f"{stem}{f'-{count}' if count > 1 else ''}.dialogue.yaml" for count in itertools.count(1))
    return next(path for path in map(Path, names) if not path.exists())


def _say_saved(path: Path | None, is_over: bool) -> None:
    if path is not None:
        sys.stdout.flush()
        verb, flag = ("Repeat", "replay") if is_over else ("Go on with", "resume")
        print(f"\nSaved. {verb} it: frpexp interact --{flag} {shlex.quote(str(path))}", file=sys.stderr)
