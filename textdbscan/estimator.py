"""`cluster` in the shape of a scikit-learn estimator."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from textdbscan.algorithms import choose
from textdbscan.clustering import cluster
from textdbscan.core.arrays import Longs
from textdbscan.corpus import Corpus
from textdbscan.dedup import nearest_in_reference
from textdbscan.job import Job
from textdbscan.options import DEFAULT_RHO
from textdbscan.rows import as_list
from textdbscan.search import Search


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
    unit: str = "char"
    normalize: str | Iterable[str] | None = None
    truncate: int | None = None
    algorithm: str = "auto"
    rho: float = DEFAULT_RHO
    n_jobs: int | None = -1
    progress: bool = False
    client: Any = None
    work_dir: str | os.PathLike[str] | None = None

    def fit(self, X: Iterable[Any], y: object = None, sample_weight: Any = None) -> Self:
        """Sets `labels_`, `core_sample_indices_` and `components_`, the core rows."""
        result = cluster(X, sample_weight=sample_weight, **self.get_params())
        self.labels_ = result.labels
        self.core_sample_indices_ = np.flatnonzero(result.core)
        rows = result.corpus.columns[0]
        self.components_ = [rows[row] for row in self.core_sample_indices_.tolist()]
        self._options = result.options
        return self

    def fit_predict(self, X: Iterable[Any], y: object = None, sample_weight: Any = None) -> Longs:
        return self.fit(X, y, sample_weight).labels_

    def predict(self, X: Iterable[Any]) -> Longs:
        """The label of each row's closest matching core row, or -1."""
        if not hasattr(self, "labels_"):
            raise ValueError("this TextDBSCAN is not fitted yet: call fit first")
        rows, options = as_list(X, "X"), replace(self._options, algorithm="auto")
        corpus = Corpus.build([rows], options, reference=[self.components_])
        with Job(options) as job:
            search = Search(corpus.space, choose(options, clustering=False), job)
            nearest = nearest_in_reference(corpus, search)
        labels = np.full(len(rows), -1, np.int64)
        near = nearest >= 0
        labels[near] = self.labels_[self.core_sample_indices_[nearest[near] - len(rows)]]
        return labels

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def set_params(self, **params: Any) -> Self:
        known = self.get_params()
        for name in params.keys() - known:
            raise ValueError(f"{name!r} is no parameter of TextDBSCAN; it has {', '.join(known)}")
        vars(self).update(params)
        return self

    def __repr__(self) -> str:
        changed = [
            field.name for field in fields(self) if getattr(self, field.name) != field.default
        ]
        return f"TextDBSCAN({', '.join(f'{name}={getattr(self, name)!r}' for name in changed)})"

    def __sklearn_tags__(self) -> Any:
        from sklearn.utils import InputTags, Tags, TargetTags

        inputs = InputTags(one_d_array=True, two_d_array=False, string=True, allow_nan=True)
        return Tags("clusterer", TargetTags(required=False), input_tags=inputs)
