"""Build and install the package as users do. Optimisation is off, to keep this quick."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
QUICK = os.environ | {"CFLAGS": "-O0"}


def run(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


def test_from_a_git_url_an_sdist_and_a_wheel(tmp_path):
    clone, site = tmp_path / "clone", tmp_path / "site"
    built = shutil.ignore_patterns(".*", "build", "dist", "*.so", "*.egg-info", "__pycache__")
    shutil.copytree(ROOT, clone, ignore=built)
    run("git", "init", cwd=clone)
    run("git", "add", ".", cwd=clone)
    run("git", "-c", "user.name=test", "-c", "user.email=", "commit", "-m", "Copy", cwd=clone)
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--target"]
    with subprocess.Popen([*install, site / "git", f"git+{clone.as_uri()}"], env=QUICK) as from_git:
        # `build` makes the sdist, and then the wheel from the sdist alone.
        run(sys.executable, "-m", "build", "--outdir", tmp_path / "dist", clone, env=QUICK)
        run(*install, site / "wheel", *(tmp_path / "dist").glob("*.whl"))
    assert from_git.returncode == 0
    for target in (site / "git", site / "wheel"):
        script = (
            "import graywalk as gw; print(gw.__file__, gw.binary_trees(3)[1], *gw.regions([[1]]))"
        )
        output = run(sys.executable, "-c", script, cwd=target)
        assert output == f"{target}/graywalk/__init__.py (0, 3, 1) (1,) (-1,)\n"
        assert (target / "graywalk" / "py.typed").exists()
        assert (target / "graywalk" / "pictures" / "page.html").exists()
        assert (target / "bin" / "graywalk").exists()
