#!/usr/bin/env python3
"""Measure the first lines of a large file: beside MinHash, in a work folder, and on Dask.

    python corpora_scripts/benchmark_scale.py corpus.txt --rows 100000 1000000
    python corpora_scripts/benchmark_scale.py corpus.txt --only folder --rows 10000000

Needs the extras `bench` and `dask`, and Linux for the memory figures, which leave out mapped files.
"""

import argparse
import filecmp
import re
import subprocess
import sys
import time
from functools import partial
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

import textdbscan
from textdbscan.core.kernels import use_vector_width, vector_widths

POLL_SECONDS = 0.02
SETTINGS = {
    "word": {"unit": "word"},
    "0.9": {"similarity": 0.9},
    "0.8": {},
    "sketch": {"algorithm": "sketch"},
}
PARTS = ["minhash", "folder", "resume", "dask"]


def seconds_of(call) -> tuple[float, object]:
    started = time.perf_counter()
    result = call()
    return time.perf_counter() - started, result


def beside_minhash(files: dict[int, Path], settings: list[str], repeats: int) -> None:
    """The contenders take turns, so that a drift in the machine's speed hits them all."""
    from bench.minhash import flag_duplicates

    earlier = {}
    for rows, file in files.items():
        texts, best, notes = list(textdbscan.load(file)), {}, {}
        for name in ["MinHash", *settings] * repeats:
            ours = partial(textdbscan.cluster, texts, n_jobs=2, **SETTINGS.get(name, {}))
            seconds, result = seconds_of(
                ours if name in SETTINGS else partial(flag_duplicates, texts, 0.8)
            )
            best[name] = min(seconds, best.get(name, seconds))
            if name == "sketch":
                is_exact = result.stats.recall_interval == (1, 1)
                notes[name] = ", handed over" if is_exact else f", recall {result.stats.recall:.1%}"
            del result
        for name, seconds in best.items():
            growth = f", {seconds / earlier[name]:.1f} times the size before" if earlier else ""
            ratio = f"{seconds / best['MinHash']:.2f} of MinHash"
            print(f"{rows:,} rows, {name}: {seconds:.2f} s, {ratio}{growth}{notes.get(name, '')}")
        earlier = best


def command(
    file: Path, setting: str, *flags: object, kill_after: float | None = None
) -> tuple[float, float]:
    """The seconds and the peak megabytes of one `textdbscan cluster`."""
    options = [f"--{name}={value}" for name, value in SETTINGS[setting].items()]
    words = [sys.executable, "-m", "textdbscan", "cluster", "--quiet", file, *options, *flags]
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


def in_a_folder(file: Path, setting: str) -> str:
    with TemporaryDirectory() as work:
        seconds, megabytes = command(file, setting, "--work-dir", work)
        stored = sum(path.stat().st_size for path in Path(work).rglob("*")) / 2**20
    return f"{seconds:.1f} s, {megabytes:.0f} MB of memory, {stored:.0f} MB in the work folder"


def resuming(file: Path, setting: str) -> str:
    whole, resumed = file.with_suffix(".whole"), file.with_suffix(".resumed")
    with TemporaryDirectory() as first, TemporaryDirectory() as second:
        full, _ = command(file, setting, "--work-dir", first, "--labels", whole)
        command(file, setting, "--work-dir", second, "--labels", resumed, kill_after=full / 2)
        rest, _ = command(file, setting, "--work-dir", second, "--labels", resumed)
    same = "the same" if filecmp.cmp(whole, resumed, shallow=False) else "OTHER"
    return f"killed half-way, {rest:.1f} s to finish, {rest / full:.0%} of the full; {same} bytes"


def on_dask(file: Path, setting: str, repeats: int) -> str:
    from distributed import Client, LocalCluster
    from distributed.comm.tcp import TCP

    texts, write, sent = list(textdbscan.load(file)), TCP.write, []

    async def counted(comm, *arguments, **keywords):
        count = await write(comm, *arguments, **keywords)
        sent.append(count if comm is client.scheduler_comm.comm else 0)
        return count

    def fetched(dask_worker):
        return dask_worker.transfer_outgoing_bytes_total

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
        TCP.write = counted
        run = partial(textdbscan.cluster, texts, n_jobs=2, **SETTINGS[setting])
        runs = [[run(client=place) for place in (None, client)] for _ in range(repeats)]
        TCP.write, between = write, sum(client.run(fetched).values()) / repeats
    here, there = (min(run[side].stats.seconds for run in runs) for side in (0, 1))
    same = "the same" if (runs[0][0].labels == runs[0][1].labels).all() else "OTHER"
    encoded = runs[0][0].corpus.space.columns[0].data.nbytes
    return (
        f"two workers take {there:.1f} s, {there / here:.2f} times two threads; {same} labels. The "
        f"coordinator sends {sum(sent) / repeats / encoded:.2f} times the encoded corpus, and the "
        f"workers {between / encoded:.2f} times"
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("file", type=Path, help="one text a line")
    parser.add_argument("--rows", type=int, nargs="+", default=[100_000, 1_000_000])
    parser.add_argument("--settings", nargs="+", choices=SETTINGS, default=list(SETTINGS))
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--repeats", type=int, default=3, help="of which the best counts")
    parser.add_argument("--kernels", choices=vector_widths(), help="default: the widest")
    args = parser.parse_args()
    if args.kernels and args.only != ["minhash"]:
        parser.error("--kernels holds only in this process: give --only minhash")
    use_vector_width(args.kernels or vector_widths()[-1])
    with TemporaryDirectory() as folder:
        files = {rows: Path(folder, f"{rows}.txt") for rows in args.rows}
        for rows, file in files.items():
            with args.file.open("rb") as lines, file.open("wb") as out:
                out.writelines(islice(lines, rows))
        if "minhash" in args.only:
            beside_minhash(files, args.settings, args.repeats)
        dask = partial(on_dask, repeats=args.repeats)
        for part, measure in {"folder": in_a_folder, "resume": resuming, "dask": dask}.items():
            for rows, file in files.items() if part in args.only else ():
                for setting in args.settings:
                    print(f"{rows:,} rows, {setting}: {measure(file, setting)}", flush=True)


if __name__ == "__main__":
    main()
