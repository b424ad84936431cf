"""The `frpexp` command. Each subcommand is a module here with `configure(parser)` and `main(arguments)`."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from frpexp import __version__
from frpexp.core.collector import skip_final_collection
from frpexp.core.errors import InputError, InputWarning
from frpexp.core.redaction import secrets_in, without_secrets

COMMANDS = {
    "run": "run an experiment, or what is missing of it",
    "tune": "find a method's best parameters, and test them on other instances",
    "solve": "solve one problem in this process",
    "report": "compare methods, from result folders or CSV files",
    "interact": "lead a decision maker through a paper's dialogue",
    "front": "the Pareto front of two or more objectives",
    "generate": "write generated instances as problem files",
    "submit": "run an experiment as a cluster batch job",
    "status": "progress and failures of an experiment",
    "show": "one run: its settings, result, trace and output",
    "archive": "pack a study, so that a reviewer can check and repeat it",
    "verify": "recheck a study's stored solutions; this runs its code",
    "sync": "catch MLflow up with a result folder",
    "ui": "open MLflow's UI on loopback",
    "list": "the shipped experiments, generators and methods",
    "new": "write a small working study to start from",
    "check": "run the conformance suite on a method",
    "compile": "compile the fast searches now, so that no solve waits for it",
}


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status: 0 done, 1 a run failed, 2 bad input."""
    words = sys.argv[1:] if argv is None else argv
    name = _overview().parse_args(words[:1]).command
    # Set before NumPy loads: one thread a solve, and no thread pools to start.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    # A method or generator may be named by a module in the working directory.
    sys.path.append(os.getcwd())
    if isinstance(sys.stdout, io.TextIOWrapper):
        # An ASCII locale or a Windows pipe cannot take Δ or μ.
        sys.stdout.reconfigure(errors="backslashreplace")
    module = import_module(f"frpexp.cli.{name}")
    parser = argparse.ArgumentParser(prog=f"frpexp {name}", description=COMMANDS[name])
    module.configure(parser)
    arguments = parser.parse_intermixed_args(words[1:])
    with warnings.catch_warnings():
        warnings.simplefilter("default", InputWarning)
        warnings.showwarning = lambda message, *_, **__: print(f"warning: {message}", file=sys.stderr)
        try:
            return int(module.main(arguments))
        except InputError as error:
            print(without_secrets(f"error: {error}", secrets_in(words)), file=sys.stderr)
            return 2
        except KeyboardInterrupt:
            print("interrupted", file=sys.stderr)
            return 130
        except BrokenPipeError:
            # The reader has gone, as after `| head`; keep Python from complaining at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 141
        finally:
            # Without Ray, a user's method has run here, and may have left a file for the collector to close.
            if argv is None and "ray" in sys.modules:
                skip_final_collection()


def _overview() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="frpexp",
        description="Experiments in optimisation under fuzzy and random uncertainty.",
        epilog="Start with `frpexp run quickstart`. `frpexp COMMAND --help` gives a command's options.",
    )
    parser.add_argument("--version", action="version", version=f"frpexp {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser
