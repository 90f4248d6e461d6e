"""The options that all public functions share, declared and checked once."""

import math
import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from numbers import Integral
from pathlib import Path
from typing import Any, TypedDict, Unpack

from textdbscan.core.threshold import Threshold
from textdbscan.corpus.comparison import Comparison
from textdbscan.corpus.conversations import role_named
from textdbscan.corpus.encoders import normalize
from textdbscan.corpus.encoders.embeddings import Embeddings
from textdbscan.corpus.encoders.models import check_embed, name_of
from textdbscan.corpus.items import Corpus
from textdbscan.corpus.passages import KINDS
from textdbscan.corpus.sides import Side
from textdbscan.corpus.tables import Batches
from textdbscan.errors import check_choice, check_count, check_flag, check_number
from textdbscan.metrics import METRICS, check_metric
from textdbscan.metrics.base import Metric
from textdbscan.runtime.runner import Runner
from textdbscan.runtime.work_folder import opened
from textdbscan.search.algorithms import ALGORITHMS
from textdbscan.search.hand_over import unless_slower
from textdbscan.search.products.choice import net_is_quicker

DEFAULT_METRIC = "levenshtein"
DEFAULT_RHO = 0.5
UNITS = ("char", "word")
Pattern = str | re.Pattern[str]
LATER_OPTIONS = ("role", "ignore", "same", "by", "passages", "inside", "window", "min_length")
BY_WORD = "--unit word compares words in place of characters, and is often far quicker."


class Keywords(TypedDict, total=False):
    """The options as a caller gives them. docs/python.md describes each."""

    similarity: float | None
    eps: float | None
    metric: str | Callable[..., Any]
    metric_params: Mapping[str, Any] | None
    embed: str | os.PathLike[str] | Callable[[list[str]], Any] | None
    unit: str
    normalize: str | Iterable[str] | None
    truncate: int | None
    role: str | Iterable[str] | None
    ignore: Pattern | Iterable[Pattern] | None
    same: Pattern | None
    algorithm: str
    rho: float | None
    n_jobs: int | None
    progress: bool
    client: Any
    work_dir: str | os.PathLike[str] | None


