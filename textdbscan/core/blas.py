"""Keeps NumPy's matrix products on the thread that asks for them."""

from contextlib import AbstractContextManager
from functools import cache
from typing import Any


@cache
def _controller() -> Any:
    from threadpoolctl import ThreadpoolController  # which texts shouldn't wait for

    return ThreadpoolController()


def single_threaded() -> AbstractContextManager[Any]:
    """Some BLAS libraries have a setting for each thread, and some one for the whole process. So a
    call enters this around all of its tasks, and each task does so again.
    """
    return _controller().limit(limits=1, user_api="blas")  # type: ignore[no-any-return]
