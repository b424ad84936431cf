"""Describes the public interface of the frpexp that is imported, as plain data.

`record.py` saves this description for a release, and `test_release.py` compares it with today's. So this
file may use nothing that a release lacked.
"""

import argparse
import contextlib
import inspect
import io
import json
from importlib import import_module, resources

import frpexp
from frpexp import cli


def arguments(function):
    """Each parameter as `name: kind = default`. Defaults that are not plain values are shown as `...`."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    listed = []
    for parameter in parameters:
        default = parameter.default
        is_plain = default is None or isinstance(default, int | float | str | tuple)
        shown = None if default is parameter.empty else repr(default) if is_plain else "..."
        listed.append({"name": parameter.name, "kind": parameter.kind.name, "default": shown})
    return listed


def public_objects():
    yield from ((name, getattr(frpexp, name)) for name in frpexp.__all__)
    yield from ((f"analysis.{name}", getattr(frpexp.analysis, name)) for name in frpexp.analysis.__all__)


def signatures():
    """The arguments of each public function, class and method."""
    found = {}
    for name, value in public_objects():
        found[name] = arguments(value)
        for member, method in inspect.getmembers(value, inspect.isroutine) if inspect.isclass(value) else ():
            if not member.startswith("_") and getattr(method, "__module__", None):
                found[f"{name}.{member}"] = arguments(method)
    return found


def attributes(folder):
    """The public attributes of the objects that frpexp hands to a user's code."""
    handed = []

    def method(program, run):
        handed.extend([program, run])
        run.offer(program.lower)

    problem = frpexp.read_problem("plan.yaml")
    dialogue = frpexp.Dialogue.load("saved.dialogue.yaml")
    front = frpexp.front("two-objectives.yaml", backend="highs")
    result = frpexp.solve(problem, method)
    handed += [problem, result, dialogue, dialogue.rounds[0], front, front.points[0]]
    handed += [frpexp.load(folder), frpexp.status(folder), frpexp.analysis.compare(folder)]
    handed += [frpexp.preview("study.yaml"), frpexp.simulate(problem, result.x, 100)[0]]
    roles = (
        "Program Run Problem Result Dialogue Round Front Point Results Status Comparison Preview Observation"
    )
    return {
        role: [name for name in dir(value) if not name.startswith("_")]
        for role, value in zip(roles.split(), handed, strict=True)
    }


def options():
    """The flags of each command."""
    found = {}
    for name in cli.COMMANDS:
        import_module(f"frpexp.cli.{name}").configure(parser := argparse.ArgumentParser())
        found[name] = [flag for action in parser._actions for flag in action.option_strings]
    return found


def key_paths(value, start=""):
    """The dotted paths of the keys in JSON data."""
    if isinstance(value, list):
        return sorted({path for item in value for path in key_paths(item, start)})
    if isinstance(value, dict):
        return sorted(
            {path for key in value for path in [start + key, *key_paths(value[key], f"{start}{key}.")]}
        )
    return []


def schema_keys(name):
    """Every key that the JSON Schema of problem files or of experiment files allows."""
    paths = key_paths(json.loads((resources.files("frpexp.schemas") / f"{name}.json").read_text("utf-8")))
    return sorted({path.split(".")[-1] for path in paths if path.split(".")[-2:-1] == ["properties"]})


def printed_keys(*words):
    with contextlib.redirect_stdout(io.StringIO()) as output:
        cli.main([*words, "--json"])
    return key_paths(json.loads(output.getvalue()))


def names(folder):
    """All that a user's code can ask for by name. `folder` holds a finished run of study.yaml."""
    tables = frpexp.load(folder)
    report = frpexp.analysis.tables(folder, metric="gap_to_best")
    catalogue = frpexp.catalogue()
    return {
        **{f"attributes of {role}": found for role, found in attributes(folder).items()},
        **{f"options of {command}": flags for command, flags in options().items()},
        **{f"keys of {name} files": schema_keys(name) for name in ("problem", "experiment")},
        **{f"columns of {name}": list(getattr(tables, name)) for name in ("results", "solutions", "traces")},
        "columns of the summary": list(frpexp.analysis.summary(tables.results)),
        "tables of the report": list(report),
        "keys of comparison.json": key_paths(json.loads((folder / "comparison.json").read_text("utf-8"))),
        "keys of solve --json": printed_keys(
            "solve", "plan.yaml", "--method", "enumerate", "--simulate", "9"
        ),
        "keys of front --json": printed_keys("front", "two-objectives.yaml", "--backend", "highs"),
        "keys of status --json": printed_keys("status", str(folder)),
        "shipped experiments": list(catalogue["experiments"]),
        **{
            f"parameters of {kind[:-1]} {name}": list(entry["parameters"])
            for kind in ("methods", "generators")
            for name, entry in catalogue[kind].items()
            if "." not in name
        },
    }
