"""Compile the kernels. Everything else about the package is in pyproject.toml."""

import os
import re
import shutil
import sys
import sysconfig
from pathlib import Path

import Cython
from Cython.Build import cythonize
from setuptools import Extension, setup

ENGINE = Path("src/graywalk/engine")
KERNELS = [p for p in sorted(ENGINE.rglob("*.py")) if "import cython" in p.read_text("utf-8")]
SHARED = "graywalk.engine._cython"  # Cython's own support code, compiled once for all kernels
FLAGS = ["-g0"] if "-O0" in os.environ.get("CFLAGS", "").split() else ["-g0", "-O3", "-fno-wrapv"]
# The bounds on errors count each rounding.
FLAGS += ["-ffp-contract=off", "-fno-math-errno"]
# These get a second build, which engine/options.py chooses if the processor can run it.
BUILT_TWICE = (
    "flats.covers",
    "networks.corners",
    "networks.faces",
    "networks.forms",
    "networks.margins",
    "networks.programs",
    "networks.ray_store",
    "output.in_lanes",
    "rules.posets",
    "rules.ray_cuts",
    "rules.ray_regions",
    "rules.ray_settling",
    "rules.ray_solving",
    "rules.rays",
    "rules.simplex",
    "rules.tableau",
    "walk.inspector",
    "counting.whole_restrictions",
    "fusion.folds",
    "sums.rows",
    "sums.running",
)
PLATFORM = sysconfig.get_platform()
WIDE = Path("build/wide")
# Cython keeps its C here, by a hash of the sources. Several builds may share the folder.
TRANSLATIONS = os.environ.get("GRAYWALK_TRANSLATIONS", "build/translations")
DECLARATIONS = Path("build/declarations")
WIDE_FLAGS = ["-mavx2", "-mbmi", "-mbmi2", "-mpopcnt"]
LINKING = {}
BUILD_OPTIONS = {"parallel": os.cpu_count()}
if PLATFORM == "win-amd64":
    # MinGW's GCC aligns the stack to only 16 bytes, so no move of a vector may assume more.
    FLAGS += ["-DMS_WIN64", "-Wa,-muse-unaligned-vector-move"]
    # GCC's own libraries go into each module, so that the wheel needs no further DLL.
    LINKING = {"extra_link_args": ["-static-libgcc", "-s"]}
    if os.name == "nt":
        BUILD_OPTIONS["compiler"] = "mingw32"  # the kernels use GCC's vector types
    else:
        LINKING["libraries"] = ["python{}{}".format(*sys.version_info)]


def wide_flags():
    """None if nothing is built for x86-64. On macOS, ARCHFLAGS overrides the platform."""
    targets = os.environ.get("ARCHFLAGS", "") if PLATFORM.startswith("macosx") else ""
    targets = targets or PLATFORM
    if "universal2" in targets or ("arm64" in targets and "x86_64" in targets):
        return [word for flag in WIDE_FLAGS for word in ("-Xarch_x86_64", flag)]
    return WIDE_FLAGS if "x86_64" in targets or targets == "win-amd64" else None


def extension(path, source, suffix="", flags=()):
    return Extension(
        ".".join(path.with_suffix("").parts[1:]) + suffix,
        [source.as_posix()],
        include_dirs=[ENGINE.as_posix()],
        depends=[header.as_posix() for header in ENGINE.rglob("*.h")],
        extra_compile_args=[*FLAGS, *flags],
        **LINKING,
    )


def wide_extension(path):
    """A copy under another name, which uses the copies of the others."""
    copy = WIDE / path.relative_to("src").with_stem(f"{path.stem}_wide")
    copy.parent.mkdir(parents=True, exist_ok=True)
    for source in path.parent.glob(f"{path.stem}.p[yx]*"):
        text = re.sub(
            rf"(cones\.(?:{'|'.join(BUILT_TWICE)})) ", r"\1_wide ", source.read_text("utf-8")
        )
        target = copy.with_suffix(source.suffix)
        if not target.exists() or target.read_text("utf-8") != text:
            target.write_text(text, "utf-8")
    return extension(path, copy, "_wide", wide_flags())


extensions = [extension(path, path) for path in KERNELS]
if wide_flags():
    extensions += [
        wide_extension(path) for path in KERNELS if f"{path.parent.name}.{path.stem}" in BUILT_TWICE
    ]


def copy_declarations():
    """Cython hashes the paths of its own .pxd files too, and pip installs it anew for each build.

    With copies at a fixed relative path, one build finds the translations of another.
    """
    for package in "cpython", "libc":
        own = Path(Cython.__file__).parent / "Includes" / package
        shutil.copytree(own, DECLARATIONS / package, dirs_exist_ok=True)


def translated():
    copy_declarations()
    return cythonize(
        [*extensions, Extension(SHARED, [], extra_compile_args=FLAGS, **LINKING)],
        shared_utility_qualified_name=SHARED,
        build_dir="build",
        cache=TRANSLATIONS,
        include_path=["src", WIDE.as_posix(), DECLARATIONS.as_posix()],
        nthreads=os.cpu_count() if sys.platform == "linux" else 0,
        compiler_directives={
            "language_level": 3,
            "boundscheck": False,
            "wraparound": False,
            "initializedcheck": False,
            "cdivision": True,
            "auto_pickle": False,
        },
    )


if __name__ == "__main__":  # the processes that translate may import this file
    # Translating to C takes a minute, and metadata and the source archive do not need it.
    needs_kernels = sys.argv[1:2] not in (["sdist"], ["egg_info"], ["dist_info"])
    setup(ext_modules=translated() if needs_kernels else [], options={"build_ext": BUILD_OPTIONS})
