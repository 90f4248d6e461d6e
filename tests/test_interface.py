"""Pins what users' code relies on. After a deliberate change, record it and review the diff:

python tests/test_interface.py > tests/interface.txt
"""

import inspect
from dataclasses import fields, is_dataclass
from pathlib import Path

from typer.main import get_command

import textdbscan
from textdbscan.cli import app
from textdbscan.options import Keywords
from textdbscan.results import (
    Cluster,
    Clustering,
    Cuts,
    Cutting,
    Deduplication,
    Pairs,
    Split,
    Stats,
)

INTERNAL = {"corpus", "of", "options", "weights"}


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return inspect.Signature([each.replace(annotation=each.empty) for each in parameters])


def members(kind):
    names = {name for name in dir(kind) if not name.startswith("_")}
    if is_dataclass(kind):
        names |= {field.name for field in fields(kind)}
    for name in sorted(names - INTERNAL):
        member = getattr(kind, name, None)
        yield f"{kind.__name__}.{name}{signature(member) if inspect.isfunction(member) else ''}"


def python_interface():
    for name in textdbscan.__all__:
        value = getattr(textdbscan, name)
        if not inspect.isclass(value):
            yield f"{name}{signature(value)}"
        elif issubclass(value, Exception):
            yield f"class {name}({value.__base__.__name__})"
        else:
            yield f"{name}{signature(value)}"
            yield from members(value)
    yield f"keywords: {', '.join(Keywords.__annotations__)}"
    for kind in (Cluster, Clustering, Cuts, Cutting, Deduplication, Pairs, Split, Stats):
        yield from members(kind)


def command_interface():
    root = get_command(app)
    for name, command in {"textdbscan": root, **root.commands}.items():
        for parameter in sorted(command.params, key=lambda each: each.opts):
            flags = " ".join(parameter.opts + parameter.secondary_opts)
            default = "" if parameter.default is None else f" = {parameter.default}"
            yield f"{name} {flags}{' ...' if parameter.multiple else ''}{default}"


def interface():
    return [*python_interface(), *command_interface()]


def test_the_names_signatures_fields_and_flags_are_as_recorded():
    assert interface() == Path(__file__).with_name("interface.txt").read_text().splitlines()


if __name__ == "__main__":
    print(*interface(), sep="\n")
