"""A work folder: the encoded corpus, and the result of each finished task. See docs/scale.md."""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np
from numpy.typing import NDArray

from textdbscan.runtime.scratch import scratch

FORMAT = 2  # a folder of an earlier one goes on in its own
MANIFEST, LOCK, DRAFT = "textdbscan.json", "textdbscan.lock", ".draft"
# Kinds of records. Embeddings come before the input is known, and hold for any input.
TASKS, EMBEDDINGS = "units", "embeddings"
_REMEDY = "Run it as before to resume, or give another folder."

# What a finished task leaves: a count of its steps, and arrays.
Record = tuple[int, list[NDArray[Any]]]


class WorkFolder:
    """One run's hold on the folder. A file gets its name only once it is whole."""

    def __init__(self, path: Path, settings: dict[str, Any]) -> None:
        self.path, self.settings = path, json.loads(json.dumps(settings, default=_name_of))
        self.manifest = self._read_manifest()
        self.format: int = self.manifest.get("format", FORMAT)
        self.is_admitted = False
        for name in self.settings | self.manifest["options"] if self.manifest else ():
            if (old := self.manifest["options"].get(name)) != (value := self.settings.get(name)):
                raise self._refusal(f"with {name} {old}, and this one has {value}")

    def admit(self, rows: int, digest: str) -> None:
        """Ties the folder to an input, or refuses one that isn't the folder's."""
        manifest = {"format": self.format, "options": self.settings, "rows": rows, "input": digest}
        if self.manifest and self.manifest["input"] != digest:
            raise self._refusal(
                f"on another input: that had {self.manifest['rows']:,} rows, this has {rows:,}, "
                "and their contents differ"
            )
        text = json.dumps(manifest, indent=1, sort_keys=True)
        self._fingerprint, self.is_admitted = text.encode(), True
        with self.writing(MANIFEST) as draft:
            draft.write_text(text)

    def record(self, task: Iterable[bytes], record: Record, kind: str = TASKS) -> None:
        """`task` is whatever tells it from the run's other tasks."""
        key, (count, arrays) = self._key(task, kind), record
        with self.writing(f"{kind}/{key}.npz") as draft, draft.open("wb") as file:
            np.savez(file, key, count, len(arrays), *arrays)

    def recorded(self, task: Iterable[bytes], kind: str = TASKS) -> Record | None:
        """None for a task that wasn't finished, or whose record fails its checksums."""
        key = self._key(task, kind)
        damage = (OSError, ValueError, EOFError, RuntimeError, BadZipFile)
        with (
            suppress(*damage),
            (self.path / kind / f"{key}.npz").open("rb") as file,
            np.lib.npyio.NpzFile(file, allow_pickle=False) as archive,
        ):
            if archive.zip and archive.zip.testzip() is None:
                own_key, count, length, *arrays = archive.values()
                if own_key == key and length == len(arrays):
                    return int(count), arrays
        return None

    @contextmanager
    def writing(self, name: str) -> Iterator[Path]:
        """A draft that takes the name if the block succeeds. A crash's draft is overwritten."""
        try:
            with scratch(self.path / (name.partition("/")[0] + DRAFT)) as draft:
                yield draft
                (self.path / name).parent.mkdir(exist_ok=True)
                draft.replace(self.path / name)
        except OSError as error:
            raise _unusable(self.path, error) from error

    def _key(self, task: Iterable[bytes], kind: str) -> str:
        """Names a record by all that went into it, so none can be taken for another's."""
        digest = hashlib.sha256(self._fingerprint if kind == TASKS else b"")
        for piece in task:
            digest.update(piece)
        return digest.hexdigest()[:32]

    def _read_manifest(self) -> dict[str, Any]:
        """Empty if it is missing or damaged, which is safe since records carry its fingerprint."""
        try:
            manifest = dict(json.loads((self.path / MANIFEST).read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}
        if manifest.get("format", FORMAT) not in range(1, FORMAT + 1):
            raise ValueError(
                f"the work folder {self.path} has format {manifest['format']}, and this textdbscan "
                f"reads up to {FORMAT}. Use the version that wrote it, or give another folder."
            )
        kinds = {"options": dict, "rows": int, "input": str}
        return manifest if all(isinstance(manifest.get(k), v) for k, v in kinds.items()) else {}

    def _refusal(self, difference: str) -> ValueError:
        return ValueError(f"the work folder {self.path} holds a run {difference}. {_REMEDY}")


@contextmanager
def opened(path: Path, settings: dict[str, Any]) -> Iterator[WorkFolder]:
    """The folder, locked. The system drops the lock when the process ends, however it ends."""
    import fcntl  # which Windows lacks

    try:
        path.mkdir(parents=True, exist_ok=True)
        if (names := os.listdir(path)) and not {MANIFEST, LOCK} & set(names):
            raise ValueError(f"{path} holds other files. Give a new or empty folder to work in.")
        lock = (path / LOCK).open("a")
    except OSError as error:
        raise _unusable(path, error) from error
    with lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise ValueError(
                f"another run is using the work folder {path}. Wait for it, or give another folder."
            ) from None
        try:
            yield WorkFolder(path, settings)
        finally:
            fcntl.flock(lock, fcntl.LOCK_UN)  # a forked child would keep it past our closing


def _name_of(value: Any) -> Any:
    """What stands in the manifest for a value that JSON has no form for."""
    if isinstance(value, np.ndarray):
        return f"with digest {hashlib.sha256(value.tobytes()).hexdigest()[:16]}"
    return value.item() if isinstance(value, np.generic) else getattr(value, "__name__", str(value))


def _unusable(path: Path, error: OSError) -> OSError:
    return OSError(
        f"cannot write in the work folder {path} ({error.strerror or error}). Make room or mend "
        "that, and run again: finished work is kept."
    )
