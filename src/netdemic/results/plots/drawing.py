"""Put a sketch on a pair of axes, beside whatever is there already."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import count
from typing import TYPE_CHECKING, Any

from matplotlib import cbook
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle, StepPatch
from matplotlib.ticker import ScalarFormatter

from netdemic._support import checks
from netdemic._support.text import for_plot
from netdemic.errors import InputError
from netdemic.results.plots.sketch import Scale, Sketch, Span, Trace
from netdemic.results.plots.style import COLOURS, DASHES, as_percent, prepare

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axis import Axis

_HATCHES = ("", "//", "\\\\", "..", "xx")
_MOST_IN_A_COLUMN = 12


@dataclass
class _Layer:
    """One call of `plot`. Its artists carry it, so that it is gone when they are."""

    sketch: Sketch
    label: str | None
    artists: list[Artist] = field(default_factory=list)
    shades: list[Artist] = field(default_factory=list)


def draw(ax: Axes | None, sketch: Sketch, label: object, style: Mapping[str, Any]) -> Axes:
    """Draw it in colours that are still free, and make the legend and the axes hold for all."""
    if ax is not None and not isinstance(ax, Axes):
        raise InputError(
            f"The first argument of plot is Matplotlib's axes, not {checks.brief(ax)}. Name what "
            'to draw with variables=, as in plot(variables="incidence").'
        )
    _check(style, StepPatch if sketch.traces[0].form == "bars" else Line2D)
    layer = _Layer(sketch, None if label is None else str(label))
    layers = [*(_layers(ax) if ax else ()), layer]
    across = _shared([each.sketch.across for each in layers])
    up = _shared([each.sketch.up for each in layers])
    if len({each.sketch.calendar for each in layers} - {None}) > 1:
        raise InputError(
            "These axes show a result with another unit of time or start date. Draw on other axes."
        )
    ax = prepare(ax, across.label, up.label, percent=False)
    if sketch.across.log:
        ax.set_xscale("log")
    for trace in sketch.traces:
        artist = _trace(ax, trace, _look(ax, trace, layers, style))
        vars(artist)["_netdemic"] = layer
        layer.artists.append(artist)
    known = {span for each in layers[:-1] for span in each.sketch.spans}
    last = max(trace.x[-1] for trace in sketch.traces)
    for span in sketch.spans:
        if span in known or span.begin > (sketch.until or last):
            continue
        names = [*dict.fromkeys(s.name for each in layers for s in each.sketch.spans)]
        layer.shades.append(
            _shade(ax, span._replace(end=min(span.end, 100 * last)), names.index(span.name))
        )
    _limits(ax, [each.sketch for each in layers])
    _ticks(ax.yaxis, up)
    _ticks(ax.xaxis, across)
    if calendars := {each.sketch.calendar for each in layers if each.sketch.calendar}:
        calendars.pop()(ax)
        _limits(ax, [each.sketch for each in layers])  # New ticks make Matplotlib scale anew.
    if ax.get_title("left") in ("", for_plot(layers[0].sketch.title)):  # Or it is the caller's.
        alike = len({each.sketch.title for each in layers}) == 1
        ax.set_title(for_plot(sketch.title) * alike, loc="left", fontsize="medium")
    _legend(ax, layers)
    return ax


def _check(style: Mapping[str, Any], kind: type[Artist]) -> None:
    """Before anything is drawn, and with our own arguments among the suggestions."""
    known = [name.removeprefix("set_") for name in dir(kind) if name.startswith("set_")]
    for name in style.keys() - set(known):
        usual = ["variables", "groups", "label", "color", "linestyle", "linewidth", "alpha"]
        raise InputError(f"plot has no keyword {name!r}. {checks.choices(name, usual + known, 7)}")


def _layers(ax: Axes) -> list[_Layer]:
    found = (vars(artist).get("_netdemic") for artist in ax.get_children())
    return list({id(layer): layer for layer in found if layer}.values())


def _shared(scales: list[Scale]) -> Scale:
    """The axis that suits them all."""
    units, first, last = {each.unit for each in scales}, scales[0], scales[-1]
    if len(units) > 1 and units != {"share", "number"}:
        raise InputError(
            f'These axes show "{first.label}", and cannot also show "{last.label}". '
            "Draw on other axes."
        )
    if len(units) > 1:
        return Scale("Value", "number")
    general = {"share": "Share of people", "number": "Value", "people": "People", "time": "Time"}
    return (
        first
        if len({each.label for each in scales}) == 1
        else Scale(general[first.unit], first.unit)
    )


def _look(ax: Axes, trace: Trace, layers: list[_Layer], style: Mapping[str, Any]) -> dict[str, Any]:
    """The caller's keywords, with a colour and dashes that tell this trace from all before it."""
    given = cbook.normalize_kwargs(dict(style), Patch if trace.form == "bars" else Line2D)
    used = [to_hex(line.get_color()) for line in ax.lines if line.get_gid() != "faint"]
    used += [to_hex(each.get_edgecolor()) for each in ax.patches if "_netdemic" in vars(each)]
    if given.get("color") is None:
        ordered = ["black"] * trace.neutral + [COLOURS[trace.slot % len(COLOURS)], *COLOURS]
        given["color"] = min(ordered, key=lambda colour: used.count(to_hex(colour)))
    # Each further result has other dashes, because curves that agree would hide one another.
    lap = len(layers) - 1 + used.count(to_hex(given["color"]))
    if trace.form == "dots":
        return {"linestyle": "", "marker": "o", "markersize": 3.5, "zorder": 5} | given
    return {"linestyle": DASHES[lap % len(DASHES)]} | given


