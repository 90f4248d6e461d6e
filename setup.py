"""Builds the compiled modules. Everything else is declared in pyproject.toml."""

import os
import shlex
import sys
from pathlib import Path

import rapidfuzz
from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

PACKAGE = Path("textdbscan")
CORE = PACKAGE / "core"
# Cython's code for memoryviews is most of a small module, so all share one copy of it.
SHARED = "textdbscan.core._cython"
# No -march: vector code is chosen at run time. No fused multiply-add: it would round differently
# on different processors, and change answers at exactly eps.
FLAGS = ["-std=c++17", "-O3", "-g0", "-ffp-contract=off"]
FLAGS += ["-Wno-psabi"]  # the functions that pass wide vectors are all inlined
# setuptools puts the builder's own flags first, where ours would override them.
FLAGS += shlex.split(os.environ.get("CXXFLAGS", ""))


class BuildChanged(build_ext):
    """In a checkout, compiles only the modules that are older than their sources, and says so."""

    def run(self) -> None:
        every = self.extensions
        if self.inplace or self.editable_mode:
            self.extensions = [module for module in every if self.is_stale(module)]
        self.parallel, self.force = os.cpu_count(), True
        super().run()
        self.extensions = every

    def is_stale(self, module: Extension) -> bool:
        built = Path(self.get_ext_filename(module.name))
        newest = max(os.path.getmtime(path) for path in [*module.sources, *module.depends])
        return not built.exists() or built.stat().st_mtime < newest

    def build_extension(self, module: Extension) -> None:
        number = self.extensions.index(module) + 1
        sys.stdout.write(f"Compiling {module.name} ({number} of {len(self.extensions)})\n")
        sys.stdout.flush()
        super().build_extension(module)


def extension(source: Path) -> Extension:
    name = ".".join(source.with_suffix("").parts)
    # Cython sees the headers that a module includes, but not those that they include.
    headers = CORE.rglob("*.h") if name == "textdbscan.core.kernels" else [CORE / "text.h"]
    return Extension(
        name,
        [str(source)],
        language="c++",
        include_dirs=[str(CORE), rapidfuzz.get_include()],
        depends=["setup.py", *map(str, headers)],
        extra_compile_args=FLAGS,
    )


# Cython writes this source. Only its suffix can say C++: Cython 3.3 fails on `language` here.
shared = Extension(SHARED, [SHARED.replace(".", "/") + ".cpp"], extra_compile_args=FLAGS)
setup(
    ext_modules=cythonize(
        [shared, *map(extension, sorted(PACKAGE.rglob("*.pyx")))],
        build_dir="build/cython",
        quiet=True,
        nthreads=os.cpu_count() if sys.platform == "linux" else 0,  # it needs fork
        shared_utility_qualified_name=SHARED,
        compiler_directives={
            "language_level": 3,
            "boundscheck": False,
            "wraparound": False,
            "initializedcheck": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    ),
    cmdclass={"build_ext": BuildChanged},
)
