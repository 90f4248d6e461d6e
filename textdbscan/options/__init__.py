"""The options that all public functions share, declared and checked once."""

import os
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypedDict, Unpack

from textdbscan.core.threshold import Threshold
from textdbscan.corpus.comparison import Comparison
from textdbscan.corpus.encoders.embeddings import Embeddings
from textdbscan.corpus.encoders.models import check_embed, name_of
from textdbscan.corpus.items import Corpus
from textdbscan.corpus.passages import KINDS
from textdbscan.corpus.sides import Side
from textdbscan.corpus.tables import Batches
from textdbscan.errors import check_choice, check_count, check_flag
from textdbscan.metrics import METRICS, check_metric
from textdbscan.metrics.base import Metric
from textdbscan.options.combinations import check_together
from textdbscan.options.values import (
    check_client,
    check_jobs,
    check_normalize,
    check_pattern,
    check_rho,
    check_roles,
    check_threshold,
    check_work_dir,
    one_or_more,
)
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
        options = replace(self, by=side.key_names)
        if isinstance(side.table, Batches) and side.table.passages:
            kind, least = side.table.passages
            options = replace(options, passages=kind, min_length=least)
        return options.checked()

    def checked(self, **more: Any) -> "Options":
        """Refuses what doesn't go together. `more` are facts about the call that has them."""
        metric = self.metric
        facts = vars(self) | {
            "metric": metric.name,
            "other_metric": metric != METRICS[DEFAULT_METRIC]
            and metric.name + " with metric_params" * (metric.name == DEFAULT_METRIC),
            "compares_vectors": metric.compares == "vectors",
            "has_filter": metric.has_filter,
            "splits_words": metric.splits_words,
            "flaw": metric.flaw(self.threshold),
            "search": self._search,
            "embed": self.embeddings,
            "reads": self.reads,
            "reads_conversations": self.reads_conversations,
            "changes_text": self.unit != "char" or self.normalize or self.ignore or self.truncate,
            "sorts_words": "order" in self.normalize,
            "rho": self.rho != DEFAULT_RHO,
            "in_tasks": self.client is not None or self.work_dir is not None,
        }
        check_together(**facts, **more)
        return self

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
            "algorithm": self.chosen_algorithm.replace("products", "brute"),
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
        is_free = self.algorithm == "auto" and clustering and not (runner.folder or runner.workers)
        if is_free and self._search == "products" and net_is_quicker(corpus.space, runner):
            return "gonzalez"
        return unless_slower(self.chosen_algorithm, corpus, runner)

    @property
    def chosen_algorithm(self) -> str:
        return self._search if self.algorithm == "auto" else self.algorithm

    @property
    def _search(self) -> str:
        """The best for the metric, of those that find pairs."""
        if self.metric.has_filter:
            return "filter"
        return "products" if self.metric.compares == "vectors" else "brute"


def check_options(**given: Unpack[Keywords]) -> Options:
    for name in given.keys() - Keywords.__optional_keys__:
        accepted = ", ".join(Keywords.__annotations__)
        raise TypeError(f"{name!r} is not an option here; the shared options are {accepted}")
    embed, truncate, rho = given.get("embed"), given.get("truncate"), given.get("rho")
    metric, threshold = _check_measure(given)
    options = Options(
        threshold=threshold,
        metric=metric,
        embeddings=None if embed is None else Embeddings(check_embed(embed)),
        unit=check_choice("unit", given.get("unit", "char"), UNITS),
        normalize=check_normalize(given.get("normalize")),
        truncate=None if truncate is None else check_count("truncate", truncate),
        role=check_roles(given.get("role")),
        ignore=tuple(check_pattern("ignore", one) for one in one_or_more(given.get("ignore"))),
        same=None if (same := given.get("same")) is None else check_pattern("same", same),
        algorithm=check_choice("algorithm", given.get("algorithm", "auto"), ["auto", *ALGORITHMS]),
        rho=check_rho(DEFAULT_RHO if rho is None else rho),
        n_jobs=check_jobs(given.get("n_jobs")),
        progress=check_flag("progress", given.get("progress")),
        client=check_client(given.get("client")),
        work_dir=check_work_dir(given.get("work_dir")),
    )
    return options.checked()


def _check_measure(given: Keywords) -> tuple[Metric, Threshold]:
    name, embed = given.get("metric", DEFAULT_METRIC), given.get("embed")
    similarity, eps = given.get("similarity"), given.get("eps")
    if embed is not None and isinstance(name, str) and name == DEFAULT_METRIC:
        name = "cosine"
    metric = check_metric(name, given.get("metric_params"), eps is None)
    check_together(
        metric=metric.name,
        has_similarity=metric.has_similarity,
        compares_vectors=metric.compares == "vectors",
        embed=embed is not None,
        similarity=similarity is not None and repr(similarity),
        eps=eps is not None and repr(eps),
    )
    return metric, check_threshold(similarity, eps, metric)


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
    return options.checked(against=against)
