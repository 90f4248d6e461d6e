"""The `textdbscan` command: its subcommands, and how a run ends."""

import io
import sys
from typing import Annotated, NoReturn

import typer

from textdbscan import __version__
from textdbscan.cli import cluster, dedup, pairs, sweep
from textdbscan.cli.options import UsageError, gathering
from textdbscan.cli.signals import ending_on_signals
from textdbscan.cli.terminal import tell
from textdbscan.errors import InputError, starting_threads
from textdbscan.io.outputs import OutputError

FAILED = 1
MISUSED = 2
INTERRUPTED = 130

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
app.command(epilog=cluster.EXAMPLES)(gathering(cluster.cluster))
app.command(epilog=dedup.EXAMPLES)(gathering(dedup.dedup))
app.command(epilog=pairs.EXAMPLES)(gathering(pairs.pairs))
app.command(epilog=sweep.EXAMPLES)(gathering(sweep.sweep))


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"textdbscan {__version__}")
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
        with starting_threads(), ending_on_signals():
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
