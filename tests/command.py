"""Runs the command in this process, which spares each test the start of an interpreter."""

import io
import json
import shlex
import sys
import warnings
from pathlib import Path
from subprocess import CompletedProcess
from unittest.mock import patch

import pytest

from textdbscan.cli import main


def write(files):
    """Each file is text, bytes, or a list of rows for JSON Lines."""
    for name, data in files.items():
        if isinstance(data, list):
            data = "".join(json.dumps(row) + "\n" for row in data)
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_bytes(data.encode() if isinstance(data, str) else data)


def rows_of(json_lines):
    return [json.loads(line) for line in json_lines.split("\n") if line]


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
