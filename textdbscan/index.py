"""The paper's net, built once and clustered at many settings."""

import math
from collections.abc import Iterable
from typing import Any, Unpack

from textdbscan.corpus.intake import Cells
from textdbscan.corpus.items import Corpus
from textdbscan.corpus.tables import as_list, as_weights, for_each_row
from textdbscan.errors import check_number
from textdbscan.options import Keywords, Options, check_options
from textdbscan.options.values import check_min_samples
from textdbscan.paper.approx import approximate_dbscan
from textdbscan.paper.exact import exact_dbscan
from textdbscan.paper.net import radius_guided_gonzalez
from textdbscan.paper.space import MetricSpace
from textdbscan.results import Clustering, Stats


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
        rows = Cells(options)(as_list(objects, "objects", options.reads == "vectors"))
        with options.runner() as runner:
            self._corpus = corpus = Corpus.build(runner, [rows], options)
            corpus.space.check_function(runner)
            space = MetricSpace(corpus.space, runner)
            self._net = radius_guided_gonzalez(space, corpus.items, self.radius)
        self.centers = corpus.first_row[self._net.is_center]
        self.stats = Stats.of(corpus, options, "gonzalez", runner)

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
        radius = self._check_radius(options, None if rho is None else options.rho)
        corpus = self._corpus.under(options.threshold)
        weights = corpus.totals(for_each_row(as_weights(sample_weight), corpus.rows))
        with options.runner() as runner:
            space = MetricSpace(corpus.space, runner)
            if rho is None:
                groups, core = exact_dbscan(space, self._net, weights, min_samples)
            else:
                groups, core = approximate_dbscan(space, self._net, weights, min_samples, radius)
        stats = Stats.of(corpus, options, algorithm, runner)
        return Clustering.of(groups, core, stats, min_samples, corpus, options, weights)

    def _options(self, setting: Keywords) -> Options:
        return check_options(**(self._keywords | setting))

    def _check_radius(self, options: Options, rho: float | None) -> float:
        """Returns the radius that the setting calls for, which the net's must not exceed."""
        eps, wanted = options.threshold.radius, options.net_radius(rho)
        if self.radius <= wanted or math.isclose(self.radius, wanted, rel_tol=1e-14):
            return max(wanted, self.radius)
        share, bound = (1 / 2, "eps / 2") if rho is None else (rho / 2, "rho * eps / 2")
        remedy = f"which must be at most {bound}: give an eps of {self.radius / share:g} or more"
        if options.metric.name == "cosine":
            remedy = "which is a chord between vectors of length 1: give a greater eps"
        raise ValueError(
            f"eps {eps:g} is too small for an index of radius {self.radius:g}, {remedy}, or build "
            f"an index of radius {wanted:g}"
        )

    def __repr__(self) -> str:
        rows, centers = self._corpus.rows, len(self.centers)
        return f"<MetricIndex of {rows:,} rows: {centers:,} centres at radius {self.radius:g}>"
