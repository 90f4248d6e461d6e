"""The `textdbscan` command: its subcommands, and how a run ends."""

import io
import sys
from typing import Annotated, NoReturn

import typer

from textdbscan.cli import cluster, dedup, pairs, split, sweep
from textdbscan.cli.arguments import Arguments, UsageError
from textdbscan.cli.declaring import as_command
from textdbscan.cli.signals import ending_on_signals
from textdbscan.cli.slips import CarefulCommand
from textdbscan.cli.terminal import tell, telling_warnings
from textdbscan.errors import InputError
from textdbscan.io.write.files import OutputError
from textdbscan.runtime.runner import starting_threads
from textdbscan.version import VERSION

FAILED = 1
MISUSED = 2
INTERRUPTED = 130

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
for _function, _examples in [
    (cluster.cluster, cluster.EXAMPLES),
    (dedup.dedup, dedup.EXAMPLES),
    (pairs.pairs, pairs.EXAMPLES),
    (split.split, split.EXAMPLES),
    (sweep.sweep, sweep.EXAMPLES),
]:
    app.command(cls=CarefulCommand, epilog=_examples)(as_command(_function, Arguments))


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"textdbscan {VERSION}")
        raise typer.Exit


@app.callback(epilog="\b\nExample:\n  textdbscan dedup train.jsonl -o clean.jsonl")
def _root(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Find and remove near-duplicate texts exactly, by edit distance."""


def main() -> NoReturn:
    """Run the command. A failure is one line on standard error and an exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):  # its encoding may lack some of a user's text
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with starting_threads(), ending_on_signals(), telling_warnings():
            status = app(sys.argv[1:] or ["--help"], prog_name="textdbscan", standalone_mode=False)
    except UsageError as error:
        _fail(str(error), MISUSED)
    except typer.TyperException as error:
        _fail(f"{error.format_message().rstrip('.')}. See --help.", MISUSED)
    except (InputError, OutputError, ImportError, OSError, ValueError) as error:
        _fail(str(error), FAILED)
    except MemoryError:
        _fail("out of memory. Give fewer rows or --jobs, or shorten rows with --truncate.", FAILED)
    except KeyboardInterrupt:
        status = INTERRUPTED
    sys.exit(status or 0)


def _fail(message: str, status: int) -> NoReturn:
    tell(f"error: {message}")
    sys.exit(status)
