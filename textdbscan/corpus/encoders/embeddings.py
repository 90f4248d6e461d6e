"""Texts become vectors, by a model or a function. Each distinct text is embedded once."""

import hashlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from textdbscan.core.texts import Texts
from textdbscan.corpus.encoders.base import Numbers
from textdbscan.corpus.encoders.models import Embed, name_of, run_model
from textdbscan.corpus.encoders.vectors import VectorEncoder
from textdbscan.corpus.tables import describe, is_blank
from textdbscan.runtime.runner import Runner
from textdbscan.runtime.work_folder import EMBEDDINGS

CHUNK_TEXTS = 512  # are embedded and kept at a time. Fewer lose less in a crash
STAGE = "Embedding"


@dataclass(eq=False)
class Embeddings:
    """Those of one call, by a digest of their texts."""

    embed: Embed
    known: dict[bytes, NDArray[Any]] = field(default_factory=dict)
    too_long: int = 0

    def of(self, texts: list[str], rows: list[Any], runner: Runner) -> list[NDArray[Any]]:
        """`rows` are what messages call the texts."""
        digests = list(map(_digest, texts))
        first = dict(zip(reversed(digests), range(len(texts) - 1, -1, -1), strict=True))
        new = sorted(place for digest, place in first.items() if digest not in self.known)
        new.sort(key=lambda place: -len(texts[place]))  # a model pads its batch to the longest
        runner.count(STAGE, total=len(new))
        for start in range(0, len(new), CHUNK_TEXTS):
            chunk = new[start : start + CHUNK_TEXTS]
            own, names = {digests[at]: texts[at] for at in chunk}, [rows[at] for at in chunk]
            self.known.update(zip(own, self._chunk(own, names, runner), strict=True))
            runner.count(STAGE, done=len(chunk))
        if self.too_long:
            runner.warnings[STAGE] = (
                f"{self.too_long:,} of the distinct texts are longer than {name_of(self.embed)} "
                "reads, so only their starts are compared. Choose a model that reads more, or "
                "compare their passages"
            )
        return [self.known[digest] for digest in digests]

    def _chunk(self, by_digest: dict[bytes, str], rows: list[Any], runner: Runner) -> NDArray[Any]:
        folder, texts = runner.folder, list(by_digest.values())
        key = [name_of(self.embed, exactly=True).encode(), *by_digest] if folder else []
        record = folder.recorded(key, EMBEDDINGS) if folder else None
        if record is None:
            if isinstance(self.embed, str):
                too_long, given = run_model(self.embed, texts, runner.threads)
            else:
                too_long, given = 0, self.embed(texts)
            record = too_long, [self._checked(given, rows)]
            if folder:
                folder.record(key, record, EMBEDDINGS)
        self.too_long += record[0]
        return record[1][0]

    def _checked(self, given: Any, rows: list[Any]) -> NDArray[Any]:
        try:
            given = given.toarray() if hasattr(given, "toarray") else given
            matrix = np.array(given.detach().cpu().float() if hasattr(given, "detach") else given)
        except (TypeError, ValueError):
            matrix = np.array(None)
        is_numbers = matrix.dtype.kind in "biuf"
        if not is_numbers or matrix.ndim != 2 or len(matrix) != len(rows) or not matrix.size:
            got = f"the shape {matrix.shape}" if is_numbers else describe(given)
            raise ValueError(
                f"embed must return a matrix with a row of numbers for each text; for "
                f"{len(rows):,} texts, {name_of(self.embed)} gave {got}"
            )
        size = len(next(iter(self.known.values()), matrix[0]))
        if matrix.shape[1] != size:
            raise ValueError(
                f"embed must give every text equally many numbers; {name_of(self.embed)} gave "
                f"{size}, and then {matrix.shape[1]}. It is called on a part of the texts at a "
                "time, so fit it before"
            )
        for place in np.flatnonzero(~np.isfinite(matrix).all(1)):
            raise ValueError(
                f"row {rows[place]} has NaN or inf in its embedding by {name_of(self.embed)}. Make "
                "that give finite numbers; with cosine, zeros stand for a blank row"
            )
        return matrix


@dataclass
class EmbeddingEncoder(VectorEncoder):
    """The options for text apply before the embedding."""

    embeddings: Embeddings | None = None

    def encode(self, rows: list[Any], numbers: Numbers, runner: Runner) -> Texts:
        assert self.embeddings is not None
        filled = [row for row, value in enumerate(rows) if not is_blank(value)]
        names = [numbers[row] for row in filled]
        texts = [self._text(rows[row], name) for row, name in zip(filled, names, strict=True)]
        vectors = dict(zip(filled, self.embeddings.of(texts, names, runner), strict=True))
        return super().encode(list(map(vectors.get, range(len(rows)))), numbers, runner)

    def _text(self, value: Any, row: int | np.integer) -> str:
        if not isinstance(value, str):
            raise TypeError(
                f"embed is for texts, but row {row} is {describe(value)}: name a column of texts, "
                "or for vectors, drop embed and give the metric cosine"
            )
        units = self._checked(self.units(value), row)
        return str(units) if isinstance(units, str) else " ".join(units)


def _digest(text: str) -> bytes:
    return hashlib.blake2b(text.encode("utf-8", "surrogatepass"), digest_size=16).digest()