@dataclass(frozen=True)
class Options(Comparison):
    """The options once they are checked."""

    algorithm: str
    rho: float
    n_jobs: int
    progress: bool
    client: Any = None
    work_dir: Path | None = None

    def local(self) -> "Options":
        """For a result to keep: it outlives the client and the hold on the folder."""
        embeddings = self.embeddings and Embeddings(self.embeddings.embed)
        return replace(self, client=None, work_dir=None, embeddings=embeddings)

    def keyed(self, side: Side) -> "Options":
        if side.key_names and self.algorithm == "stream":
            raise ValueError("a stream holds no keys, so it can't go with by: use algorithm approx")
        if isinstance(side.table, Batches) and side.table.passages:
            kind, least = side.table.passages
            return replace(self, by=side.key_names, passages=kind, min_length=least)
        return replace(self, by=side.key_names)

    @property
    def threads(self) -> int:
        """0 for a Python function, which stays on the caller's thread."""
        return self.n_jobs if self.metric.is_compiled else 0

    def runner(self, **purpose: Any) -> Runner:
        """`purpose` is what else a work folder must know the run by."""
        settings = {
            **purpose,
            "similarity": self.similarity,
            "eps": self.eps,
            "metric": self.metric.name,
            "metric_params": dict(self.metric.params),
            "unit": self.unit,
            "normalize": self.normalize,
            "truncate": self.truncate,
            # The products have the tasks and results of brute, as which older folders know them.
            "algorithm": self.chosen_algorithm().replace("products", "brute"),
            # Only if given, so that a folder from before these options knows its run.
            **{name: value for name in LATER_OPTIONS if (value := getattr(self, name))},
        }
        if self.embeddings and self.work_dir:
            settings["embed"] = name_of(self.embeddings.embed, exactly=True)
        folder = opened(self.work_dir, settings) if self.work_dir else None
        by_character = self.unit == "char" and self.metric.has_filter
        advice = BY_WORD if by_character else ""
        return Runner(self.threads, self.progress, self.client, folder, advice)

    def algorithm_for(self, corpus: Corpus, runner: Runner, clustering: bool = True) -> str:
        """The chosen algorithm, unless a sample of the rows shows that another is quicker."""
        name, in_one_piece = (
            self.chosen_algorithm(clustering),
            not (runner.folder or runner.workers),
        )
        may_take_net = (
            self.algorithm == "auto" and name == "products" and clustering and in_one_piece
        )
        if may_take_net and net_is_quicker(corpus.space, runner):
            return "gonzalez"
        return unless_slower(name, corpus, runner)

    def chosen_algorithm(self, clustering: bool = True) -> str:
        """The algorithm to run. Without `clustering`, it must be one that finds pairs."""
        name, metric = self.algorithm, self.metric
        has_vectors = metric.compares == "vectors"
        search = "filter" if metric.has_filter else "products" if has_vectors else "brute"
        in_tasks = self.client is not None or self.work_dir is not None
        if name == "auto":
            return search
        if name == "products" and not has_vectors:
            raise ValueError(
                f"products needs the metric cosine or euclidean, not {metric.name}: "
                "use algorithm auto"
            )
        if name in ("filter", "sketch") and not metric.has_filter:
            raise ValueError(
                f"the {name} needs jaccard or an edit metric with no free edit, not {metric.name}: "
                "use algorithm auto or brute"
            )
        if ALGORITHMS[name].paper:
            remedy = f"use algorithm {search}"
            if flaw := metric.flaw(self.threshold):
                raise ValueError(f"{name} needs a true metric, and {flaw}: {remedy}")
            if not clustering:
                raise ValueError(f"{name} only clusters, and this needs pairs: {remedy}")
            if in_tasks:
                raise ValueError(
                    f"{name} runs in one piece, with no cluster or work folder: {remedy}"
                )
        return name


def check_options(**given: Unpack[Keywords]) -> Options:
    for name in given.keys() - Keywords.__optional_keys__:
        accepted = ", ".join(Keywords.__annotations__)
        raise TypeError(f"{name!r} is not an option here; the shared options are {accepted}")
    eps, truncate, rho = given.get("eps"), given.get("truncate"), given.get("rho")
    metric, embeddings = _check_measure(given)
    options = Options(
        threshold=check_threshold(given.get("similarity"), eps, metric),
        metric=metric,
        embeddings=embeddings,
        unit=check_choice("unit", given.get("unit", "char"), UNITS),
        normalize=_check_normalize(given.get("normalize")),
        truncate=None if truncate is None else check_count("truncate", truncate),
        role=check_roles(given.get("role")),
        ignore=tuple(_check_pattern("ignore", one) for one in _one_or_more(given.get("ignore"))),
        same=None if (same := given.get("same")) is None else _check_pattern("same", same),
        algorithm=check_choice("algorithm", given.get("algorithm", "auto"), ["auto", *ALGORITHMS]),
        rho=check_rho(DEFAULT_RHO if rho is None else rho),
        n_jobs=_check_jobs(given.get("n_jobs")),
        progress=check_flag("progress", given.get("progress")),
        client=_check_client(given.get("client")),
        work_dir=_check_work_dir(given.get("work_dir"), metric),
    )
    # Each of these refuses options that don't go together.
    options.chosen_algorithm()
    options.encoder()
    if options.role and not options.reads_conversations:
        raise ValueError(
            f"role is for conversations, and {metric.name} gets rows as they came: drop it"
        )
    if rho not in (None, DEFAULT_RHO) and options.algorithm not in ("approx", "stream"):
        raise ValueError(f"rho is for algorithm approx or stream; got {options.algorithm}")
    return options


