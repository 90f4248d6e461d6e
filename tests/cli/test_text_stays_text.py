"""Every string of the inputs is hostile here, and each output for reading is looked at."""

import csv
import io
import re
import shlex
from pathlib import Path

import pytest
from command import run, write

MARKUP, ESCAPE = "<script>alert(1)</script>", "\x1b[2J"
HOSTILE = f"=1+1 {MARKUP} {ESCAPE} [a](b)"
NAME = f"=<img onerror=alert(1)>{ESCAPE}.jsonl"
TEXT = f"{HOSTILE} and then some words that follow it"


@pytest.mark.parametrize(
    "arguments",
    [
        "dedup --column chat",
        "dedup --column text --passages line --removed table.csv",
        "dedup --column text --against {items} --inside --within",
        "dedup --column text --against {items} --inside --window 40 --passages line",
        "dedup --column text --by label --same {hostile} --ignore {hostile}",
        "cluster --column chat",
        "cluster --column text --passages paragraph",
        "sweep --column chat",
        "sweep --column text --against {items} --inside",
        "pairs --column chat -o table.csv",
        "pairs --column text --against {items} --inside -o table.csv",
        "pairs --column text --passages line -o table.csv",
    ],
)
def test_no_output_for_reading_obeys_a_text(arguments):
    rows = [
        {
            "text": f"{TEXT}{end}\n\n{HOSTILE}",
            "chat": [{"role": HOSTILE, "content": TEXT + end}],
            "id": HOSTILE + end,
            "label": HOSTILE,
        }
        for end in "12"
    ]
    write({f"ours/{NAME}": rows, NAME: [{"text": TEXT}]})
    command = arguments.split()[0]
    arguments = arguments.format(items=shlex.quote(NAME), hostile=shlex.quote(MARKUP))
    arguments += " ours --id id" + " --truth label" * ("sweep" not in command)
    arguments += " --report r.html --report r.md --report r.csv" * (command != "pairs")
    done = run(arguments + " -o out.jsonl" * (command == "dedup"))
    assert done.returncode == 0, done.stderr
    assert "\x1b" not in done.stdout + done.stderr
    outputs = [*Path().glob("r.*"), *Path().glob("table.csv")]
    assert outputs
    for path in outputs:
        content = path.read_text()
        assert "alert" in content
        if path.suffix == ".csv":
            cells = [cell for record in csv.reader(io.StringIO(content)) for cell in record]
            assert not [cell for cell in cells if cell.startswith("=")]
        else:
            assert not re.search("<script>alert|<img onerror|\x1b", content)
            assert path.suffix == ".html" or "[a](b)" not in content
