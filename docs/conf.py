"""Sphinx's settings. `make docs` writes the site to build/site."""

import graywalk

project, release = "graywalk", graywalk.__version__
author = "The graywalk authors"
html_theme, html_title, html_show_copyright = "furo", "graywalk", False
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_heading_anchors = 4
default_role = "literal"
smartquotes = False  # it would turn --near into a dash
autodoc_member_order = "bysource"
autodoc_typehints = "none"
