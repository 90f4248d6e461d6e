"""The paper's net, built once and clustered at many settings."""

import math
from collections.abc import Iterable
from typing import Any, Unpack

from textdbscan.checks import check_number
from textdbscan.core.metric.approx import approximate_dbscan
from textdbscan.core.metric.exact import exact_dbscan
from textdbscan.core.metric.net import radius_guided_gonzalez
from textdbscan.core.metric.workers import Workers
from textdbscan.corpus import Corpus
from textdbscan.job import Job
from textdbscan.options import Keywords, Options, check_min_samples, check_options
from textdbscan.results import Clustering, Stats
from textdbscan.rows import as_list, as_weights, for_each_row


class MetricIndex:
    """Covers objects with balls of `radius`, which is most of the work of clustering them.

    The metric must be a true one. `centers` has the rows at the balls' centres, and `stats` what
    it took to find them.

    >>> index = MetricIndex([1, 2, 3, 7, 9], metric=lambda a, b: abs(a - b), radius=0.5)
    >>> index.cluster(eps=1).labels, index.cluster(eps=2).labels
    (array([ 0,  0,  0, -1, -1]), array([0, 0, 0, 1, 1]))
    """

    def __init__(
        self, objects: Iterable[Any], *, radius: float, **keywords: Unpack[Keywords]
    ) -> None:
        for name in keywords.keys() & {"eps", "similarity", "rho", "algorithm"}:
            raise TypeError(
                f"an index takes no {name}: give it a radius, and give its cluster() "
                "eps or similarity, and rho for an approximate result"
            )
        self.radius = check_number("radius", radius)
        if not 0 <= self.radius < math.inf:
            raise ValueError(f"radius must be a finite distance of 0 or more; got {radius:g}")
        self._keywords = keywords
        options = self._options({"algorithm": "gonzalez", "eps": 0})
        with Job(options) as job:
            self._corpus = corpus = Corpus.build([as_list(objects, "objects")], options)
            workers = Workers(corpus.space, job)
            self._net = radius_guided_gonzalez(workers, corpus.items, self.radius)
        self.centers = corpus.first_row[self._net.is_center]
        self.stats = Stats.of(corpus, "gonzalez", job)

    def cluster(
        self,
        *,
        eps: float | None = None,
        similarity: float | None = None,
        min_samples: int = 2,
        rho: float | None = None,
        sample_weight: Iterable[int] | None = None,
    ) -> Clustering:
        """Exact, if radius <= eps / 2. With `rho`, approximate, if radius <= rho * eps / 2."""
        algorithm = "gonzalez" if rho is None else "approx"
        options = self._options(
            {"algorithm": algorithm, "eps": eps, "similarity": similarity, "rho": rho}
        )
        min_samples = check_min_samples(min_samples)
        radius = self._check_radius(options.threshold.radius, None if rho is None else options.rho)
        corpus = self._corpus.under(options)
        weights = corpus.totals(for_each_row(as_weights(sample_weight), corpus.rows))
        with Job(options) as job:
            workers = Workers(corpus.space, job)
            if rho is None:
                groups, core = exact_dbscan(workers, self._net, weights, min_samples)
            else:
                groups, core = approximate_dbscan(workers, self._net, weights, min_samples, radius)
        stats = Stats.of(corpus, algorithm, job)
        return Clustering.of(groups, core, stats, min_samples, corpus, weights)

    def _options(self, setting: Keywords) -> Options:
        return check_options(**(self._keywords | setting))

    def _check_radius(self, eps: float, rho: float | None) -> float:
        """Returns the radius that the setting calls for, which the net's must not exceed."""
        share, bound = (1 / 2, "eps / 2") if rho is None else (rho / 2, "rho * eps / 2")
        if self.radius > share * eps and not math.isclose(self.radius, share * eps, rel_tol=1e-14):
            raise ValueError(
                f"eps {eps:g} is too small for an index of radius {self.radius:g}, which must be "
                f"at most {bound}: give an eps of {self.radius / share:g} or more, or build an "
                f"index of radius {share * eps:g}"
            )
        return max(share * eps, self.radius)

    def __repr__(self) -> str:
        rows, centers = self._corpus.rows, len(self.centers)
        return f"<MetricIndex of {rows:,} rows: {centers:,} centres at radius {self.radius:g}>"
