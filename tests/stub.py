"""Write the top level's names for type checkers, which cannot follow its lazy imports."""

from itertools import groupby
from pathlib import Path

import graywalk as gw

STUB = Path(__file__).parents[1] / "src" / "graywalk" / "__init__.pyi"


def text():
    homes = sorted((f"graywalk.{gw._HOMES[name]}", name) for name in gw.__all__)
    lines = "".join(
        f"from {module} import {', '.join(f'{name} as {name}' for _, name in names)}\n"
        for module, names in groupby(homes, key=lambda home: home[0])
    )
    return f"# Written by `make stub`.\n{lines}\n__version__: str\n"


if __name__ == "__main__":
    STUB.write_text(text())
