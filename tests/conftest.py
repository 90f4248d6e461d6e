import os
from pathlib import Path

import pytest

from textdbscan.core.filter import tile


@pytest.fixture
def corpora():
    """The folder of big corpora, which are other people's data and not part of the project."""
    folder = os.environ.get("TEXTDBSCAN_CORPORA")
    if not folder:
        pytest.skip("TEXTDBSCAN_CORPORA is not set")
    return Path(folder)


@pytest.fixture(params=tile.vector_widths())
def vector_width(request):
    tile.use_vector_width(request.param)
    yield
    tile.use_vector_width(tile.vector_widths()[-1])
