"""Turn one of Numba's long errors into a line of the user's code, and a way to write it."""

import linecache
import re
from types import FunctionType

from graywalk.searches.jit import PLAIN_WAY

_ADVICE = [
    (
        r"yield in a closure",
        "it has a generator expression; put that in brackets, as in sum([x for x in p])",
    ),
    (
        r"Untyped global name '(\w+)'",
        r"it reads \1; make that a number, a NumPy array or a plain function of numbers",
    ),
    (r"Unknown attribute '(\w+)'", r"it has no .\1 there; write that as a loop"),
    (r"Use of unsupported NumPy function '([\w.]+)'", r"it has no \1; write that as a loop"),
    (
        r"Can't unify return type",
        "it returns values of several types; return the same type on every path",
    ),
    (
        r"Cannot unify .* for '(\w+)",
        r"the variable \1 holds values of several types; give each its own variable",
    ),
    (
        r"No implementation of function .*?(?:function|class|ufunc) '?([\w.]+)",
        r"it has no \1 for these values; write that as a loop over their entries",
    ),
]


def complaint(error: Exception, function: FunctionType) -> str:
    text, code = str(error), function.__code__
    place = getattr(error, "loc", None)
    file, line = getattr(place, "filename", ""), getattr(place, "line", 0)
    if not line or any(word in file for word in ("numba", "graywalk")):
        # The error arose inside Numba, or has no place of its own.
        file = code.co_filename
        mentioned = re.search(rf"{re.escape(file)} \((\d+)\)", text)
        line = int(mentioned[1]) if mentioned else code.co_firstlineno
    source = linecache.getline(file, line).strip()
    matches = (found.expand(advice) for key, advice in _ADVICE if (found := re.search(key, text)))
    advice = next(matches, f"it does not support all of that; {PLAIN_WAY}")
    quoted = f" (`{source[:80]}`)" if source else ""
    return f"Numba cannot compile line {line}{quoted}: {advice}"
