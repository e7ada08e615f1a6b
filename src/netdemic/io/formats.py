"""Tell a file's format from its first lines, and name the reader of each."""

import re

from netdemic.errors import InputError
from netdemic.io.graphs.adjacency_lists import is_adjacency_list, read_adjacency_list
from netdemic.io.graphs.gml import read_gml
from netdemic.io.graphs.graphml_gexf import read_xml
from netdemic.io.graphs.graphviz import read_dot
from netdemic.io.graphs.leda import read_leda
from netdemic.io.graphs.lgl import is_lgl, read_lgl
from netdemic.io.graphs.matrix_market import read_matrix_market
from netdemic.io.graphs.node_link import read_json
from netdemic.io.graphs.pajek import read_pajek
from netdemic.io.graphs.tgf import is_tgf, read_tgf
from netdemic.io.graphs.ucinet import read_dl
from netdemic.io.options import Options
from netdemic.io.text.cells import head

READERS = {
    "adjlist": read_adjacency_list,
    "dl": read_dl,
    "dot": read_dot,
    "gexf": read_xml,
    "gml": read_gml,
    "graphml": read_xml,
    "json": read_json,
    "leda": read_leda,
    "lgl": read_lgl,
    "mtx": read_matrix_market,
    "pajek": read_pajek,
    "tgf": read_tgf,
}
# How each format starts, after any comments.
_OPENINGS = {
    "graphml": r"<(\?xml|!--|!doctype|html|(\w+:)?(graphml|gexf)\b)",
    "pajek": r"\*(vertices|network)\b",
    "gml": r'(\w+[ \t]+("[^"]*"|[\w.]+)\s+){0,5}graph\s*\[',
    "json": r'\{\s*"[^"]*"\s*:|\[\s*[\[{]',
    "dot": r'(?>\s|//.*|/\*(?s:.*?)\*/)*+(strict\s+)?(di)?graph\b\s*("[^"]*"|[^\n{,;]*)\s*\{',
    "dl": r"dl[\s,]+(n[rcm]?\s*=|n[rcm]?\s+\d+\s(?s:.*)\b(data|labels)\b|format\s*=|labels\b)",
    "leda": r"leda\.graph\s",
}
_FOREIGN = {
    r"version https://git-lfs": "a Git LFS pointer, not the data. Fetch the file itself.",
    r"(\S+ \d+\n)+\S+ \{.*\}(\n|$)": "a multiline adjacency list. Save it as an edge list.",
    r"nodedef>": "a GDF file. Save the network as GraphML or GEXF.",
    r"\*node data\b": "a VNA file. Save the network as UCINET DL or Pajek.",
}


def find_format(data: bytes, options: Options, name: str) -> str | None:
    """The format that the first lines show, or None for a table. The name only settles doubts."""
    lines, name = [line.strip() for line in head(data) if line.strip()], name.lower()
    if lines and re.match(r"%+\s*matrixmarket", lines[0], re.IGNORECASE):
        return "mtx"
    body = [line for line in lines if not line.startswith(("#", "%"))]
    opening = "\n".join(body[:200])[:20_000]
    for format, pattern in _OPENINGS.items():
        if re.match(pattern, opening, re.IGNORECASE):
            return format
    for pattern, kind in _FOREIGN.items():
        if re.match(pattern, opening[:2000], re.IGNORECASE):
            raise InputError(f"it is {kind}")
    # Without its banner, only the name and the line of sizes show a Matrix Market file.
    if re.match(r"(\d+)\s+\1[ \t]+\d+\n", opening) and ".mtx" in name:
        return "mtx"
    if options.columns or options.two_sided:
        return None
    if options.comments is None and is_tgf(data, name):
        return "tgf"
    if options.comments is None and is_lgl(lines, name):
        return "lgl"
    return "adjlist" if is_adjacency_list(data, options, name) else None
