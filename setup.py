"""Builds the Cython core. Everything else is declared in pyproject.toml."""

import os
import shlex
import sys
from pathlib import Path

import rapidfuzz
from Cython.Build import cythonize
from setuptools import Extension, setup

CORE = Path("textdbscan/core")
HEADERS = [str(path) for path in CORE.rglob("*.h")]
# No -march: vector code is chosen at run time. No fused multiply-add: it would round differently
# on different processors, and change answers at exactly eps.
FLAGS = ["-std=c++17", "-O3", "-g0", "-ffp-contract=off"]
# setuptools puts the builder's own flags first, where ours would override them.
FLAGS += shlex.split(os.environ.get("CXXFLAGS", ""))


def extension(source: Path) -> Extension:
    return Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        language="c++",
        include_dirs=[str(CORE), rapidfuzz.get_include()],
        depends=HEADERS,
        extra_compile_args=FLAGS,
    )


setup(
    ext_modules=cythonize(
        [extension(source) for source in sorted(CORE.rglob("*.pyx"))],
        build_dir="build/cython",
        nthreads=os.cpu_count() if sys.platform == "linux" else 0,  # it needs fork
        compiler_directives={
            "language_level": 3,
            "boundscheck": False,
            "wraparound": False,
            "initializedcheck": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
