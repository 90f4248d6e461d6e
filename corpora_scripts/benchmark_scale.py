#!/usr/bin/env python3
"""Measure work folders, Dask and the sketch search on the first lines of a large file.

    python corpora_scripts/benchmark_scale.py corpus.txt --rows 100000 1000000 3000000

Needs the `dask` extra, and Linux for the memory figures, which leave out mapped files.
"""

import argparse
import filecmp
import re
import subprocess
import sys
import time
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

import textdbscan

POLL_SECONDS = 0.02


def command(file: Path, *flags: object, kill_after: float | None = None) -> tuple[float, float]:
    """The seconds and the peak megabytes of one `textdbscan cluster`."""
    words = [sys.executable, "-m", "textdbscan", "cluster", "--quiet", file, *flags]
    started, peak = time.perf_counter(), 0
    with subprocess.Popen(list(map(str, words)), stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            found = re.search(r"RssAnon:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())
            peak = max(peak, int(found[1]) if found else 0)
            if kill_after and time.perf_counter() - started > kill_after:
                process.kill()
            time.sleep(POLL_SECONDS)
    if process.returncode and not kill_after:
        sys.exit(f"the command failed on {file}")
    return time.perf_counter() - started, peak / 1024


def sizes(files: dict[int, Path], similarity: float) -> None:
    for rows, file in files.items():
        for algorithm in ("filter", "sketch"):
            with TemporaryDirectory() as work:
                flags = ["--similarity", similarity, "--algorithm", algorithm, "--work-dir", work]
                seconds, megabytes = command(file, *flags)
            print(f"{rows:,} rows, {algorithm}, work folder: {seconds:.1f} s, {megabytes:.0f} MB")


def resuming(file: Path) -> None:
    whole, resumed = file.with_suffix(".whole"), file.with_suffix(".resumed")
    with TemporaryDirectory() as first, TemporaryDirectory() as second:
        full, _ = command(file, "--work-dir", first, "--labels", whole)
        command(file, "--work-dir", second, "--labels", resumed, kill_after=full / 2)
        rest, _ = command(file, "--work-dir", second, "--labels", resumed)
    same = "the same" if filecmp.cmp(whole, resumed, shallow=False) else "OTHER"
    print(f"killed half-way: {rest:.1f} s to finish, {rest / full:.0%} of the full; {same} bytes")


def on_dask(file: Path) -> None:
    from distributed import Client, LocalCluster

    texts = textdbscan.load(file)
    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
        ) as cluster,
        Client(cluster) as client,
    ):
        runs = [
            [textdbscan.cluster(texts, n_jobs=2, client=place) for place in (None, client)]
            for _ in range(2)
        ]
    here, there = (min(run[side].stats.seconds for run in runs) for side in (0, 1))
    same = "the same" if (runs[0][0].labels == runs[0][1].labels).all() else "OTHER"
    print(f"two workers: {there:.1f} s, {there / here:.2f} times two threads; {same} labels")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("file", type=Path, help="one text a line")
    parser.add_argument("--rows", type=int, nargs="*", default=[100_000, 1_000_000, 3_000_000])
    parser.add_argument("--similarity", type=float, default=0.9, help="for those sizes")
    parser.add_argument("--trial-rows", type=int, default=300_000, help="for Dask and resuming")
    args = parser.parse_args()
    with TemporaryDirectory() as folder:

        def head(rows: int) -> Path:
            with (
                args.file.open("rb") as lines,
                (path := Path(folder, f"{rows}.txt")).open("wb") as out,
            ):
                out.writelines(islice(lines, rows))
            return path

        if args.trial_rows:
            on_dask(trial := head(args.trial_rows))
            resuming(trial)
        sizes({rows: head(rows) for rows in args.rows}, args.similarity)


if __name__ == "__main__":
    main()
