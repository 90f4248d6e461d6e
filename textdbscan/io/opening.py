"""Opening a run's inputs: finding them, and settling which of their columns are compared."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from textdbscan.errors import InputError, warn
from textdbscan.io.aligned import Aligned
from textdbscan.io.finding import (
    Location,
    find_locations,
    listed,
    split_column,
    without_descriptions,
)
from textdbscan.io.formats import File, format_of, open_file
from textdbscan.io.inputs import Input, Inputs
from textdbscan.io.partitions import partitions_of
from textdbscan.io.read.columns import (
    Several,
    choose_columns,
    find_column,
    listed_columns,
    vector_column,
)
from textdbscan.io.read.options import Name, ReadOptions
from textdbscan.io.read.reader import Reader
from textdbscan.io.read.text import Notify, NotText
from textdbscan.io.spooling import spooled, unzipped

_WITHOUT_IT = (
    "To leave it out, give a pattern that matches only the others; or --whole-files, if each file "
    "is one row."
)


@contextmanager
def open_inputs(
    names: Sequence[str],
    options: ReadOptions,
    notify: Notify,
    several: Several = "fullest",
    like: Inputs | None = None,
) -> Iterator[Inputs]:
    """`several` is what to do with several columns of prose. `like` is a reference's main input."""
    paths, columns = zip(*map(split_column, names), strict=True) if names else ((), ())
    found = [find_locations(path) for path in paths]
    # What is skipped is still no place for an output.
    locations = [location for group in found for location in group]
    if not options.whole_files:
        found = [without_descriptions(group, notify) for group in found]
    partitions = partitions_of(one.path for group in found for one in group if one.path)
    chooser = _Chooser(options.columns, several, like, notify)
    groups: list[list[Input]] = [[] for _ in names]
    not_text = []
    with ExitStack() as stack:
        for group, column, own in zip(groups, columns, found, strict=True):
            for location in own:
                partition = partitions.get(location.path, {})
                location = spooled(location, stack)
                location = location if options.whole_files else unzipped(location, stack)
                expected = [column] if column else chooser.asked
                try:
                    member = Input(
                        location, partial(_reader, location, options, notify, expected, partition)
                    )
                except NotText as error:
                    if len(locations) == 1 or not (options.whole_files or location.is_found):
                        raise
                    if not options.whole_files:
                        raise NotText(f"{error} {_WITHOUT_IT}") from error
                    not_text.append(location.name)
                    continue
                member.reader.roles = options.role
                if not options.aligned:
                    chooser.settle(member, column, options.vectors)
                group.append(member)
        if options.aligned:
            names, groups = names[:1], [[_aligned(groups, any(columns), chooser)]]
        if not (members := [member for group in groups for member in group]):
            raise InputError(
                f"{listed(not_text)}: no file is text. If some is, name its --encoding."
            )
        if not_text:
            notify(f"skipped files that are not text: {listed(not_text)}")
        asked = chooser.asked or [column for column in columns if column][:1]
        inputs = Inputs(members, asked, locations, options, notify, is_joined=chooser.is_free)
        if not chooser.is_free:
            _check_widths(inputs, like)
        for name, group in zip(names, groups, strict=True):
            inputs.arguments += [name] * len(group)
            _warn_of_strays(group)
            if like:
                _check_reference(name, group)
        if not like:
            _warn_of_emptiness(members)
        yield inputs


def _aligned(groups: list[list[Input]], has_own_columns: bool, chooser: "_Chooser") -> Input:
    if has_own_columns:
        raise InputError("with --aligned, each file is one column: drop #COLUMN")
    parts = [member for group in groups for member in group]
    whole = Input(parts[0].location, partial(Aligned, parts))
    chooser.asked = chooser.given or list(map(Name, whole.reader.columns))
    whole.compared = [find_column(whole.reader, name, chooser.flag) for name in chooser.asked]
    return whole


