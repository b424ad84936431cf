"""`frpexp new`: write a small working study to start from."""

import argparse
import shlex


def configure(parser: argparse.ArgumentParser) -> None:
    """Declare the arguments."""
    parser.add_argument("folder", metavar="DIR", help="where to write it; no file there is overwritten")
    parser.add_argument(
        "--own-problem", action="store_true", help="with a problem class of your own, in place of a model"
    )


def main(arguments: argparse.Namespace) -> int:
    """Write the study, and print what to do next."""
    from frpexp.scaffold import new_study

    for path in new_study(arguments.folder, own_problem=arguments.own_problem):
        print(path)
    target = (
        "my_methods.anneal --generator my_problem.random_jobs"
        if arguments.own_problem
        else "my_methods.climb"
    )
    steps = [f"cd {shlex.quote(arguments.folder)}", f"frpexp check {target}", "frpexp run study.yaml"]
    print("\nNext:", *steps, sep="\n  ")
    return 0
