"""A bar with the time left, on standard error."""

from collections.abc import Iterable

from rich.console import Console, RenderableType
from rich.progress import BarColumn, Progress, TaskID, TaskProgressColumn, TimeRemainingColumn

from textdbscan.core.watch import Watch


class ProgressBar(Progress):
    """Reads the watch whenever it is drawn, so the work never waits for the terminal."""

    def __init__(self, watch: Watch) -> None:
        self._watch, self._stages = watch, dict[str, TaskID]()
        console = Console(stderr=True)
        super().__init__(
            "{task.description}",
            BarColumn(),
            TaskProgressColumn(),
            TimeRemainingColumn(),
            "left",
            console=console,
            transient=console.is_terminal,  # a log gets the finished bar, once
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self.add_task("Comparing", total=None)

    def count(self, stage: str, done: int, total: int) -> None:
        if stage not in self._stages:
            self._stages[stage] = self.add_task(stage, total=0)
        (task,) = (task for task in self.tasks if task.id == self._stages[stage])
        self.update(task.id, advance=done, total=(task.total or 0) + total)

    def get_renderables(self) -> Iterable[RenderableType]:
        for task in self.task_ids[:1]:
            done, total = self._watch.done, self._watch.total
            # Rows that are streamed are counted, since their number is not known.
            count = f" {done:,} rows" if done > total else ""
            self.update(
                task,
                completed=done,
                total=None if count else total or None,
                description=f"Comparing{count}",
                visible=bool(done or total or not self._stages),
            )
        return super().get_renderables()
