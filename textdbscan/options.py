"""The options that all public functions share, declared and checked once."""

import math
import os
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, TypedDict, Unpack

from textdbscan import normalize
from textdbscan.core.threshold import Threshold
from textdbscan.metrics import METRICS, Metric

DEFAULT_SIMILARITY = 0.8
UNITS = ("char", "word")
ALGORITHMS = ("auto", "filter", "brute")


class Keywords(TypedDict, total=False):
    """The options as a caller gives them. docs/python.md describes each."""

    similarity: float | None
    eps: float | None
    metric: str
    unit: str
    normalize: str | Iterable[str] | None
    truncate: int | None
    algorithm: str
    n_jobs: int | None
    progress: bool


@dataclass(frozen=True)
class Options:
    """The options once they are checked."""

    threshold: Threshold
    metric: Metric
    unit: str
    normalize: tuple[str, ...]
    truncate: int | None
    algorithm: str
    n_jobs: int
    progress: bool

    @property
    def similarity(self) -> float | None:
        return self.threshold.value if self.threshold.by_similarity else None

    @property
    def eps(self) -> float | None:
        return None if self.threshold.by_similarity else self.threshold.value


def check_options(**given: Unpack[Keywords]) -> Options:
    for name in given.keys() - Keywords.__optional_keys__:
        accepted = ", ".join(Keywords.__annotations__)
        raise TypeError(f"{name!r} is not an option here; the shared options are {accepted}")
    metric = METRICS[check_choice("metric", given.get("metric", "levenshtein"), METRICS)]
    truncate = given.get("truncate")
    return Options(
        threshold=check_threshold(given.get("similarity"), given.get("eps"), metric),
        metric=metric,
        unit=check_choice("unit", given.get("unit", "char"), UNITS),
        normalize=_check_normalize(given.get("normalize")),
        truncate=None if truncate is None else check_count("truncate", truncate),
        algorithm=check_choice("algorithm", given.get("algorithm", "auto"), ALGORITHMS),
        n_jobs=_check_jobs(given.get("n_jobs")),
        progress=bool(given.get("progress")),
    )


def check_threshold(similarity: Any, eps: Any, metric: Metric) -> Threshold:
    if similarity is not None and eps is not None:
        raise ValueError(f"give similarity or eps, not both; got {similarity!r} and {eps!r}")
    if eps is None:
        value = check_number("similarity", DEFAULT_SIMILARITY if similarity is None else similarity)
        if not 0 <= value <= 1:
            hint = f" (for {value:g}%, write {value / 100:g})" if 1 < value <= 100 else ""
            raise ValueError(f"similarity must be between 0 and 1; got {value:g}{hint}")
        return Threshold(value, by_similarity=True)
    value = check_number("eps", eps)
    if not 0 <= value < math.inf:
        raise ValueError(f"eps must be a finite distance of 0 or more; got {value:g}")
    if 0 < value < 1:
        raise ValueError(
            f"eps is a whole number of edits with {metric.name}; got {value:g} "
            f"(to allow that share of a text to differ, give similarity {1 - value:g})"
        )
    return Threshold(int(value) if value.is_integer() else value, by_similarity=False)


def check_min_samples(value: Any) -> int:
    return check_count("min_samples", value)


def check_number(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number; got {value!r}")
    # By way of its digits, so that NumPy's 32-bit 0.8 stays 0.8.
    return float(str(value)) if hasattr(value, "dtype") else float(value)


def check_count(name: str, value: Any) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be a whole number of 1 or more; got {value!r}")
    if not 1 <= int(value) < 1 << 62:
        raise ValueError(f"{name} must be a whole number of 1 or more, below 2**62; got {value}")
    return int(value)


def check_choice(name: str, value: Any, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} must be one of {', '.join(choices)}; got {value!r}")
    return value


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
