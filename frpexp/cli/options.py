"""What the commands that take one problem file share."""

import argparse

from frpexp.formats import read_problem
from frpexp.problem import Problem


def problem_source(arguments: argparse.Namespace) -> Problem | str:
    """The problem, if `--format` says how to read it. Otherwise the file's name, for the command to open."""
    if arguments.format is None:
        return str(arguments.file)
    return read_problem(arguments.file, arguments.index, format=arguments.format)
