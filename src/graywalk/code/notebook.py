"""How a code shows in a notebook."""

from graywalk.code.listing import Listing
from graywalk.errors import brief, in_figures

_SHOWN = 8


def html_table(code: Listing, is_counted: bool) -> str:
    from html import escape

    first = list(code[: _SHOWN + 1])
    known = is_counted or len(first) <= _SHOWN
    size = f"{in_figures(code.size)} objects" if known else "not yet counted"
    cells = [(str(i), escape(brief(x))) for i, x in enumerate(first[:_SHOWN])]
    cells += [("&vellip;", "")] * (len(first) > _SHOWN)
    rows = "".join(f"<tr><th>{i}</th><td><code>{text}</code></td></tr>" for i, text in cells)
    return f"<table><caption><code>{escape(repr(code))}</code>: {size}</caption>{rows}</table>"
