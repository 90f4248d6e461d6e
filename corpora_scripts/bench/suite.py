"""What the measurements of one run share: their settings, their files and their verdict."""

import zlib
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

import textdbscan
from bench import synthetic
from bench.measuring import Measurement, measure
from bench.peers import Case, Contender

GROWN_ROWS = 1_000_000


class Skipped(Exception):
    """A file or a peer is missing."""


def require(peer: Contender) -> None:
    if not peer.installed:
        raise Skipped(f"{peer.name} needs the bench extra")


@dataclass
class Suite:
    folder: Path
    cache: Path
    jobs: int
    repeat: int
    scale: float
    ready_grown: Path | None
    plot: Path | None
    all_agree: bool = True

    def measure(self, contender: Contender, case: Case) -> Measurement:
        return measure(contender, case, self.repeat)

    def verdict(self, one: Measurement, other: Measurement) -> str:
        agree = np.array_equal(one.labels, other.labels)
        self.all_agree &= agree
        return "agree" if agree else "DIFFER"

    def scaled(self, size: int) -> int:
        return max(2, round(size * self.scale))

    def file(self, name: str) -> str:
        return _existing(self.folder / name)

    def documents(self, name: str) -> str:
        """JSON Lines, compressed or not."""
        path = self.folder / "documents" / f"{name}.jsonl"
        return _existing(min(path.parent.glob(f"{path.name}*"), default=path))

    def texts(self, name: str) -> list[str]:
        return textdbscan.load(self.file(name))

    def written(self, name: str, lines: Iterable[str]) -> str:
        """A file of the cache. It gets its name when it is whole, since a later run may use it."""
        unfinished = self.cache / f"{name}.part"
        with unfinished.open("w", encoding="utf-8", newline="\n") as file:
            file.writelines(f"{line}\n" for line in lines)
        return str(unfinished.replace(self.cache / name))

    def grown(self) -> str:
        if self.ready_grown:
            return _existing(self.ready_grown)
        source, rows = self.file("news.txt.gz"), self.scaled(GROWN_ROWS)
        name = f"grown-{zlib.crc32(Path(source).read_bytes()):08x}-{rows}.txt"
        if not (self.cache / name).exists():
            self.written(name, synthetic.grown(textdbscan.load(source), rows))
        return str(self.cache / name)


def _existing(path: Path) -> str:
    if not path.is_file():
        raise Skipped(f"there is no {path}")
    return str(path)
