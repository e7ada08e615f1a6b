"""How Sphinx builds the manual: see `make docs`. It runs no example, and needs no network."""

import inspect
import sys
from pathlib import Path

from pygments.lexers import TextLexer

import netdemic
from netdemic.results.saving import Saveable

sys.path.insert(0, str(Path(__file__).parent))

project, release = "netdemic", netdemic.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "formulas"]

myst_heading_anchors = 3
default_role = "code"  # Docstrings mark code as Markdown does.
highlight_language = "text"
smartquotes = False  # It would turn the -- of a flag into a dash.

autodoc_typehints = "none"  # Their aliases are private, and so would explain nothing.
autodoc_default_options = {"members": True, "inherited-members": "BaseException"}
napoleon_numpy_docstring = False
napoleon_use_ivar = True
add_module_names = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = f"netdemic {release}"
html_static_path = ["manual.css"]
html_css_files = ["manual.css"]
html_show_search_summary = False  # A browser refuses to fetch them for a site opened as files.
html_show_copyright = html_show_sourcelink = False


def adapt_docstring(app, what, name, thing, options, lines):
    if what in ("property", "attribute") and lines:
        lines[0] = f": {lines[0]}"  # Napoleon takes all before the first colon for a type.
    # A `Forecast` and a `Comparison` leave their attributes to a private base class.
    if what == "class" and lines[2:] and lines[2].startswith("Its attributes are those of"):
        base = next(base for base in thing.__mro__[1:] if f"`{base.__name__}`" in lines[2])
        lines[1:3] = inspect.getdoc(base).splitlines()[1:]


def drop_private_types(app, what, name, thing, options, lines):
    lines[:] = [line for line in lines if not line.startswith(":vartype ")]


def hide_constructor(app, what, name, thing, options, signature, returns):
    """Only the verbs make results."""
    return ("", None) if what == "class" and issubclass(thing, Saveable) else None


def setup(app):
    app.add_lexer("csv", TextLexer)
    app.connect("autodoc-process-docstring", adapt_docstring, priority=400)
    app.connect("autodoc-process-docstring", drop_private_types, priority=600)  # After Napoleon.
    app.connect("autodoc-process-signature", hide_constructor)
