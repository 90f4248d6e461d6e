"""Checks of single options. Each gives its value in the one form that the rest expects."""

import math
import os
import re
from collections.abc import Iterable
from numbers import Integral
from pathlib import Path
from typing import Any

from textdbscan.core.threshold import Threshold
from textdbscan.corpus.conversations import role_named
from textdbscan.corpus.encoders import normalize
from textdbscan.errors import check_choice, check_count, check_number
from textdbscan.metrics.base import Metric


def check_threshold(similarity: Any, eps: Any, metric: Metric) -> Threshold:
    if eps is None:
        value = check_number(
            "similarity", metric.default_similarity if similarity is None else similarity
        )
        if not (least := metric.least_similarity) <= value <= 1:
            hint = f" (for {value:g}%, write {value / 100:g})" if 1 < value <= 100 else ""
            raise ValueError(f"similarity must be between {least} and 1; got {value:g}{hint}")
        return Threshold(value, True, metric.slack)
    value = check_number("eps", eps)
    if not 0 <= value < math.inf:
        raise ValueError(f"eps must be a finite distance of 0 or more; got {value:g}")
    if value > metric.greatest_distance:
        raise ValueError(
            f"eps must be at most {metric.greatest_distance}, where the distance of {metric.name} "
            f"ends; got {value:g} (for rows that are 90% alike, give similarity 0.9)"
        )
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


def check_normalize(value: Any) -> tuple[str, ...]:
    if isinstance(value, str):
        value = [name.strip() for name in value.split(",") if name.strip()]
    elif value is not None and not isinstance(value, Iterable):
        raise TypeError(f"normalize must be a list of names, or 'all'; got {value!r}")
    names = {check_choice("normalize", name, [*normalize.STEPS, "all"]) for name in value or ()}
    if "all" in names:
        names.update(normalize.ALL)
    if "marks" in names:
        names.discard("accents")
    return tuple(step for step in normalize.STEPS if step in names)


def one_or_more(given: Any) -> list[Any]:
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        return [] if given is None else [given]
    return list(given)


def check_roles(given: Any) -> tuple[str, ...]:
    names = one_or_more(given)
    if not all(isinstance(name, str) and name for name in names):
        raise TypeError(f"role must be a name such as user, or a list of them; got {given!r}")
    return tuple(sorted(set(map(role_named, names))))


def check_pattern(name: str, given: Any) -> str:
    """As a string, which a report can show and a work folder can know again."""
    if isinstance(given, re.Pattern) and isinstance(given.pattern, str):
        flags = "".join(flag for flag in "aisx" if given.flags & getattr(re, flag.upper()))
        given = f"(?{flags}){given.pattern}" if flags else given.pattern
    if not isinstance(given, str) or not given:
        raise TypeError(f"{name} must be a regular expression; got {given!r}")
    try:
        normalize.compiled(given)
    except (re.error, OverflowError, RecursionError) as error:
        raise ValueError(
            f"{name} is no regular expression: {error}, in {given!r}. To mean a sign itself, put a "
            "backslash before it."
        ) from None
    return given


def check_jobs(value: Any) -> int:
    """As in scikit-learn, -1 is every core and -2 all but one."""
    value = -1 if value is None else value
    if value == -1 or (isinstance(value, Integral) and int(value) < 0):
        has_affinity = hasattr(os, "sched_getaffinity")
        cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
        return max(cores + 1 + int(value), 1)
    return check_count("n_jobs, unless it is -1 for every core,", value)


def check_client(client: Any) -> Any:
    if client is not None and not hasattr(client, "get_executor"):
        raise TypeError(
            f"client must be a distributed.Client, from the extra textdbscan[dask]; got {client!r}"
        )
    return client


def check_work_dir(path: Any) -> Path | None:
    if path is None:
        return None
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"work_dir must be the path of a folder; got {path!r}")
    return Path(path)
