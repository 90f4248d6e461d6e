"""Runs the compiled loops on a job's threads."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeVar

from textdbscan.core.metric.neighbors import Balls, Finder, Visitor
from textdbscan.core.oracle import Oracle

if TYPE_CHECKING:
    from textdbscan.job import Job
    from textdbscan.space import Space

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")


@dataclass(frozen=True)
class Workers:
    space: "Space"
    job: "Job"

    @property
    def eps(self) -> float:
        return self.space.threshold.radius + self.space.threshold.slack

    def narrowed(self, radius: float) -> float:
        """A ball vouches for pairs that were never measured, so it leaves room for rounding."""
        return radius if self.space.metric.is_whole else radius * (1 - 1e-6)

    def run(self, work: Callable[[Oracle, Task], Outcome], tasks: Iterable[Task]) -> list[Outcome]:
        return self.job.with_oracles(self.space, work, tasks)

    def run_one(self, work: Callable[..., Outcome], *arguments: object) -> Outcome:
        return self.run(lambda oracle, _: work(oracle, *arguments), [None])[0]

    def visit(
        self, visitor: Visitor, queries: Balls, targets: Balls | None = None, first: int = 0
    ) -> None:
        """Shows the visitor the close pairs, as `Finder` has them, of the balls from `first` on."""
        balls, threads = range(first, len(queries)), self.job.threads
        self.job.watch.total += len(balls)
        self.run(
            lambda oracle, share: Finder(oracle, visitor, queries, targets).search(share),
            [balls[start::threads] for start in range(min(threads, len(balls)))],
        )
