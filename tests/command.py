"""Runs the command in this process, which spares each test the start of an interpreter."""

import io
import shlex
import sys
import warnings
from subprocess import CompletedProcess
from unittest.mock import patch

import pytest

from textdbscan.cli import main


def run(arguments, stdin=""):
    streams = {
        name: io.TextIOWrapper(io.BytesIO(content.encode()), "utf-8")
        for name, content in {"stdin": stdin, "stdout": "", "stderr": ""}.items()
    }
    with (
        patch.multiple(sys, argv=["textdbscan", *shlex.split(arguments)], **streams),
        warnings.catch_warnings(action="default"),
        pytest.raises(SystemExit) as end,
    ):
        main()
    out, err = (streams[name].detach().getvalue().decode() for name in ("stdout", "stderr"))
    return CompletedProcess(arguments, end.value.code, out, err)
