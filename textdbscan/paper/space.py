"""The paper's metric space: items whose distances are computed on a runner's threads."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from textdbscan.core.oracle import Oracle
from textdbscan.metrics.space import Space
from textdbscan.paper.neighbors import Balls, Finder, Visitor
from textdbscan.runtime.runner import Runner

T = TypeVar("T")
R = TypeVar("R")


class MetricSpace:
    def __init__(self, space: Space, runner: Runner) -> None:
        self._space, self._runner = space, runner
        self.sizes, self.threads, self.watch = space.sizes, runner.threads, runner.watch
        self.eps = space.reach

    def narrowed(self, radius: float) -> float:
        """A ball vouches for pairs that were never measured, so it leaves room for rounding."""
        return radius if self._space.metric.is_whole else radius * (1 - 1e-6)

    def run(self, work: Callable[[Oracle, T], R], tasks: Iterable[T]) -> list[R]:
        return self._space.run(self._runner, work, tasks)

    def run_one(self, work: Callable[..., R], *arguments: object) -> R:
        return self.run(lambda oracle, _: work(oracle, *arguments), [None])[0]

    def visit(
        self, visitor: Visitor, queries: Balls, targets: Balls | None = None, first: int = 0
    ) -> None:
        """Shows the visitor the close pairs, as `Finder` has them, of the balls from `first` on."""
        balls = range(first, len(queries))
        self.watch.total += len(balls)
        self.run(
            lambda oracle, share: Finder(oracle, visitor, queries, targets).search(share),
            [balls[start :: self.threads] for start in range(min(self.threads, len(balls)))],
        )
