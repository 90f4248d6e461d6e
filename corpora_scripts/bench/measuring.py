"""Seconds and peak memory. Each measurement has a fresh process, so that its peak is its own."""

import os
import re
import resource
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stdout
from importlib import import_module
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any, NamedTuple, TypeVar

import numpy as np

import textdbscan
from bench.labels import Labels
from bench.peers import Case, Contender
from textdbscan import clustering

# A short run is at the mercy of the scheduler, and cheap to repeat.
SHORT_SECONDS, SHORT_RUNS = 1.0, 3

Outcome = TypeVar("Outcome")


class Measurement(NamedTuple):
    rows: int
    seconds: float
    megabytes: float
    labels: Labels | None


def in_fresh_process(function: Callable[..., Outcome], *arguments: Any) -> Outcome:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(function, *arguments).result()


def measure(contender: Contender, case: Case, repeat: int) -> Measurement:
    """From a list of strings to an answer. The memory includes that list."""
    return in_fresh_process(_measure, contender, case, repeat)


def measure_command(case: Case) -> tuple[Measurement, float]:
    """`textdbscan cluster`, from starting Python to its exit, and the seconds of its search."""
    start = time.perf_counter()
    labels, megabytes, searching = in_fresh_process(_run_command, case)
    return Measurement(len(labels), time.perf_counter() - start, megabytes, labels), searching


def _measure(contender: Contender, case: Case, repeat: int) -> Measurement:
    os.environ["RAYON_NUM_THREADS"] = str(case.jobs)  # rensa and symscan have no argument for it
    for module in contender.modules:
        import_module(module)
    texts = textdbscan.load(case.file)
    times: list[float] = []
    while len(times) < repeat or (len(times) < SHORT_RUNS and min(times) < SHORT_SECONDS):
        answer = None  # or the last one would count towards the peak
        start = time.perf_counter()
        answer = contender.run(texts, case)
        times.append(time.perf_counter() - start)
    megabytes = _peak_megabytes()
    labels = contender.labels(answer, len(texts)) if contender.labels else None
    return Measurement(len(texts), min(times), megabytes, labels)


def _run_command(case: Case) -> tuple[Labels, float, float]:
    from textdbscan.cli import app

    find_clusters, searches = clustering.find_clusters, []

    def timed(*arguments: Any) -> Any:
        start = time.perf_counter()
        found = find_clusters(*arguments)
        searches.append(time.perf_counter() - start)
        return found

    # The command does not say how long it searched, and this process ends with the measurement.
    clustering.find_clusters = timed
    options = f"--similarity {case.similarity} --jobs {case.jobs} --labels - --quiet"
    with TemporaryFile("w+") as output:
        with redirect_stdout(output):
            app(["cluster", case.file, *options.split()], standalone_mode=False)
        megabytes = _peak_megabytes()
        output.seek(0)
        return np.loadtxt(output, np.int64, ndmin=1), megabytes, searches[0]


def _peak_megabytes() -> float:
    if sys.platform == "linux":  # where getrusage starts from the peak of the parent
        (kibibytes,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
        return int(kibibytes) * 1024 / 1e6
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6
