"""Build and install the package as users do.

A kernel that has just the same sources as in the checkout is not translated to C again, nor
compiled again if ccache has kept it. Without ccache, optimisation is off to keep this quick.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
OBJECTS = ROOT / "build/objects"
QUICK = os.environ | {"GRAYWALK_TRANSLATIONS": str(ROOT / "build/translations")}
if shutil.which("ccache") and OBJECTS.exists():
    QUICK["GRAYWALK_OBJECTS"] = str(OBJECTS)
else:
    QUICK["CFLAGS"] = "-O0"


def run(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


def test_from_a_git_url_and_a_wheel_that_needs_no_compiler(tmp_path):
    """Pip only resolves the URL. The one build is of a clone of it, through the source archive."""
    origin, clone, user = tmp_path / "origin", tmp_path / "clone", tmp_path / "user"
    built = shutil.ignore_patterns(".*", "build", "dist", "*.so", "*.egg-info", "__pycache__")
    shutil.copytree(ROOT, origin, ignore=built)
    shutil.copy(ROOT / ".gitignore", origin)
    run("git", "init", cwd=origin)
    run("git", "add", ".", cwd=origin)
    run("git", "-c", "user.name=test", "-c", "user.email=", "commit", "-m", "Copy", cwd=origin)
    pip = [sys.executable, "-m", "pip"]
    resolve = [*pip, "install", "--dry-run", "--ignore-installed", "--no-deps"]
    assert "Would install graywalk" in run(
        *resolve, "--no-build-isolation", f"git+{origin.as_uri()}"
    )
    run("git", "clone", origin, clone)
    run("make", "wheel", f"BIN={Path(sys.executable).parent}", cwd=clone, env=QUICK)
    (wheel,) = clone.glob("dist/*manylinux*.whl")

    run(sys.executable, "-m", "venv", "--without-pip", user)
    bare = {"env": os.environ | {"PATH": str(user / "bin"), "PYTHONPATH": ""}, "cwd": user}
    assert not any(shutil.which(name, path=user / "bin") for name in ("cc", "gcc", "clang"))
    run(*pip, "--python", user, "install", "--no-compile", "--only-binary", ":all:", wheel, **bare)
    report = run("python", "-m", "doctest", "-v", shutil.copy(ROOT / "README.md", user), **bare)
    assert re.search(r"\b[1-9]\d* passed", report)
    assert run("graywalk", "count", "permutations", "5", **bare) == "120\n"

    (target,) = user.glob("lib/*/site-packages")
    script = "import graywalk as gw; print(gw.__file__, gw.binary_trees(3)[1], *gw.regions([[1]]))"
    output = run("python", "-c", script, **bare)
    assert output == f"{target}/graywalk/__init__.py (0, 3, 1) (1,) (-1,)\n"
    assert (target / "graywalk" / "py.typed").exists()
    assert (target / "graywalk" / "pictures" / "page.html").exists()
