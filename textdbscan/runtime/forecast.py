"""Tells early how long a long search will take, if anybody listens to the package's logger."""

import logging
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from textdbscan.core.watch import Watch
from textdbscan.errors import LOGGER

# The pace of the first seconds foretells the rest better than any model of the machine.
TRIAL_SECONDS = 2.0
LONG_SECONDS = 10
VERY_LONG_SECONDS = 600


@contextmanager
def forecasting(watch: Watch, wanted: bool, advice: str) -> Iterator[None]:
    if not (wanted and LOGGER.isEnabledFor(logging.INFO)):
        yield
        return
    ended = threading.Event()
    thread = threading.Thread(target=_forecast, args=(watch, ended, advice), daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()


def _forecast(watch: Watch, ended: threading.Event, advice: str) -> None:
    started, before = time.perf_counter(), watch.done
    while not ended.wait(TRIAL_SECONDS):
        if steps := watch.done - before:
            seconds = (time.perf_counter() - started) * (watch.total - before) / steps
            if seconds >= LONG_SECONDS:
                LOGGER.info(message(seconds, advice))
            return


def message(seconds: float, advice: str = "") -> str:
    units = [("days", 86400), ("hours", 3600), ("minutes", 60)]
    name, size = next(((name, size) for name, size in units if seconds >= 2 * size), ("seconds", 1))
    estimate = f"The exact search will take about {seconds / size:,.0f} {name}. {advice}".strip()
    if seconds <= VERY_LONG_SECONDS:
        return estimate
    return (
        f"{estimate} --work-dir lets it resume after a crash, --scheduler spreads it over a Dask "
        "cluster, and --algorithm sketch is far quicker but can miss pairs."
    )
