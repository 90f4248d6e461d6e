"""The paper's data sets, as far as they can be had, and the values of eps to try on each."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.datasets import load_breast_cancer, load_digits, make_moons

import textdbscan as td

Labels = NDArray[np.int64]

# Experiments that hold eps fixed take the middle one.
EPS = {
    "moons": (0.05, 0.1, 0.15),
    "cluto": (6, 8, 10),
    "cancer": (30, 40, 50),
    "digits": (18, 21, 24),
    "mnist": (1000, 1200, 1400),
    "usps": (600, 700, 800),
    "mnist_noisy": (800, 1000, 1200),
    "cola": (13, 23, 49),
    "mrpc": (51, 79, 115),
    "ag_news": (119, 163, 207),
    "mnli": (19, 64, 143),
}
ON_THE_HUB = {
    "cola": "hf:cola:validation",
    "mrpc": "hf:mrpc:test",
    "ag_news": "hf:ag_news:test",
    "mnli": "hf:mnli:validation_matched",
}
IMAGES = ("mnist", "usps", "mnist_noisy")
# The paper makes images dense: each is repeated, with this much noise on every pixel.
DENSE_SAMPLE, REPEATS, NOISE, OUTLIERS = 1000, 10, 5, 0.01


@dataclass(frozen=True, eq=False)
class Dataset:
    name: str
    rows: Any
    metric: str
    classes: Labels | None = None  # a text set's own labels say nothing of edit distance

    @property
    def eps(self) -> tuple[float, ...]:
        return EPS[self.name]

    @property
    def options(self) -> dict[str, Any]:
        return {"metric": self.metric, "n_jobs": 1}


def at_hand(folder: Path | None, images: Path | None) -> list[str]:
    """Those that need no folder, or whose folder is given. The digits stand in for the images."""
    lacking = {"digits"} if images else set(IMAGES)
    return [name for name in EPS if name not in lacking and (folder or name != "cluto")]


def load(
    name: str, folder: Path | None, images: Path | None, texts: int | None, points: int | None
) -> Dataset:
    """With `texts` or `points`, a sample of so many."""
    if name in ON_THE_HUB:
        lines = td.load(str(folder / f"{name}.txt") if folder else ON_THE_HUB[name])
        return Dataset(name, [lines[row] for row in _sample(len(lines), texts)], "levenshtein")
    rows, classes = _images(name, images) if name in IMAGES else _points(name, folder)
    sample = _sample(len(rows), points)
    return Dataset(name, rows[sample], "euclidean", classes[sample])


def _sample(rows: int, most: int | None) -> Labels:
    return np.sort(np.random.default_rng(0).permutation(rows)[:most])


def _points(name: str, folder: Path | None) -> tuple[Any, Labels]:
    if name == "moons":
        return make_moons(10_000, noise=0.05, random_state=0)
    if name != "cluto":
        return (load_digits if name == "digits" else load_breast_cancer)(return_X_y=True)
    if folder is None:
        raise OSError("cluto needs the FOLDER that holds cluto_t7.txt and cluto_t7.labels")
    return np.loadtxt(folder / "cluto_t7.txt"), np.loadtxt(folder / "cluto_t7.labels", np.int64)


def _images(name: str, folder: Path | None) -> tuple[Any, Labels]:
    """As in the paper's footnote to its table of data sets; the noisy one as in its section 5.4."""
    if folder is None:
        raise OSError(f"{name} needs --images FOLDER")
    with np.load(folder / f"{name.removesuffix('_noisy')}.npz") as archive:
        pixels, classes = archive["pixels"], archive["label"].astype(np.int64)
    is_noisy, rng = name.endswith("_noisy"), np.random.default_rng(0)
    chosen = _sample(len(pixels), None if is_noisy else DENSE_SAMPLE).repeat(REPEATS)
    rows = rng.uniform(-NOISE, NOISE, (len(chosen), pixels.shape[1]))
    rows += pixels[chosen]
    outliers = rng.uniform(0, 255, (int(OUTLIERS * len(rows)) * is_noisy, rows.shape[1]))
    order = rng.permutation(len(rows) + len(outliers))  # a stream shouldn't meet copies in a row
    classes = np.append(classes[chosen], np.full(len(outliers), -1))
    return np.vstack([rows, outliers])[order], classes[order]
