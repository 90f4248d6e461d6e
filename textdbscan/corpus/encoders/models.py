"""What `embed` names: a function, or a model of sentence-transformers, imported on first use."""

import hashlib
import logging
import os
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache, partial
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from types import CodeType
from typing import Any

from numpy.typing import NDArray

Embed = str | Callable[[list[str]], Any]

EXAMPLE = "sentence-transformers/all-MiniLM-L6-v2"
_INSTALL = "the extra textdbscan[embed]: in the project's folder, run pip install '.[embed]'"
_SURROGATE = re.compile("[\ud800-\udfff]")


def check_embed(given: Any) -> Embed:
    if hasattr(given, "encode") and callable(given):  # a loaded model, whose call takes tokens
        given = given.encode
    if callable(given):
        return given  # type: ignore[no-any-return]
    if not isinstance(given, str | os.PathLike) or not os.fspath(given):
        raise TypeError(
            f"embed must be a model's name or folder, such as {EXAMPLE}, or a function from a "
            f"list of strings to a matrix; got {given!r}"
        )
    if find_spec("sentence_transformers") is None:
        raise ImportError(f"embed needs sentence-transformers, {_INSTALL}")
    return str(os.fspath(given))


def name_of(embed: Embed, exactly: bool = False) -> str:
    """`exactly`, for a work folder: with a digest of a function's code, or of a folder's files."""
    digest = hashlib.sha256()
    if isinstance(embed, str):
        if not (exactly and os.path.isdir(embed)):
            return embed
        for path in sorted(path for path in Path(embed).rglob("*") if path.is_file()):
            digest.update(repr((path.name, path.stat().st_size, path.stat().st_mtime_ns)).encode())
        return f"{embed} {digest.hexdigest()[:16]}"
    while isinstance(embed, partial):
        embed = embed.func
    name: str = getattr(embed, "__name__", type(embed).__name__)
    if not exactly:
        return name
    waiting = [getattr(embed, "__code__", None) or getattr(type(embed).__call__, "__code__", None)]
    while waiting:
        if isinstance(code := waiting.pop(), CodeType):
            waiting += [code.co_code, code.co_names, *code.co_consts]
        else:
            digest.update(
                repr(sorted(map(repr, code)) if isinstance(code, frozenset) else code).encode()
            )
    return f"{name} {digest.hexdigest()[:16]}"


def run_model(name: str, texts: list[str], threads: int) -> tuple[int, NDArray[Any]]:
    """How many of the texts are longer than the model reads, and their embeddings."""
    model, torch = _loaded(name, name_of(name, exactly=True)), import_module("torch")
    texts = [_SURROGATE.sub("\ufffd", text) for text in texts]  # which a tokenizer refuses
    most, before = model.max_seq_length, torch.get_num_threads()
    torch.set_num_threads(threads)
    try:
        with _quietly():
            vectors = model.encode(texts, show_progress_bar=False)
            long = [text for text in texts if most and len(text.encode()) + 8 > most]
            tokens = model.tokenizer(long)["input_ids"] if long else []
    finally:
        torch.set_num_threads(before)
    return sum(len(ids) > most for ids in tokens), vectors


@lru_cache(1)
def _loaded(name: str, state: str) -> Any:
    """`state` tells a folder that has changed."""
    library = import_module("sentence_transformers")
    # Before that, a model in a folder could run its own code.
    if int(library.__version__.partition(".")[0]) < 6:
        raise ImportError(f"embed needs sentence-transformers 6 or later, {_INSTALL}")
    try:
        with _quietly():
            return library.SentenceTransformer(name, trust_remote_code=False)
    except MemoryError:
        raise
    except Exception as error:  # each of its libraries has errors of its own
        raise _unloadable(name, error) from error


def _unloadable(name: str, error: Exception) -> Exception:
    if "trust_remote_code" in str(error):
        return ValueError(
            f"the model {name} comes with code of its own, which is never run here. Choose "
            "another, or if you trust it, load it yourself and give embed a function"
        )
    reason = str(error).strip().partition("\n")[0].rstrip(".")
    if os.path.exists(name):
        return ValueError(
            f"{name} holds no model that can be loaded ({reason}). Give a folder that "
            "SentenceTransformer.save wrote"
        )
    # transformers words a refusal of the hub as a failure to connect too.
    cause: BaseException | None = error
    while cause and getattr(cause, "response", None) is None:
        cause = cause.__cause__ or cause.__context__
    if cause:
        reason = f"status {cause.response.status_code}"  # type: ignore[attr-defined]
    elif import_module("huggingface_hub").constants.HF_HUB_OFFLINE or "connect" in reason.lower():
        return ConnectionError(
            f"the model {name} is not on this machine, and the Hugging Face hub is offline or "
            "can't be reached. Go online, with HF_HUB_OFFLINE unset, or give a model's folder"
        )
    return ValueError(
        f"there is no folder {name}, and the Hugging Face hub gives no such model ({reason}). "
        f"Check the name, as in {EXAMPLE}; for a private model, log in with: hf auth login"
    )


@contextmanager
def _quietly() -> Iterator[None]:
    """Without the libraries' own bars and remarks. Their failures come as errors."""
    bars = import_module("transformers").utils.logging
    names = "huggingface_hub", "sentence_transformers", "transformers"
    with ExitStack() as stack:
        for logger in map(logging.getLogger, names):
            stack.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.ERROR)
        if bars.is_progress_bar_enabled():
            stack.callback(bars.enable_progress_bar)
            bars.disable_progress_bar()
        yield
