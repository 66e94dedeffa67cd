"""The shell examples of the manual. Pytest runs its Python examples as doctests."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import graywalk

ROOT = Path(__file__).parents[1]
EXAMPLES = [
    example
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    for example in re.findall(r"^\$ (graywalk .*)\n((?:[^$`].*\n)*)", page.read_text("utf-8"), re.M)
]


@pytest.mark.parametrize(("command", "output"), EXAMPLES, ids=[command for command, _ in EXAMPLES])
def test_a_command_prints_what_the_manual_shows(command, output):
    arguments = [sys.executable, "-m", *shlex.split(command)]
    assert subprocess.check_output(arguments, cwd=ROOT, text=True) == output


@pytest.mark.parametrize("page", ["pictures.md", "clusters.md"])
def test_the_scripts_run(page, tmp_path):
    scripts = re.findall(
        r"^```sh\n(.*?)^```", (ROOT / "docs" / page).read_text("utf-8"), re.M | re.S
    )
    (tmp_path / "search").write_text("#!/bin/sh\nhead -1\n")
    (tmp_path / "search").chmod(0o755)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "SLURM_ARRAY_TASK_ID": "7"}
    command = ["bash", "-e", "-o", "pipefail", "-c", "".join(scripts)]
    subprocess.run(command, cwd=tmp_path, env=environment, check=True)
    written = [file for file in tmp_path.iterdir() if file.name != "search"]
    assert written and all(file.stat().st_size for file in written)


def test_the_calls_for_users_of_other_tools_work():
    page = (ROOT / "docs" / "migration.md").read_text("utf-8")
    calls = re.findall(r"\| `(gw\.[^`]*)`", page)
    assert len(calls) == page.count("\n| ") - 1
    a, g = [[1, 0], [1, 1]], ["ab", "bc"]
    found = [eval(call, {"gw": graywalk, "A": a, "G": g}) for call in calls]
    sizes = [x.size if hasattr(x, "blocks") else x for x in found]
    hasse, mesh = sizes.pop(14), sizes.pop(15)
    # The sizes that the other tools give.
    assert sizes[:14] == [6, 6, 32, 6, 12, 6, 10, 132, 384, 42, 120, 4, (1, -2, 1), (1, 4, 4)]
    assert sizes[14:] == [1806, 120, 32, 2, 3, 7, 10, 5, 6, 8, 15, 4, 1, 4, 1, 3]
    assert (len(hasse), len(hasse.edges), str(mesh)) == (14, 21, "231:11")


def test_every_page_is_in_the_readme_and_on_the_site():
    readme, site = ((ROOT / name).read_text("utf-8") for name in ("README.md", "docs/index.md"))
    for page in {file.stem for file in ROOT.glob("docs/*.md")} - {"index"}:
        assert f"\n{page}\n" in site
        assert f"(docs/{page}.md)" in readme or page == "reference"
