from pathlib import Path

import pytest

from textdbscan.io.opening import open_inputs
from textdbscan.io.read.options import ReadOptions


@pytest.fixture(autouse=True)
def _in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def notices():
    return []


@pytest.fixture
def read(notices):
    """The first compared column of a file with these contents."""

    def read(data, name="a.txt", *columns, several="fullest", **options):
        Path(name).write_bytes(data.encode() if isinstance(data, str) else data)
        with open_inputs([name], ReadOptions(columns, **options), notices.append, several) as found:
            return found.read()[0]

    return read
