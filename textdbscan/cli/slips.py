"""Command lines that can be parsed, but can hardly be meant; and the layout of --help."""

from collections import Counter
from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path
from typing import Any

from typer.core import TyperCommand

from textdbscan.cli.arguments import GROUPS, STANDARD_STREAM, Arguments, UsageError
from textdbscan.errors import warn
from textdbscan.io.finding import listed

_PLACES = ("FILE", "FOLDER", "ADDRESS")
# Files whose lines need each other. Not .cs or .pl, which also name Czech and Polish corpora.
_DOCUMENTS = {
    *(".c", ".cc", ".cpp", ".go", ".h", ".hpp", ".java", ".js", ".kt", ".php", ".py", ".rb"),
    *(".rs", ".sh", ".sol", ".swift", ".ts", ".htm", ".html", ".md", ".rst", ".tex"),
}


class CarefulCommand(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        words = list(takewhile("--".__ne__, args))
        self._refuse_foreign(ctx, words)
        given, _, order = self.make_parser(ctx).parse_args(list(args))
        flags = _flags(self)
        for option, times in Counter(order).items():
            if option.param_type_name != "option":
                continue
            flag, held = option.opts[0], given.get(option.name)
            for value in held if isinstance(held, list) else [held]:
                if value in flags or (value == "" and option.metavar in _PLACES):
                    raise UsageError(f"{flag} needs a value, and got {value!r}")
            if times > 1 and not option.multiple:
                warn(f"{flag} is given {times} times, and only the last counts")
        _warn_of_expansion(words, given.get("names") or ())
        return super().parse_args(ctx, args)

    def format_options(self, ctx: Any, formatter: Any) -> None:
        """Under the headings of their groups."""
        groups: dict[str, list[Any]] = {title: [] for title in ("Arguments", *GROUPS)}
        for parameter in self.get_params(ctx):
            is_option = parameter.param_type_name == "option"
            title = getattr(parameter, "rich_help_panel", None) or GROUPS[-1]
            groups[title if is_option else "Arguments"].append(parameter.get_help_record(ctx))
        for title, records in groups.items():
            if records:
                with formatter.section(title):
                    formatter.write_dl(records)

    def _refuse_foreign(self, ctx: Any, words: Sequence[str]) -> None:
        commands = ctx.parent.command.commands
        for flag in (word.partition("=")[0] for word in words):
            owners = [name for name, command in commands.items() if flag in _flags(command)]
            if owners and self.name not in owners:
                named = " and ".join(filter(None, [", ".join(owners[:-1]), owners[-1]]))
                raise UsageError(f"{flag} is an option of {named}, not of {self.name}")


def warn_of_idle_options(args: Arguments, formats: set[str]) -> None:
    """`formats` are those of the inputs and the reference."""
    for flag, is_given, own, kind in [
        ("--encoding", args.encoding, "txt csv tsv json jsonl", "a text file"),
        ("--delimiter", args.delimiter, "csv tsv", "a CSV or TSV table"),
        ("--header", args.header, "csv tsv xlsx", "a CSV or TSV table, or a workbook"),
        ("--no-header", args.header is False, "txt csv tsv xlsx", "a table that could have one"),
        ("--sheet", args.sheet is not None, "xlsx", "a workbook"),
        ("--bad-lines", args.bad_lines != "error", "jsonl", "JSON Lines"),
    ]:
        if is_given and formats.isdisjoint(own.split()):
            warn(f"{flag} has no effect, since no input is {kind}")
    is_listed = args.command == "cluster" and STANDARD_STREAM not in (args.labels, args.output)
    if args.id and not (
        is_listed or args.command == "pairs" or args.report or args.removed or args.mark
    ):
        warn("--id has no effect, since no output names rows: give --report")


def warn_of_split_documents(args: Arguments, read_as_lines: Sequence[str]) -> None:
    documents = [name for name in read_as_lines if Path(name).suffix in _DOCUMENTS]
    if len(documents) > 1 and not (args.format or args.aligned):
        warn(
            f"each line of {listed(documents)} is a row. To compare the files, give --whole-files; "
            "if you mean their lines, --format txt."
        )


def _flags(command: Any) -> set[str]:
    spellings = (
        flag for option in command.params for flag in (*option.opts, *option.secondary_opts)
    )
    return {flag for flag in spellings if flag.startswith("-")}


def _warn_of_expansion(words: Sequence[str], inputs: Sequence[str]) -> None:
    """A shell turns `--against test/*` into one reference, and inputs after it."""
    words = [part for w in words for part in (w.split("=", 1) if w.startswith("--") else [w])]
    for at in (at for at, word in enumerate(words[:-1]) if word == "--against"):
        reference = words[at + 1]
        after = list(takewhile(lambda word: not word.startswith(STANDARD_STREAM), words[at + 2 :]))
        if len(after) == len(inputs):  # then the last of them, at least, is meant as an input
            folder = Path(reference).parent
            after = [
                name for name in after[:-1] if Path(name).parent == folder and name > reference
            ]
        if after:
            warn(
                f"read as an input, not as a reference: {listed(after)}. For references, repeat "
                f"the flag, as in --against {after[0]}, or give it a pattern in quotes."
            )