def _trace(ax: Axes, trace: Trace, look: dict[str, Any]) -> Artist:
    colour = look["color"]
    if trace.form == "bars":
        del look["color"]
        fill = {"fill": True, "facecolor": (colour, 0.35), "edgecolor": colour, "linewidth": 1.2}
        return ax.stairs(trace.y, trace.x, **fill | look)
    steps: dict[str, Any] = {"drawstyle": "steps-post"} if trace.form == "steps" else {}
    lone: dict[str, Any] = {"marker": "o"} if len(trace.x) == 1 else {}
    [line] = ax.plot(trace.x, trace.y, **steps | lone | look)
    line.sticky_edges.y.append(0)
    for low, high in trace.bands:
        x = trace.x if trace.band_x is None else trace.band_x
        shade = ax.fill_between(x, low, high, color=colour, alpha=0.16, linewidth=0)
        shade.sticky_edges.y.append(0)
    for other in trace.others:
        ax.plot(*other, color=colour, alpha=0.3, linewidth=0.6, zorder=1.5, gid="faint")
    return line


def _shade(ax: Axes, span: Span, index: int) -> Artist:
    name = for_plot(span.name)
    if span.begin == span.end:
        return ax.axvline(span.begin, color="0.3", linestyle=":", linewidth=1, label=name)
    # Added as a bare artist, it leaves the limits alone however long it lasts.
    shade = Rectangle((span.begin, 0), span.end - span.begin, 1, label=name, zorder=0.5)
    shade.set(facecolor=("0.5", 0.12), edgecolor=("0.5", 0.35), linewidth=0)
    shade.set(hatch=_HATCHES[index % len(_HATCHES)], transform=ax.get_xaxis_transform())
    return ax.add_artist(shade)


def _ticks(axis: Axis, scale: Scale) -> None:
    if scale.unit == "share":
        axis.set_major_formatter(as_percent)
    elif scale.log:
        axis.set_major_formatter("{x:g}")
    elif getattr(axis.get_major_formatter(), "func", None) is as_percent:
        axis.set_major_formatter(ScalarFormatter())


def _limits(ax: Axes, sketches: list[Sketch]) -> None:
    """From 0 up, and without the flat end. Limits that the caller has set stay."""
    begin = min(each.traces[0].x[0] for each in sketches)
    ax.update_datalim([(begin, 0)], updatex=False)
    ax.autoscale_view()
    ends = [each.until or max(trace.x[-1] for trace in each.traces) for each in sketches]
    if any(each.until for each in sketches) and ax.get_autoscalex_on() and max(ends) > begin:
        ax.set_xlim(begin, max(ends), auto=None)


def _legend(ax: Axes, layers: list[_Layer]) -> None:
    """Name each trace, and where there are several results, whose it is."""
    sources = [each.sketch.source for each in layers]
    unlabelled = [source for source, each in zip(sources, layers, strict=True) if not each.label]
    names = [trace.name for each in layers if not each.label for trace in each.sketch.traces]
    plain = len(set(sources)) == 1 and len(set(names)) == len(names)
    numbers = count(1)
    for layer, source in zip(layers, sources, strict=True):
        whose = layer.label or ("" if plain else source)
        if whose and not layer.label and unlabelled.count(source) > 1:
            whose += f" ({next(numbers)})"
        for artist, trace in zip(layer.artists, layer.sketch.traces, strict=True):
            whole = layer.label and len(layer.artists) == 1
            parts = [whose] if whole else filter(None, (whose, trace.name))
            artist.set_label(for_plot(": ".join(parts)))
    ours = [artist for each in layers for artist in each.artists if artist.axes]
    shades = [artist for each in layers for artist in each.shades if artist.axes]
    others = [each for each in ax.get_legend_handles_labels()[0] if each not in ours + shades]
    handles = [*ours, *others, *{each.get_label(): each for each in shades}.values()]
    columns = -(-len(handles) // _MOST_IN_A_COLUMN)
    size = "small" if len(handles) > 5 else None
    # Some versions of Matplotlib leave out a label that begins with an underscore.
    legend = ax.legend(
        handles, ["x"] * len(handles), ncols=columns, fontsize=size, edgecolor="none"
    )
    for text, handle in zip(legend.get_texts(), handles, strict=True):
        text.set_text(handle.get_label())
