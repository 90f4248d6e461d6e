#!/usr/bin/env python3
"""Time textdbscan beside its peers, and check that their labels agree.

    python corpora_scripts/benchmark.py news.txt.gz titles.txt --similarity 0.8
    python corpora_scripts/benchmark.py --suite corpora --only news,dense
    python corpora_scripts/benchmark.py --suite corpora --plot scaling.png

Needs the `bench` extra, and prints Markdown. Each measurement gets a fresh process. The time is
that of going from a list of strings to labels, the best of three if under a second; the peak
memory includes that list. A ratio is a peer's time over ours.

The suite's folder holds files of lines: NAME.txt.gz for news, sentences, chinese, articles, logs
and places, and paper/ag_news.txt and paper/mnli.txt. It holds JSON Lines with a field `text` as
documents/NAME.jsonl for posts, code and notices, and benchmarks/gsm8k_test.jsonl.gz
and published/banking77_train.csv. What is missing is skipped.
"""

import argparse
import sys
from collections.abc import Iterator
from functools import partial
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

from bench.cases import PARTS, Part
from bench.peers import RAPIDFUZZ, Case
from bench.suite import Skipped, Suite
from bench.tables import Row, Table, header_beside, print_row, row_beside
from textdbscan.errors import InputError
from textdbscan.options import check_options

FILES = Table("files", "Files", header_beside(RAPIDFUZZ))
NAMES = list(dict.fromkeys(name for part in PARTS for name in (part.table.name, part.name)))


def own_file(case: Case, suite: Suite) -> Iterator[Row]:
    yield row_beside(suite, case.file, case, [RAPIDFUZZ])


def run(parts: list[Part], suite: Suite) -> None:
    for table, its_parts in groupby(parts, lambda part: part.table):
        table.print_head()
        notes = []
        for part in its_parts:
            try:
                for row in part.rows(suite):
                    print_row(row)
            except Skipped as reason:
                notes.append(f"- Skipped {part.name}: {reason}.")
        if notes:
            print("", *notes, sep="\n", flush=True)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="each is a corpus of its own")
    add("--similarity", type=float, help="default: 0.8")
    add("--eps", type=int, help="a number of edits, instead of --similarity")
    add("--jobs", type=int, default=-1, help="threads; default: every core")
    add("--repeat", type=int, default=1, help="report the best of at least so many runs")
    add = parser.add_argument_group("the suite").add_argument
    add("--suite", type=Path, metavar="FOLDER", help="run it on the corpora in this folder")
    add("--only", type=lambda names: names.split(","), metavar="NAME,...", help=", ".join(NAMES))
    add("--plot", type=Path, metavar="FILE.png", help="where scaling draws time against size")
    add("--grown", type=Path, metavar="FILE", help="a large corpus, instead of one grown from news")
    add("--cache", type=Path, metavar="FOLDER", help="keep the grown corpus for later runs")
    add("--scale", type=float, default=1, help="multiply the sizes of generated corpora")
    args = parser.parse_args()

    if bool(args.files) == bool(args.suite):
        parser.error("give either files or --suite")
    if args.files and (args.only or args.plot or args.grown or args.cache or args.scale != 1):
        parser.error("--only, --plot, --grown, --cache and --scale need --suite")
    if args.suite and (args.similarity, args.eps) != (None, None):
        parser.error("the suite has its own thresholds: leave out --similarity and --eps")
    if args.suite and not args.suite.is_dir():
        parser.error(f"--suite must be a folder, got {args.suite}")
    if unknown := [name for name in args.only or [] if name not in NAMES]:
        parser.error(f"--only takes {', '.join(NAMES)}; got {', '.join(unknown)}")
    if args.plot and args.only and "scaling" not in args.only:
        parser.error("--plot draws scaling: add that to --only")
    if args.repeat < 1:
        parser.error(f"--repeat must be at least 1, got {args.repeat}")
    if not args.scale > 0:
        parser.error(f"--scale must be above 0, got {args.scale}")
    try:
        options = check_options(similarity=args.similarity, eps=args.eps, n_jobs=args.jobs)
    except ValueError as error:
        parser.error(str(error))
    args.similarity, args.jobs = options.similarity, options.n_jobs
    return args


def main() -> None:
    args = parse_arguments()
    if args.suite:
        wanted = set(args.only or NAMES)
        parts = [part for part in PARTS if wanted & {part.name, part.table.name}]
    else:
        cases = [Case(file, args.jobs, args.similarity, args.eps) for file in args.files]
        parts = [Part(case.file, FILES, partial(own_file, case)) for case in cases]
    with TemporaryDirectory() as temporary:
        folder, cache = args.suite or Path(), args.cache or Path(temporary)
        suite = Suite(folder, cache, args.jobs, args.repeat, args.scale, args.grown, args.plot)
        print(f"Threads: {args.jobs}")
        try:
            cache.mkdir(parents=True, exist_ok=True)
            run(parts, suite)
        except (InputError, OSError) as error:
            sys.exit(f"error: {error}")
    if not suite.all_agree:
        sys.exit("error: the labels differ")


if __name__ == "__main__":
    main()