class _Chooser:
    """Settles each input's columns: its own, else those given, else those of the first."""

    def __init__(self, given: Sequence[str], several: Several, like: Inputs | None, notify: Notify):
        self.given, self.several, self.like, self.notify = given, several, like, notify
        self.asked = given or (like.asked if like else ())
        self.flag = "--against-column" if like else "--column"
        # Items need not have the columns of the documents, nor those of each other.
        self.is_free = several == "search" and like is not None

    def settle(self, member: Input, own: str | None, vectors: bool = False) -> None:
        reader = member.reader
        if reader.is_empty or not (reader.columns or self.given or own):
            return
        if own:
            member.compared = member.own = [find_column(reader, own, "PATH#COLUMN")]
            return
        asked = self.asked = self.asked or (vector_column(reader) if vectors else ())
        if self.is_free and not self.given and not (asked and set(asked) <= set(reader.columns)):
            asked = member.own = choose_columns(reader, "ask", self.flag, self.notify)
        elif not asked or (self.like and not self.given and _has_its_own(reader, asked)):
            asked = self.asked = choose_columns(reader, self.several, self.flag, self.notify)
        member.compared = [find_column(reader, column, self.flag) for column in asked]


def _reader(
    location: Location,
    options: ReadOptions,
    notify: Notify,
    expected: Sequence[str],
    partition: Mapping[str, Any],
) -> Reader:
    if options.aligned:
        if (
            location.path is None
            or not location.path.is_file()
            or format_of(location.path) not in (None, "txt")
        ):
            raise InputError(
                f"{location.name} is no file of lines, which --aligned needs. Drop that."
            )
        options, expected = replace(options, aligned=False, format="txt", columns=()), ()
    if location.path is not None and location.path.is_file():
        return open_file(File(location.path, location.name, options, notify, expected, partition))

    from textdbscan.io.read import hub

    name, path, *_ = location
    return hub.from_disk(path, name) if path else hub.from_hub(name)


def _warn_of_strays(group: Sequence[Input]) -> None:
    readers = [member.reader for member in group if not member.reader.is_empty]
    strays = [reader.name for reader in readers if reader.format == "txt"]
    if strays and any(reader.columns for reader in readers):
        warn(
            f"the lines of {listed(strays)} are read as rows, beside tables. To leave them out, "
            "give a pattern that matches only the tables."
        )


def _check_reference(name: str, group: Sequence[Input]) -> None:
    """Nothing would match it, and the run would seem to prove the inputs clean."""
    if any(member.has_text() for member in group):
        return
    if not (filled := [member for member in group if not member.reader.is_empty]):
        raise InputError(f"the reference {name} has no rows. Give one that has.")
    raise InputError(f"the reference {name} {_without_text(filled[0], '--against-column')}")


def _warn_of_emptiness(members: Sequence[Input]) -> None:
    filled = [member for member in members if not member.reader.is_empty]
    if filled and filled[0].reader.columns and not any(member.has_text() for member in filled):
        warn(f"{filled[0].reader.name} {_without_text(filled[0], '--column')}")
    elif len(members) == 1 and any("." in column for column in members[0].compared):
        reader = members[0].reader
        if getattr(reader, "lone_object", None):
            warn(f"{reader.name} holds one object, not an array of rows, so it is just one row.")


def _without_text(member: Input, flag: str) -> str:
    if not member.reader.columns:
        return "has only blank rows. Give one with text."
    return (
        f"has no text in {' or '.join(map(repr, member.compared))}. "
        f"Its columns are {listed_columns(member.reader)}: give the right one to {flag}."
    )


def _has_its_own(reader: Reader, asked: Sequence[str]) -> bool:
    return bool(reader.usual_columns) and not set(asked) <= set(reader.columns)


def _check_widths(inputs: Inputs, like: Inputs | None) -> None:
    if like and not any(len(member.compared) != like.width for member in _filled(inputs)):
        inputs.width = like.width  # even if it has no rows to show for it
    width = like.width if like and _filled(like) else inputs.width
    for member in _filled(inputs):
        if len(member.compared) != width:
            raise InputError(
                f"{member.reader.name}: unequal numbers of columns, {len(member.compared)} here "
                f"and {width} elsewhere. Give as many for each, with --column and --against-column."
            )


def _filled(inputs: Inputs) -> list[Input]:
    return [member for member in inputs.members if not member.reader.is_empty]
