"""Ctrl-C, SIGTERM and a hang-up end the command at once, and leave nothing behind."""

import os
import signal
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import NoReturn

from textdbscan.runtime import scratch

SIGNALS = [number for number in signal.Signals if number.name in ("SIGINT", "SIGTERM", "SIGHUP")]
# How long a run may take to unwind, which puts the terminal in order and says goodbye to Dask.
GRACE_SECONDS = 0.3


@contextmanager
def ending_on_signals() -> Iterator[None]:
    """A signal interrupts the block, and the process exits with 128 plus its number.

    One distance or one sort can take minutes and can't be interrupted. So a second thread hears
    of the signal too, and ends the process if the block has not.
    """
    received: list[int] = []

    def interrupt(number: int, _: object) -> None:
        if not received:  # another would interrupt the cleaning up
            received.append(number)
            raise KeyboardInterrupt

    with ExitStack() as stack:
        ear, mouth = socket.socketpair()
        stack.enter_context(mouth).setblocking(False)
        threading.Thread(target=_stand_by, args=(ear,), daemon=True).start()
        stack.callback(signal.set_wakeup_fd, signal.set_wakeup_fd(mouth.fileno()))
        try:
            for number in SIGNALS:
                if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
                    stack.callback(signal.signal, number, signal.signal(number, interrupt))
            yield
        finally:
            if received:
                _exit(received[0])


def _stand_by(ear: socket.socket) -> None:
    with ear:
        while heard := ear.recv(1):
            if heard[0] in SIGNALS:
                time.sleep(GRACE_SECONDS)
                _exit(heard[0])


def _exit(number: int) -> NoReturn:
    scratch.remove_all()
    os._exit(128 + number)  # an orderly exit would wait for every thread
