"""`textdbscan split`."""

import re
from pathlib import Path

import textdbscan
from textdbscan.cli.arguments import STANDARD_STREAM, Arguments, UsageError, checking_arguments
from textdbscan.cli.files import open_files
from textdbscan.io.inputs import Extra
from textdbscan.io.outputs import part_output
from textdbscan.io.write.files import together
from textdbscan.reports import summary
from textdbscan.splitting import check_seed, check_sizes

_SIZE = re.compile(r"\s*(\w[\w.-]*)\s*=\s*([0-9]*\.?[0-9]+)\s*")

EXAMPLES = """\b
Examples:
  textdbscan split corpus.jsonl -o parts/
  textdbscan split intents.csv --sizes train=0.8,dev=0.1,test=0.1 --stratify label -o parts/
"""


def split(args: Arguments) -> None:
    """Deal the rows out to parts, so that no two rows of different parts match.

    Each part is written to the folder under its name, in the format of the input.
    """
    with checking_arguments():
        args.options().checked(split=True)
        sizes, seed = check_sizes(_parsed(args.sizes)), check_seed(args.seed)
    if args.output in (None, STANDARD_STREAM) or Path(str(args.output)).is_file():
        raise UsageError("split writes a file for each part: name a folder for them, with -o")

    with open_files(args, removing=True) as files:
        outputs = {name: part_output(files.inputs, str(args.output), name) for name in sizes}
        paths = (files.paths_for_rows(output, adds_columns=False) for output in outputs.values())
        files.check_outputs([path for own in paths for path in own])
        rows, strata = files.read(Extra(args.stratify, "--stratify") if args.stratify else None)
        with files.naming_places():
            parts = textdbscan.split(
                **rows,
                sizes=sizes,
                seed=seed,
                stratify=strata if args.stratify else None,
                **args.keywords,
            )
        with together():
            for name, output in outputs.items():
                files.write_rows(output, parts[name])
    args.notify(*summary.of_split(parts, files.origin))


def _parsed(text: str) -> dict[str, float]:
    matches = [_SIZE.fullmatch(part) for part in text.split(",")]
    sizes = {match[1]: float(match[2]) for match in matches if match}
    if len(sizes) < len(matches):
        raise UsageError(
            f"--sizes takes distinct names and shares, as in train=0.8,test=0.2; got {text!r}"
        )
    return sizes
