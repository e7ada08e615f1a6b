"""A Sphinx extension that typesets the manual's plain-text equations as MathML.

Equations are written once, in Unicode, so that they read well in a docstring and in a plain file.
The libraries that make MathML all start from LaTeX, which does not.

An indented block holds equations, with two or more spaces between those on one line. A line that
begins with + goes on from the last. Scripts are x_k, x_{s,i} and θ^k, also in prose.
"""

import re
import unicodedata
from html import escape
from itertools import groupby
from typing import NamedTuple

from docutils import nodes

WORDS = r"new cases|[a-z]{5,}|exp|ln"
SCRIPT = r"\{[^}]*\}|[A-Z],[a-z]|[A-Za-z]+|[κ\d]"
TOKEN = re.compile(rf"[_^](?:{SCRIPT})|{WORDS}|\bdt?\b(?!\w)|\d+|\+=|\S\u0307?")
BRACKETS = {"(": ")", "[": "]", "⟨": "⟩"}
BETWEEN_TERMS = {"=", "+=", "+", "−", "∝", ","}


class Part(NamedTuple):
    text: str
    markup: str


def tag(name, *children):
    return f"<{name}>{''.join(children)}</{name}>"


def symbol(token):
    if token.endswith("\u0307"):
        return f'<mover accent="true">{symbol(token[0])}<mtext>˙</mtext></mover>'
    if token in ("Σ", "Π"):
        return tag("mo", "∑" if token == "Σ" else "∏")
    if token in ("d", "dt"):
        return '<mi mathvariant="normal">d</mi>' + "<mi>t</mi>" * (token == "dt")
    if re.fullmatch(WORDS, token):
        return tag("mtext", f"\u2009{token}\u2009")
    if token.isdigit() or token.isalpha():
        return tag("mn" if token.isdigit() else "mi", token)
    tight = ' lspace="0" rspace="0"' * (token in "′″/|")
    return f'<mo stretchy="false"{tight}>{escape(token)}</mo>'


def with_script(base, token):
    text = token[1:].strip("{}")
    script = tag("mtext", text) if text == "ex" else row(list(text))
    return Part(base.text, tag("msub" if token[0] == "_" else "msup", base.markup, script))


def term(parts):
    """A product. It is a built-up fraction only where that cannot change what a sum covers."""
    texts, markup = [part.text for part in parts], [part.markup for part in parts]
    if texts.count("/") == 1 and "ln" not in texts:
        at = texts.index("/")
        if "Σ" not in texts[:at] or texts[at + 1] == "Σ":
            return tag("mfrac", tag("mrow", *markup[:at]), tag("mrow", *markup[at + 1 :]))
    return "".join(markup)


def row(tokens, closing=None):
    """Take tokens off the list, up to the closing bracket."""
    parts = []
    while tokens and tokens[0] != closing:
        token = tokens.pop(0)
        if token in BRACKETS:
            inside = row(tokens, BRACKETS[token])
            parts.append(Part("", tag("mrow", symbol(token), inside, symbol(tokens.pop(0)))))
        elif token[0] in "_^":
            parts[-1] = with_script(parts[-1], token)
        elif token in "′″":
            parts[-1] = Part("", tag("mrow", parts[-1].markup, symbol(token)))
        elif token == "−" and parts and parts[-1].text == "=":
            parts.append(Part(token, '<mo form="prefix">−</mo>'))
        else:
            parts.append(Part(token, symbol(token)))
    terms = groupby(parts, lambda part: part.text in BETWEEN_TERMS)
    return tag("mrow", *(term(list(group)) for _, group in terms))


def typeset(cell):
    """One equation, or a remark in words beside it."""
    if re.match(r"(where|as) ", cell):
        return tag("span", escape(cell))
    text = unicodedata.normalize("NFD", cell)
    for digit, plain in {"₁": "_1", "₂": "_2", "₃": "_3", "²": "^2"}.items():
        text = text.replace(digit, plain)
    text = text.replace("=\u0338", "≠")
    return f'<math displaystyle="true">{row(TOKEN.findall(text))}</math>'


def block(text):
    lines = re.sub(r"\n\s*\+", " +", text.strip()).splitlines()
    rows = (tag("div", *map(typeset, re.split(r"\s{2,}", line.strip()))) for line in lines)
    return f'<div class="formulas">{"".join(rows)}</div>'


def typeset_page(app, page):
    if app.env.docname == "reference":
        return
    for node in list(page.findall(nodes.literal_block)):
        if node.get("language") == "none":  # An indented block, and not a fenced one.
            node.replace_self(nodes.raw("", block(node.astext()), format="html"))
    for node in list(page.findall(nodes.Text)):
        pieces = re.split(rf"(?<=[^\s_])([_^](?:{SCRIPT}))", node.astext())
        if len(pieces) > 1 and isinstance(node.parent, nodes.paragraph):
            kinds = {"_": nodes.subscript, "^": nodes.superscript}
            scripted = [
                kinds[piece[0]](text=piece[1:].strip("{}")) if index % 2 else nodes.Text(piece)
                for index, piece in enumerate(pieces)
            ]
            node.parent.replace(node, scripted)


def setup(app):
    app.connect("doctree-read", typeset_page)
    return {"parallel_read_safe": True}
