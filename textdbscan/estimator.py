"""`cluster` in the shape of a scikit-learn estimator."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy, deepcopy
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np

from textdbscan.clustering import cluster
from textdbscan.core.arrays import Longs
from textdbscan.corpus.intake import Cells
from textdbscan.corpus.items import Corpus
from textdbscan.corpus.tables import Columns, as_columns, as_list, column_names, is_blank, is_table
from textdbscan.metrics import METRICS, VECTOR_METRICS
from textdbscan.options import DEFAULT_RHO, Keywords, Options, check_options
from textdbscan.search.dispatch import Search
from textdbscan.search.keepers import nearest_in_reference

PICKLE_VERSION = 1


@dataclass(kw_only=True, eq=False, repr=False)
class TextDBSCAN:
    """Works with `clone` and `Pipeline`. The parameters are those of `cluster`.

    It doesn't inherit from scikit-learn's classes, which take seconds to import.
    """

    similarity: float | None = None
    eps: float | None = None
    min_samples: int = 2
    metric: str | Callable[..., Any] = "levenshtein"
    metric_params: Mapping[str, Any] | None = None
    embed: str | os.PathLike[str] | Callable[[list[str]], Any] | None = None
    unit: str = "char"
    normalize: str | Iterable[str] | None = None
    truncate: int | None = None
    role: str | Iterable[str] | None = None
    ignore: str | Iterable[str] | None = None
    same: str | None = None
    algorithm: str = "auto"
    rho: float = DEFAULT_RHO
    n_jobs: int | None = -1
    progress: bool = False
    client: Any = None
    work_dir: str | os.PathLike[str] | None = None

    def fit(self, X: Any, y: object = None, sample_weight: Any = None) -> Self:
        """Sets `labels_`, `core_sample_indices_` and `components_`, the core rows."""
        params = self.get_params()
        reads = check_options(**{k: v for k, v in params.items() if k != "min_samples"}).reads
        table = {str(number): cells for number, cells in enumerate(_columns(X, reads))}
        result = cluster(table, column=list(table), sample_weight=sample_weight, **params)
        self.labels_ = result.labels
        self.core_sample_indices_ = np.flatnonzero(result.core)
        held = result.corpus.columns
        cores = [[_own(cells[row]) for row in self.core_sample_indices_.tolist()] for cells in held]
        self.components_ = cores[0] if len(cores) == 1 else list(zip(*cores, strict=True))
        self._has_tokens = [_has_tokens(cells) for cells in held]
        self._fitted = _plain(result.options, self.metric)
        for name in ("n_features_in_", "feature_names_in_"):
            vars(self).pop(name, None)
        if is_table(X):
            self.n_features_in_ = len(names := column_names(X, "X"))
            if all(isinstance(name, str) for name in names):
                self.feature_names_in_ = np.array(names, object)
        elif getattr(X, "ndim", 0) == 2:
            self.n_features_in_ = X.shape[1]
        return self

    def fit_predict(self, X: Iterable[Any], y: object = None, sample_weight: Any = None) -> Longs:
        return self.fit(X, y, sample_weight).labels_

    def predict(self, X: Iterable[Any]) -> Longs:
        """The label of each row's closest matching core row, or -1."""
        if not self.__sklearn_is_fitted__():
            raise _not_fitted()("this TextDBSCAN is not fitted yet: call fit first")
        options = check_options(**self._fitted)
        columns, width = _columns(X, options.reads), len(self._has_tokens)
        self._check_features(X, len(columns))
        rows = len(columns[0])
        cores = [
            [core[i] if width > 1 else core for core in self.components_] for i in range(width)
        ]
        columns = [
            (cells if has_tokens else Cells(options)(cells)) + theirs
            for cells, has_tokens, theirs in zip(columns, self._has_tokens, cores, strict=True)
        ]
        with options.runner() as runner:
            corpus = Corpus.build(runner, columns, options, rows)
            search = Search(corpus.space, options.chosen_algorithm, runner)
            nearest, _ = nearest_in_reference(corpus, search)
        labels = np.full(rows, -1, np.int64)
        near = nearest >= 0
        labels[near] = self.labels_[self.core_sample_indices_[nearest[near] - rows]]
        return labels

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def set_params(self, **params: Any) -> Self:
        known = self.get_params()
        for name in params.keys() - known:
            raise ValueError(f"{name!r} is no parameter of TextDBSCAN; it has {', '.join(known)}")
        vars(self).update(params)
        return self

    def set_fit_request(self, *, sample_weight: bool | str | None) -> Self:
        """Under scikit-learn's metadata routing, whether `fit` is handed weights, or their name."""
        self._weight_request = sample_weight
        return self

    def get_metadata_routing(self) -> Any:
        from sklearn.utils.metadata_routing import MetadataRequest

        request = MetadataRequest(owner=self)
        request.fit.add_request(param="sample_weight", alias=vars(self).get("_weight_request"))
        return request

    @property
    def _takes_vectors(self) -> bool:
        return self.metric in VECTOR_METRICS and self.embed is None

    def _check_features(self, X: Any, width: int) -> None:
        known = vars(self).get("feature_names_in_")
        if is_table(X) and known is not None and column_names(X, "X") != list(known):
            raise ValueError(f"X has the columns {column_names(X)}, but fit had {list(known)}")
        given, expected = width, len(self._has_tokens)
        if self._takes_vectors and getattr(X, "ndim", 0) == 2:
            given, expected = X.shape[1], vars(self).get("n_features_in_", X.shape[1])
        if given != expected:
            raise ValueError(
                f"X has {given} features, but TextDBSCAN is expecting {expected} features as input"
            )

    def __sklearn_clone__(self) -> Self:
        params = {
            k: v if k in ("client", "embed") else deepcopy(v) for k, v in self.get_params().items()
        }
        twin = type(self)(**params)
        vars(twin).update({k: v for k, v in vars(self).items() if k == "_weight_request"})
        return twin

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "labels_")

    def __getstate__(self) -> dict[str, Any]:
        # A client is a live connection, which `predict` doesn't need.
        return vars(self) | {"client": None, "_version": PICKLE_VERSION}

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = dict(state)
        if (version := state.pop("_version", 0)) > PICKLE_VERSION:
            raise ValueError(
                f"this pickle of a TextDBSCAN has version {version}, and this textdbscan reads "
                f"up to version {PICKLE_VERSION}: install a newer one, or fit again"
            )
        # A pickle without a version holds `Options`, and in them a `Threshold` and a `Metric`. So
        # those classes must stay importable under the names that they have.
        if options := state.pop("_options", None):
            held = vars(options.metric)
            metric = held.get("function") or (
                held["name"] if held["name"] in METRICS else held["scorer"]
            )
            state["_fitted"] = _plain(options, metric)
            if (options.eps or 0) > options.metric.greatest_distance:  # which means the same
                state["_fitted"]["eps"] = options.metric.greatest_distance
        if "components_" in state:
            state.setdefault("_has_tokens", [_has_tokens(state["components_"])])
        vars(self).update(state)

    def __repr__(self) -> str:
        changed = [f.name for f in fields(self) if repr(getattr(self, f.name)) != repr(f.default)]
        return f"TextDBSCAN({', '.join(f'{name}={getattr(self, name)!r}' for name in changed)})"

    def __sklearn_tags__(self) -> Any:
        from sklearn.utils import InputTags, Tags, TargetTags

        inputs = InputTags(string=True, allow_nan=not self._takes_vectors)
        return Tags("clusterer", TargetTags(required=False), input_tags=inputs)


