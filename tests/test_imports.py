"""Imports go one way: down the steps of docs/architecture.md, and never in a circle."""

import re
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

PACKAGE = Path(__file__).parents[1] / "textdbscan"
STEPS = [
    "__main__",
    "cli",
    "__init__",
    "reporting",
    "reports",
    "io",
    "clustering dedup estimator index pairs splitting streaming sweeping",
    "results",
    "options",
    "paper",
    "search",
    "corpus",
    "metrics",
    "runtime",
    "core",
    "errors version",
]
# A pattern, because Python's parser can't read Cython. It sees late and guarded imports too.
IMPORT = re.compile(
    r"^ *(?:from (textdbscan[\w.]*) c?import (\([^)]*\)|.*)|c?import (textdbscan[\w.]*))", re.M
)
FILES = [path for path in PACKAGE.rglob("*.p*") if path.suffix in (".py", ".pyi", ".pyx", ".pxd")]


def module_of(path):
    return path.relative_to(PACKAGE).with_suffix("").parts


MODULES = set(map(module_of, FILES))


def imported_by(path):
    for source, names, whole in IMPORT.findall(path.read_text("utf-8")):
        base = tuple((source or whole).split(".")[1:])
        for name in names.strip("()").split(","):
            inner = (*base, *name.split()[:1])
            candidates = [inner, (*inner, "__init__"), base, (*base, "__init__")]
            if name.strip() or whole:
                yield next(module for module in candidates if module in MODULES)


IMPORTS = {(module_of(path), other) for path in FILES for other in imported_by(path)}


def test_no_module_imports_from_a_step_above_it():
    step = {name: number for number, names in enumerate(STEPS) for name in names.split()}
    assert {module[0] for module in MODULES} == set(step)
    assert [(own, other) for own, other in IMPORTS if step[other[0]] < step[own[0]]] == []


def test_the_modules_and_folders_of_no_folder_form_a_circle():
    needs = defaultdict(set)
    for own, other in IMPORTS:
        for depth in range(1, len(own) + 1):
            if own[:depth] != other[:depth]:
                needs[own[:depth]].add(other[:depth])
                break
    assert ("io", "read") in needs[("io", "formats")]
    TopologicalSorter(needs).prepare()  # raises CycleError, which lists the circle


def test_no_folder_is_a_heap():
    sizes = defaultdict(int)
    for module in MODULES:
        sizes[module[:-1]] += 1
    assert sizes[()] <= 15
    assert max(sizes.values()) <= 18
