"""Turns one table of options into the signature that typer wants for each command."""

import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import MISSING, Field, field, fields
from typing import Annotated, Any, NamedTuple

import typer

COMMANDS = "cluster dedup pairs split sweep"


class _Option(NamedTuple):
    flags: list[str]
    metavar: str | None
    helps: dict[str, str]  # by the commands that take it
    is_number: bool
    is_swept: bool
    group: str


def option(
    group: str,
    spelling: str,
    help: str | Mapping[str, str],
    default: Any = None,
    *,
    only: str = COMMANDS,
    number: bool = False,
    swept: str | None = None,
) -> Any:
    """A field of the table, listed under `group`. `spelling` is as in "--output -o FILE".

    `help` is one text for the commands in `only`, or a text for each command that takes the
    option. `swept` is the help for `sweep`, where the option then takes a list of numbers.
    """
    words = spelling.split()
    flags = [word for word in words if word.startswith("-")]
    helps = dict.fromkeys(only.split(), help) if isinstance(help, str) else dict(help)
    helps |= {"sweep": swept} if swept else {}
    metavar = None if words == flags else words[-1]
    declared = _Option(flags, metavar, helps, number, swept is not None, group)
    return field(default=default, metadata={"option": declared})


def as_command(function: Callable[[Any], None], table: type) -> Callable[..., None]:
    """The function, which takes one `table`, with a parameter for each field that it may set."""

    def command(**given: Any) -> None:
        function(table(command=name, **given))

    name = function.__name__
    settable = (each for each in fields(table) if each.name != "command")
    parameters = [found for each in settable if (found := _parameter(each, name))]
    vars(command)["__signature__"] = inspect.Signature(parameters)
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    command.__name__, command.__doc__ = name, function.__doc__
    return command


def _parameter(entry: Field[Any], command: str) -> inspect.Parameter | None:
    kind: Any = entry.type
    default = inspect.Parameter.empty if entry.default is MISSING else entry.default
    if "option" in entry.metadata:
        flags, metavar, helps, is_number, is_swept, group = entry.metadata["option"]
        if command not in helps:
            return None
        parser: Any = _number if is_number else None
        callback = None
        if is_swept and command == "sweep":
            kind, parser, callback = list[str] | None, None, _numbers
            metavar, default = f"{metavar},...", default and [str(default)]
        declared = typer.Option(
            *flags,
            metavar=metavar,
            help=helps[command],
            parser=parser,
            callback=callback,
            rich_help_panel=group,
        )
        kind = Annotated[kind, declared]
    return inspect.Parameter(
        entry.name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=kind
    )


def _number(text: str) -> float:
    """Any number, whole if it is written so. The library says which are in range."""
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    raise typer.BadParameter(f"expected a number, got {text!r}.")


def _numbers(lists: list[str] | None) -> list[float]:
    """An option that is given twice adds to its list."""
    return [_number(text) for texts in lists or () for text in texts.split(",")]
