"""A bar with the time left, on standard error."""

from collections.abc import Iterable

from rich.console import Console, RenderableType
from rich.progress import BarColumn, Progress, TaskProgressColumn, TimeRemainingColumn

from textdbscan.core.watch import Watch


class Bar(Progress):
    """Reads the watch whenever it is drawn, so the work never waits for the terminal."""

    def __init__(self, watch: Watch) -> None:
        self._watch = watch
        console = Console(stderr=True)
        super().__init__(
            "Comparing",
            BarColumn(),
            TaskProgressColumn(),
            TimeRemainingColumn(),
            "left",
            console=console,
            transient=console.is_terminal,  # a log gets the finished bar, once
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self.add_task("", total=None)

    def get_renderables(self) -> Iterable[RenderableType]:
        for task in self.task_ids:
            self.update(task, completed=self._watch.done, total=self._watch.total or None)
        return super().get_renderables()
