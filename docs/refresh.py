"""Rewrite the parts of the manual that come from the source.

python docs/refresh.py [--pictures]

With --pictures it runs the gallery's examples instead, keeps what they draw, and charts the first
table of speed.md.
"""

import contextlib
import io
import re
import sys
import tempfile
from importlib import import_module
from pathlib import Path

import matplotlib as mpl
from matplotlib.figure import Figure
from PIL import Image

import netdemic as nd
from netdemic.cli import main
from netdemic.cli.flags import FLAGS, spelled
from netdemic.models.registry import NAMES, why_not
from netdemic.results.plots.style import COLOURS

DOCS = Path(__file__).resolve().parent

# Each heading's file under netdemic/models, whose docstring states the equations.
EQUATIONS = {
    "Basic pairwise": "degree.basic_pairwise",
    "Compact pairwise": "degree.compact_pairwise",
    "Basic effective degree": "degree.basic_effective_degree",
    "Compact effective degree": "degree.compact_effective_degree",
    "Reduced effective degree": "degree.reduced_effective_degree",
    "Edge-based": "degree.ebcm",
    "Edge-based, with correlations, groups, weights or any disease": "structured.class_ebcm",
    "Edge-based, with triangles": "structured.clustered_ebcm",
    "Edge-based, swapping": "changing.swapping",
    "Edge-based, dormant": "changing.dormant",
    "Edge-based, activity": "changing.activity",
    "Edge-based, fleeting and well mixed": "changing.fleeting",
    "Basic pairwise, swapping": "changing.basic_pairwise",
    "Compact pairwise, swapping": "changing.compact_pairwise",
    "Compact pairwise, any disease": "degree.staged_pairwise",
    "Basic pairwise, SIS": "degree.sis.basic_pairwise",
    "Basic effective degree, SIS": "degree.sis.basic_effective_degree",
    "Mean field": "degree.mean_field",
    "Clustered pairwise": "structured.clustered_pairwise",
    "Message passing": "graph.message_passing",
    "Triangle pairs": "graph.triangle_pairs",
    "All pairs": "graph.all_pairs",
    "Conditioned pairs": "graph.conditioned_pairs",
    "Memory pairs": "memory.graph",
    "Memory pairs, by degree": "memory.degree",
    "Master equation": "exact.master_equation",
}


def models():
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        main(["models"])
    return f"```text\n{printed.getvalue()}```\n"


def flags():
    text = ""
    for section, table in FLAGS.items():
        text += f"## {section.capitalize()}\n\n| Flag | Meaning |\n|---|---|\n"
        for name, flag in table.items():
            text += f"| `{spelled(name)} {flag.metavar or ''}".rstrip() + f"` | {flag.help} |\n"
        text += "\n"
    return text


def equations():
    text = "| Model | Variables for SIR, or else SIS | The full system adds |\n|---|---|---|\n"
    path, sir = nd.Network.from_edges([(0, 1), (1, 2)]), nd.SIR(beta=1, gamma=1)
    for name in NAMES:
        disease = nd.SIS(beta=1, gamma=1) if why_not(name, path, sir) else sir
        problem = path, disease, nd.Start.nodes([0])
        few, many = (nd.solve(*problem, model=name, full=full).variables for full in (False, True))
        cells = [
            ", ".join(f"`{v}`" for v in names) for names in (few, [v for v in many if v not in few])
        ]
        text += f"| `{name}` | {' | '.join(cells)} |\n"
    for heading, file in EQUATIONS.items():
        text += f"\n## {heading}\n\n{import_module(f'netdemic.models.{file}').__doc__}"
    return text


def school():
    return f"```python\n{(DOCS.parent / 'examples/synthetic_school.py').read_text('utf-8')}```\n"


def speeds():
    """For each task, its target and the ratios that were measured."""
    table = re.search(r"(^\|.*\n)+", (DOCS / "speed.md").read_text("utf-8"), re.M)[0]
    rows = (row.strip("| ").split(" | ") for row in table.splitlines()[2:])
    return {
        f"{task}, against {against}".replace("`", ""): [
            [float(ratio) for ratio in re.findall(r"[\d.]+", cell)] for cell in cells
        ]
        for task, against, *cells in rows
    }


def draw_speeds():
    tasks = speeds()
    figure = Figure(figsize=(9, 5.6), layout="constrained")
    axes = figure.subplots()
    marks = ("Target", "|", "black", 14), ("Measured", "o", COLOURS[0], 5)
    for column, (name, marker, colour, size) in enumerate(marks):
        points = [(x, y) for y, row in enumerate(tasks.values()) for x in row[column]]
        axes.plot(*zip(*points, strict=True), marker, color=colour, markersize=size, label=name)
    axes.set(xscale="log", xlim=(1, None), xlabel="Times as fast", ylim=(len(tasks) - 0.5, -0.5))
    axes.set_yticks(range(len(tasks)), tasks)
    axes.xaxis.set_major_formatter("{x:g}×")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper right")
    figure.savefig("speed.png")


def draw_pictures():
    mpl.use("agg")
    mpl.rcParams["figure.figsize"] = 6.4, 3.6
    text, names = school() + (DOCS / "gallery.md").read_text("utf-8"), {}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for code in re.findall(r"```python\n(.*?)```", text, re.S):
            exec(code, names)
        draw_speeds()
        for path in Path().glob("*.png"):  # A palette makes them a third of the size.
            small = Image.open(path).convert("RGB").quantize(method=Image.Quantize.MAXCOVERAGE)
            small.save(DOCS / "pictures" / path.name, optimize=True)


def refreshed():
    """Each page with a generated part, as it should be."""
    parts = {"choosing": models, "command-line": flags, "equations": equations, "school": school}
    for page, part in parts.items():
        path = DOCS / f"{page}.md"
        before, _, after = re.split(
            r"(?<=<!-- generated -->\n)(.*)(?=<!-- end -->)", path.read_text("utf-8"), flags=re.S
        )
        yield path, f"{before}\n{part().rstrip()}\n\n{after}"


if __name__ == "__main__":
    if "--pictures" in sys.argv:
        draw_pictures()
    else:
        for path, text in refreshed():
            path.write_text(text, "utf-8")
