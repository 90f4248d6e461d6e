"""The options that all public functions share, declared and checked once."""

import math
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypedDict, Unpack

from textdbscan import normalize
from textdbscan.algorithms import ALGORITHMS, choose
from textdbscan.checks import check_choice, check_count, check_number
from textdbscan.core.threshold import Threshold
from textdbscan.encoding import Encoder
from textdbscan.metrics import check_metric
from textdbscan.metrics.base import Metric

DEFAULT_SIMILARITY = 0.8
DEFAULT_RHO = 0.5
UNITS = ("char", "word")


class Keywords(TypedDict, total=False):
    """The options as a caller gives them. docs/python.md describes each."""

    similarity: float | None
    eps: float | None
    metric: str | Callable[..., Any]
    metric_params: Mapping[str, Any] | None
    unit: str
    normalize: str | Iterable[str] | None
    truncate: int | None
    algorithm: str
    rho: float | None
    n_jobs: int | None
    progress: bool
    client: Any
    work_dir: str | os.PathLike[str] | None


@dataclass(frozen=True)
class Options:
    """The options once they are checked."""

    threshold: Threshold
    metric: Metric
    unit: str
    normalize: tuple[str, ...]
    truncate: int | None
    algorithm: str
    rho: float
    n_jobs: int
    progress: bool
    client: Any = None
    work_dir: Path | None = None

    def local(self) -> "Options":
        """For a result to keep: it outlives the client and the hold on the folder."""
        return replace(self, client=None, work_dir=None)

    @property
    def similarity(self) -> float | None:
        return self.threshold.value if self.threshold.by_similarity else None

    @property
    def eps(self) -> float | None:
        return None if self.threshold.by_similarity else self.threshold.value

    def encoder(self) -> Encoder:
        processor = self.metric.params.get("processor") if self.metric.is_compiled else None
        return self.metric.encoder(self.unit, self.normalize, self.truncate, processor)


def check_options(**given: Unpack[Keywords]) -> Options:
    for name in given.keys() - Keywords.__optional_keys__:
        accepted = ", ".join(Keywords.__annotations__)
        raise TypeError(f"{name!r} is not an option here; the shared options are {accepted}")
    eps, truncate, rho = given.get("eps"), given.get("truncate"), given.get("rho")
    metric = check_metric(
        given.get("metric", "levenshtein"), given.get("metric_params"), eps is None
    )
    options = Options(
        threshold=check_threshold(given.get("similarity"), eps, metric),
        metric=metric,
        unit=check_choice("unit", given.get("unit", "char"), UNITS),
        normalize=_check_normalize(given.get("normalize")),
        truncate=None if truncate is None else check_count("truncate", truncate),
        algorithm=check_choice("algorithm", given.get("algorithm", "auto"), ["auto", *ALGORITHMS]),
        rho=check_rho(DEFAULT_RHO if rho is None else rho),
        n_jobs=_check_jobs(given.get("n_jobs")),
        progress=bool(given.get("progress")),
        client=_check_client(given.get("client")),
        work_dir=_check_work_dir(given.get("work_dir"), metric),
    )
    # Each of these refuses options that don't go together.
    choose(options)
    options.encoder()
    if rho not in (None, DEFAULT_RHO) and options.algorithm not in ("approx", "stream"):
        raise ValueError(f"rho is for algorithm approx or stream; got {options.algorithm}")
    return options


def check_threshold(similarity: Any, eps: Any, metric: Metric) -> Threshold:
    if similarity is not None and eps is not None:
        raise ValueError(f"give similarity or eps, not both; got {similarity!r} and {eps!r}")
    if eps is None:
        if not metric.has_similarity:
            raise ValueError(f"{metric.name} has no similarity: give eps, the greatest distance")
        value = check_number("similarity", DEFAULT_SIMILARITY if similarity is None else similarity)
        if not 0 <= value <= 1:
            hint = f" (for {value:g}%, write {value / 100:g})" if 1 < value <= 100 else ""
            raise ValueError(f"similarity must be between 0 and 1; got {value:g}{hint}")
        return Threshold(value, True, metric.slack)
    value = check_number("eps", eps)
    if not 0 <= value < math.inf:
        raise ValueError(f"eps must be a finite distance of 0 or more; got {value:g}")
    if metric.is_whole and 0 < value < 1:
        raise ValueError(
            f"eps is a whole number of edits with {metric.name}; got {value:g} "
            f"(to allow that share of a text to differ, give similarity {1 - value:g})"
        )
    return Threshold(int(value) if value.is_integer() else value, False, metric.slack)


def check_min_samples(value: Any) -> int:
    return check_count("min_samples", value)


def check_rho(value: Any) -> float:
    rho = check_number("rho", value)
    if not 0 < rho <= 2:
        raise ValueError(f"rho must be above 0 and at most 2; got {rho:g}")
    return rho


def _check_normalize(value: Any) -> tuple[str, ...]:
    if isinstance(value, str):
        value = [name.strip() for name in value.split(",") if name.strip()]
    elif value is not None and not isinstance(value, Iterable):
        raise TypeError(f"normalize must be a list of names, or 'all'; got {value!r}")
    names = {check_choice("normalize", name, [*normalize.STEPS, "all"]) for name in value or ()}
    if "all" in names:
        names.update(normalize.ALL)
    return tuple(step for step in normalize.STEPS if step in names)


def _check_jobs(value: Any) -> int:
    if value is None or value == -1:
        if hasattr(os, "sched_getaffinity"):
            return len(os.sched_getaffinity(0))
        return os.cpu_count() or 1
    return check_count("n_jobs, unless it is -1 for every core,", value)


def _check_client(client: Any) -> Any:
    if client is not None and not hasattr(client, "get_executor"):
        raise TypeError(
            f"client must be a distributed.Client, from the extra textdbscan[dask]; got {client!r}"
        )
    return client


def _check_work_dir(path: Any, metric: Metric) -> Path | None:
    if path is None:
        return None
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"work_dir must be the path of a folder; got {path!r}")
    if not metric.is_compiled:
        raise ValueError(
            "a work folder can't hold objects or know a function again: use a named metric or a "
            "rapidfuzz scorer, or drop work_dir"
        )
    return Path(path)