def _check_measure(given: Keywords) -> tuple[Metric, Embeddings | None]:
    name, embed = given.get("metric", DEFAULT_METRIC), given.get("embed")
    if embed is not None and isinstance(name, str) and name == DEFAULT_METRIC:
        name = "cosine"
    metric = check_metric(name, given.get("metric_params"), given.get("eps") is None)
    if embed is None:
        return metric, None
    if metric.compares != "vectors":
        raise ValueError(
            f"embed makes vectors, which {metric.name} doesn't compare: drop the metric, or give "
            "cosine or euclidean"
        )
    return metric, Embeddings(check_embed(embed))


def check_parts(
    options: Options, against: bool, inside: Any, window: Any, min_length: Any, passages: Any = None
) -> Options:
    """The options, with those for parts of rows: items inside them, and their passages."""
    options = replace(
        options,
        inside=check_flag("inside", inside),
        window=None if window is None else check_count("window", window),
        min_length=None if min_length is None else check_count("min_length", min_length),
        passages=None if passages is None else check_choice("passages", passages, KINDS),
    )
    if options.window and not inside:
        raise ValueError("window is for items inside documents: give inside too, or drop it")
    if options.min_length and not (inside or passages):
        raise ValueError("min_length is for items or passages: give inside or passages, or drop it")
    if passages and options.reads == "vectors":
        raise ValueError(
            f"passages are texts, and {options.metric.name} compares vectors: give embed"
        )
    if passages and options.role:
        raise ValueError("passages are cut out of plain strings, which have no role: drop one")
    if passages and options.algorithm == "stream":
        raise ValueError("a stream holds no passages: use algorithm approx")
    if inside:
        _check_inside(options, against)
    return options


def _check_inside(options: Options, against: bool) -> None:
    metric = options.metric
    refusals = {
        "inside looks for the rows of a reference: give against too": not against,
        "inside counts edits, and can't go with embed: drop one": options.embed,
        f"inside counts plain Levenshtein edits, not {metric.name}"
        f"{' with metric_params' * bool(metric.params)}: drop the metric, or drop inside": (
            metric != METRICS["levenshtein"]
        ),
        "inside searches rows of any length, and truncate would hide their ends: drop it, and to "
        "look for parts of long items, give window": options.truncate,
        "same compares whole rows, and inside only their parts: drop it": options.same,
        "normalize order would scatter an item's words over its document: drop it": (
            "order" in options.normalize
        ),
        f"inside has an exact search of its own, and no {options.algorithm}: use algorithm auto": (
            options.algorithm not in ("auto", "filter", "brute")
        ),
    }
    for refusal in (text for text, applies in refusals.items() if applies):
        raise ValueError(refusal)


def check_threshold(similarity: Any, eps: Any, metric: Metric) -> Threshold:
    if similarity is not None and eps is not None:
        raise ValueError(f"give similarity or eps, not both; got {similarity!r} and {eps!r}")
    if eps is None:
        if not metric.has_similarity:
            raise ValueError(f"{metric.name} has no similarity: give eps, the greatest distance")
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


def _check_normalize(value: Any) -> tuple[str, ...]:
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


def _one_or_more(given: Any) -> list[Any]:
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        return [] if given is None else [given]
    return list(given)


def check_roles(given: Any) -> tuple[str, ...]:
    names = _one_or_more(given)
    if not all(isinstance(name, str) and name for name in names):
        raise TypeError(f"role must be a name such as user, or a list of them; got {given!r}")
    return tuple(sorted(set(map(role_named, names))))


def _check_pattern(name: str, given: Any) -> str:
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


def _check_jobs(value: Any) -> int:
    """As in scikit-learn, -1 is every core and -2 all but one."""
    value = -1 if value is None else value
    if value == -1 or (isinstance(value, Integral) and int(value) < 0):
        has_affinity = hasattr(os, "sched_getaffinity")
        cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
        return max(cores + 1 + int(value), 1)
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
