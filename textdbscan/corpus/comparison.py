"""The options that say when two rows match."""

from dataclasses import KW_ONLY, dataclass

from textdbscan.core.threshold import Threshold
from textdbscan.corpus.encoders.base import Encoder
from textdbscan.corpus.encoders.embeddings import EmbeddingEncoder, Embeddings
from textdbscan.corpus.encoders.models import name_of
from textdbscan.corpus.encoders.objects import ObjectEncoder
from textdbscan.corpus.encoders.texts import TextEncoder
from textdbscan.corpus.encoders.vectors import VectorEncoder
from textdbscan.metrics.base import Metric
from textdbscan.metrics.others import Cosine

FEWEST_WORDS, FEWEST_CHARS = 8, 32
LONGEST_PASSAGE = 1 << 27  # a document without line ends is no mistake, however long


@dataclass(frozen=True)
class Comparison:
    threshold: Threshold
    metric: Metric
    unit: str
    normalize: tuple[str, ...]
    truncate: int | None
    _: KW_ONLY
    role: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    same: str | None = None
    by: tuple[str, ...] = ()  # the names of its columns, or a word for keys that were given
    inside: bool = False
    window: int | None = None
    min_length: int | None = None
    passages: str | None = None
    embeddings: Embeddings | None = None

    @property
    def similarity(self) -> float | None:
        return self.threshold.value if self.threshold.by_similarity else None

    @property
    def eps(self) -> float | None:
        return None if self.threshold.by_similarity else self.threshold.value

    @property
    def embed(self) -> str | None:
        return name_of(self.embeddings.embed) if self.embeddings else None

    @property
    def reads(self) -> str:
        """What the rows are: "texts", "vectors" or "objects"."""
        return "texts" if self.embeddings else self.metric.compares

    def net_radius(self, rho: float | None = None) -> float:
        """That of the paper's exact DBSCAN, or with `rho`, of its approximate one."""
        share = 1 if rho is None else self.metric.true_rho(rho)
        return share * self.metric.true_distance(self.threshold.radius) / 2

    def least_length(self, of_tokens: bool = False) -> int:
        """Of an item that is looked for inside rows, or a passage. Shorter ones are everywhere."""
        return self.min_length or (
            FEWEST_WORDS if of_tokens or self.unit == "word" else FEWEST_CHARS
        )

    def encoder(self) -> Encoder:
        processor = self.metric.params.get("processor") if self.metric.is_compiled else None
        splitter = self.metric.name if self.metric.splits_words else None
        shared = self.unit, self.normalize, self.truncate, processor, splitter, self.ignore
        name, directions = self.metric.name, isinstance(self.metric, Cosine)
        made: Encoder
        if self.embeddings:
            made = EmbeddingEncoder(
                *shared, metric=name, directions=directions, embeddings=self.embeddings
            )
        elif self.reads == "vectors":
            made = VectorEncoder(*shared, metric=name, directions=directions)
        else:
            made = (TextEncoder if self.reads == "texts" else ObjectEncoder)(*shared)
        if self.passages:
            made.most_units = LONGEST_PASSAGE
        return made

    @property
    def reads_conversations(self) -> bool:
        """A caller's own function or processor gets the rows as they came."""
        return self.reads == "texts" and not self.metric.params.get("processor")