def _columns(X: Any, reads: str) -> Columns:
    """A table's columns are compared one by one if they hold texts, and else make one row."""
    if hasattr(type(X), "toarray"):
        raise TypeError("X is a sparse matrix, which is not supported: give X.toarray()")
    if not is_table(X):
        return [as_list(X, "X", reads == "vectors")]
    columns = as_columns(X, column_names(X, "X"), "X")
    has_texts = any(isinstance(cell, str | list) for cells in columns for cell in cells)
    if len(columns) == 1 or (reads == "texts" and has_texts):
        return columns
    return [list(zip(*columns, strict=True))]


def _own(row: Any) -> Any:
    """The caller may go on to change an array or a list. Other objects may be known by identity."""
    return copy(row) if isinstance(row, np.ndarray | list) else row


def _has_tokens(rows: Sequence[Any]) -> bool:
    first = next((row for row in map(rows.__getitem__, range(len(rows))) if not is_blank(row)), "")
    return not isinstance(first, str)


def _not_fitted() -> type[Exception]:
    try:
        from sklearn.exceptions import NotFittedError
    except ImportError:
        return ValueError
    return NotFittedError  # type: ignore[no-any-return]


def _plain(options: Options, metric: str | Callable[..., Any]) -> Keywords:
    """The options that `predict` takes from the time of `fit`, as a caller would give them."""
    return {
        "similarity": options.similarity,
        "eps": options.eps,
        "metric": metric,
        "metric_params": dict(options.metric.params),
        "embed": options.embeddings.embed if options.embeddings else None,
        "unit": options.unit,
        "normalize": options.normalize,
        "truncate": options.truncate,
        "role": options.role,
        "ignore": options.ignore,
        "same": options.same,
        "n_jobs": options.n_jobs,
        "progress": options.progress,
    }
