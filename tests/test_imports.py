"""Imports point one way: cli -> reports -> io -> the public functions -> core."""

import re
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "textdbscan"
LEVELS = {"core": 0, "io": 2, "reports": 3, "__init__": 4, "cli": 5, "__main__": 6}
PUBLIC_FUNCTIONS = 1  # every other module
EXCEPTIONS = {
    ("reporting.py", "reports"),  # write_report, which imports them when it is called
    ("core/metric/workers.py", "job"),  # for annotations only
    ("core/metric/workers.py", "space"),  # likewise
}
# A pattern, because Python's parser can't read Cython.
IMPORT = re.compile(r"^ *(?:from|c?import) textdbscan(?:\.| c?import )(\w+)", re.M)


def level(module):
    return LEVELS.get(module, PUBLIC_FUNCTIONS)


def test_no_module_imports_from_a_level_above_it():
    upward = set()
    for pattern in ("*.py", "*.pyi", "*.pyx", "*.pxd"):
        for path in PACKAGE.rglob(pattern):
            name = path.relative_to(PACKAGE)
            own = level(name.with_suffix("").parts[0])
            imported = IMPORT.findall(path.read_text("utf-8"))
            upward |= {(name.as_posix(), module) for module in imported if level(module) > own}
    assert upward == EXCEPTIONS
