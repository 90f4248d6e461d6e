import os
import re
import subprocess
import sys
from pathlib import Path

GUIDE = Path(__file__).parents[2] / "docs/guide.md"


def test_the_shell_recipes_run_and_print_what_the_guide_shows():
    script, shown = ['textdbscan() { "$PYTHON" -m textdbscan "$@"; }\n'], []
    for kind, block in re.findall(r"(?ms)^```(sh|console)\n(.*?)^```", GUIDE.read_text("utf-8")):
        for line in block.splitlines(keepends=True):
            if kind == "sh" or line.startswith("$ "):
                script.append(line.removeprefix("$ "))
            else:
                shown.append(line)
    done = subprocess.run(
        ["bash", "-e", "-o", "pipefail", "-c", "".join(script)],
        env=os.environ | {"PYTHON": sys.executable},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stdout) == (0, "".join(shown)), done.stderr
