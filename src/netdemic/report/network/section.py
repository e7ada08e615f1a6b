"""A scene as a part of the page. Without scripts, and on paper, it shows the peak."""

import base64
import hashlib
import json
import unicodedata
from collections.abc import Callable
from importlib import resources
from itertools import accumulate, combinations

import numpy as np
from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from netdemic._support.arrays import Floats
from netdemic._support.files import Record
from netdemic._support.text import for_terminal
from netdemic.report.network.layout import LINE, WIDTH, Layout, lay_out
from netdemic.report.network.replay import IMMUNE, INCUBATING, INFECTIOUS, SUSCEPTIBLE


def _file(name: str) -> str:
    return (resources.files("netdemic.report.network") / name).read_text("utf-8")


_SCRIPT = _file("player.js")
SCRIPT_SOURCE = Markup("'sha256-{}'").format(
    base64.b64encode(hashlib.sha256(_SCRIPT.encode()).digest()).decode()
)
"""What the page's content security policy must allow. The script holds no data."""

_STATES = {
    SUSCEPTIBLE: "susceptible",
    INCUBATING: "infected, not infectious",
    INFECTIOUS: "infectious",
    IMMUNE: "past it, or immune",
}
_MOST_BANDS = 66  # All those of twelve groups.
_MOST_NAMED = 3  # Of the groups that one meets.
_LETTER = 7  # Its usual width.


def render(scene: Record | None, when: Callable[[float], str] = "time {:g}".format) -> Markup:
    """The picture, its slider and its table. `when` words a time."""
    if scene is None or "absent" in scene:
        return Markup('<p class="aside">{}</p>').format(scene["absent"]) if scene else Markup()
    names = [for_terminal(name) for name in scene["names"]]
    meetings, counts = np.array(scene["meetings"], float), np.array(scene["counts"])
    layout, peak = lay_out(scene["drawn"], meetings), scene["peak"]
    places = [f"M{x:.1f} {y:.1f}" for x, y in layout.people]
    shapes = _shapes(layout.spacing)
    times = [when(float(f"{t:.3g}")) for t in scene["t"]]
    times = [time[:1].upper() + time[1:] for time in times]
    played = {"places": places, "shapes": shapes, "times": times}
    played |= {name: scene[name] for name in ("states", "counts")}
    states = [
        {
            "number": state,
            "name": name,
            "key": "M8 8" + _shapes(7)[state],
            "path": "".join(
                place + shapes[state]
                for place, now in zip(places, scene["states"][peak], strict=True)
                if int(now) == state
            ),
        }
        for state, name in _STATES.items()
        if counts[:, state].any()
    ]
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["people"] = "{:,}".format
    page = environment.from_string(_file("section.html")).render(
        scene=scene,
        attribute=for_terminal(scene["attribute"]),
        width=WIDTH,
        layout=layout,
        discs=_discs(names, layout),
        bands=_bands(meetings, layout),
        all_bands=np.count_nonzero(np.triu(meetings, 1)),
        states=states,
        now=counts[peak].tolist(),
        time=times[peak],
        wave=_wave(counts[:, INFECTIOUS]),
        rows=_rows(names, scene["sizes"], meetings),
        played=json.dumps(played, separators=(",", ":")),
        style=Markup(_file("section.css")),
        script=Markup(_SCRIPT),
    )
    return Markup(page)


def _shapes(spacing: float) -> list[str]:
    """A ring, a triangle, a diamond and a cross, as paths from their middles."""
    a, b, c = (round(spacing * share, 1) for share in (0.52, 0.8, 0.98))
    return [
        f"m-{a} 0a{a} {a} 0 1 0 {2 * a:g} 0a{a} {a} 0 1 0 -{2 * a:g} 0",
        f"m0 -{b}l{b} {1.6 * b:.1f}h-{2 * b:g}z",
        f"m0 -{c}l{c} {c}l-{c} {c}l-{c} -{c}z",
        f"m-{a} -{a}l{2 * a:g} {2 * a:g}m0 -{2 * a:g}l-{2 * a:g} {2 * a:g}",
    ]


def _discs(names: list[str], layout: Layout) -> list[Record]:
    """Each with its name, on the side away from the bands."""
    discs = []
    for name, (x, y), radius, room in zip(names, *layout[:3], strict=True):
        widths = accumulate(1 + (unicodedata.east_asian_width(c) in "WF") for c in name)
        fitting = sum(width <= 2 * room / _LETTER for width in widths)
        below = layout.ring and y > layout.height / 2 + 1
        discs.append(
            {
                "name": name if fitting == len(name) else name[: fitting - 1] + "…",
                **{k: f"{v:.1f}" for k, v in {"x": x, "y": y, "r": radius}.items()},
                "line": f"{y + radius + LINE - 1 if below else y - radius - 4:.1f}",
            }
        )
    return discs


def _bands(meetings: Floats, layout: Layout) -> list[tuple[str, str]]:
    """The path and the width of each. They bow inwards, and so miss the discs between."""
    pairs = [pair for pair in combinations(range(len(meetings)), 2) if meetings[pair] > 0]
    pairs = sorted(pairs, key=lambda pair: -meetings[pair])[:_MOST_BANDS]
    # The scale allows for the contact within groups, so groups that keep apart look so.
    heaviest = max([meetings[pair] for pair in pairs[:1]] + [np.diag(meetings).mean() / 4])
    bands = []
    for pair in pairs:
        first, second = layout.centres[list(pair)]
        bend = 0.65 * (first + second) / 2 + 0.35 * layout.centres.mean(axis=0)
        path = "M{:.0f} {:.0f}Q{:.0f} {:.0f} {:.0f} {:.0f}".format(*first, *bend, *second)
        bands.append((path, f"{max(0.25, 22 * meetings[pair] / heaviest):.2f}"))
    return bands


def _wave(infectious: Floats) -> str:
    """The outline of the people infectious, frame by frame, in a box of 100 by 100."""
    x, y = np.linspace(0, 100, len(infectious)), 100 - 96 * infectious / max(infectious.max(), 1)
    return "M0 100" + "".join(f"L{a:.1f} {b:.0f}" for a, b in zip(x, y, strict=True)) + "V100z"


def _rows(names: list[str], sizes: list[int], meetings: Floats) -> list[Record]:
    """Each group's shares of contact: with itself, and with those whom it meets most."""
    rows: list[Record] = []
    for own, contact in enumerate(meetings):
        shares = contact / (contact.sum() or 1)
        met = [g for g in np.argsort(-shares, kind="stable") if g != own and shares[g] > 0]
        rows.append(
            {
                "name": names[own],
                "size": sizes[own],
                "own": _whole_percent(shares[own]) if contact.any() else "",
                "met": [(names[g], _whole_percent(shares[g])) for g in met[:_MOST_NAMED]],
            }
        )
    return sorted(rows, key=lambda row: -row["size"])


def _whole_percent(share: float) -> str:
    return "<1%" if 0 < share < 0.005 else ">99%" if 0.995 <= share < 1 else f"{share:.0%}"
