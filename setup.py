"""Compile the kernels. Everything else about the package is in pyproject.toml."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

ENGINE = Path("src/graywalk/engine")
KERNELS = [p for p in sorted(ENGINE.rglob("*.py")) if "import cython" in p.read_text("utf-8")]
SHARED = "graywalk.engine._cython"  # Cython's own support code, compiled once for all kernels
FLAGS = ["-g0"] if "-O0" in os.environ.get("CFLAGS", "").split() else ["-g0", "-O3", "-fno-wrapv"]

setup(
    ext_modules=cythonize(
        [
            Extension(
                ".".join(path.with_suffix("").parts[1:]),
                [path.as_posix()],
                include_dirs=[ENGINE.as_posix()],
                depends=[(ENGINE / "vectors.h").as_posix()],
                extra_compile_args=FLAGS,
            )
            for path in KERNELS
        ]
        + [Extension(SHARED, [], extra_compile_args=FLAGS)],
        shared_utility_qualified_name=SHARED,
        build_dir="build",
        include_path=["src"],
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
