"""`frpexp new`."""

import argparse
import shlex


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="where to write it; no file there is overwritten")


def main(arguments: argparse.Namespace) -> int:
    from frpexp.scaffold import new_study

    for path in new_study(arguments.folder):
        print(path)
    steps = [f"cd {shlex.quote(arguments.folder)}", "frpexp check my_methods.climb", "frpexp run study.yaml"]
    print("\nNext:", *steps, sep="\n  ")
    return 0
