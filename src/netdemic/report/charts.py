"""A forecast's pictures, in people, each with its caption and its text alternative."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.ticker import LogLocator, MaxNLocator

from netdemic._support.arrays import Floats
from netdemic._support.files import Record
from netdemic._support.text import figure, points
from netdemic.report import plots
from netdemic.report.axes import MEASURES, mark_time, shade
from netdemic.report.clock import Clock
from netdemic.report.plain.headline import Headline, has_peak, total_of
from netdemic.report.portrait import Portrait
from netdemic.report.sheet import Chart, chart
from netdemic.results.findings import Findings
from netdemic.results.plots.style import COLOURS, DASHES, as_percent, prepare, show_the_action

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LABELS = {"prevalence": "Infectious at once", "cumulative": "Infections so far"}


def finish(ax: Axes, settings: Record, columns: int = 2, acting: str = MEASURES) -> None:
    """Shade and date a chart over time, and put its legend below, where it hides nothing.

    `acting` is what the legend calls the measures.
    """
    ax.set_ylim(bottom=0)
    shade(ax, settings)
    mark_time(ax, settings)
    # Matplotlib would leave out a name that begins with an underscore.
    named = [
        (each, acting if label == MEASURES else label)
        for each in (*ax.lines, *ax.collections, *ax.patches)
        if (label := str(each.get_label())) and not label.startswith(("_child", "_nolegend"))
    ]
    look = {"frameon": False, "fontsize": "small", "columnspacing": 1.2, "handlelength": 2.4}
    ax.figure.legend(*zip(*named, strict=True), loc="outside lower center", ncols=columns, **look)


def in_people(ax: Axes, label: str) -> None:
    """Axes over time that count people."""
    prepare(ax, "", label, percent=False)
    ax.yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    ax.yaxis.set_major_formatter("{x:,.10g}")


def over_time(forecast: Findings, said: Portrait, name: str) -> Chart:
    """Typical outbreaks, or else the one curve that there is."""
    clock, head, outlook = Clock.of(forecast.settings), Headline(forecast), forecast.outlook
    if name == "cumulative":
        size = head.people(outlook.final_size).middle
        alternative = f"Infections so far. Those ever infected are typically {size}."
        caption = "All infections so far, first cases included."
    else:
        peak, time = head.people(outlook.peak).middle, clock.moment(head.peak_time().middle)
        alternative = f"The infectious over time. They typically peak at {peak}, around {time}."
        if not has_peak(forecast):
            level = head.people(outlook.endemic_level).middle
            alternative = f"The infectious over time. They level off at about {level}."
        caption = "How many are infectious at each time."
        if said.outbreaks:
            caption += " Each line is one simulated outbreak."
            caption += " Those that fizzle out are left out." * (outlook.kind == "split")
        elif forecast.runs:
            caption += " Outbreaks peak at different times, so their mean peaks lower than each."
    return chart(lambda ax: _over_time(forecast, said, name, ax), alternative, caption, 3.8)


def _over_time(forecast: Findings, said: Portrait, name: str, ax: Axes) -> None:
    curve, outlook, scale = forecast.curve, forecast.outlook, total_of(forecast) or 1
    if total_of(forecast):
        in_people(ax, _LABELS[name])
    else:
        prepare(ax, "", _LABELS[name])
    for n, each in enumerate(said.outbreaks):
        look = (
            {"color": "#9aa7b3", "lw": 0.7} if n else {"color": COLOURS[0], "lw": 2.4, "zorder": 3}
        )
        label = {0: "A typical outbreak", 1: "Other outbreaks"}.get(n)
        ax.plot(each.t, scale * getattr(each, name), label=label, **look)  # type: ignore[arg-type]
    if not said.outbreaks:
        label = "The mean outbreak" if forecast.runs else "The outbreak"
        ax.plot(curve.t, scale * curve[name], color=COLOURS[0], lw=2.4, label=label)
        if (band := forecast.band(name)) is not None:
            ax.fill_between(curve.t, *scale * band, alpha=0.15, lw=0, label="Nine in ten")
    if name == "prevalence" and has_peak(forecast) and outlook.peak_time.value <= curve.t[-1]:
        top = outlook.peak_time.value, scale * outlook.peak.value
        ax.plot(*top, "D", color="black", mec="white", ms=8, label="The typical peak", zorder=4)
    if forecast.settings["times"] is None:
        show_the_action(ax, curve.t, curve.prevalence, share=0.02)
    else:
        ax.set_xlim(curve.t[0], max(curve.t[-1], curve.t[0] + 1e-9))
    finish(ax, forecast.settings)


def sizes(forecast: Findings) -> Chart | None:
    """How often an outbreak has each size."""
    if (runs := forecast.runs) is None:
        return None
    total, counts = total_of(forecast), np.rint(runs.final_sizes * runs.num_nodes)
    scale, width = 1 if total else 1 / runs.num_nodes, np.ceil((np.ptp(counts) + 1) / 40)
    edges = np.arange(counts.min() - 0.5, counts.max() + width, width)

    def draw(ax: Axes) -> None:
        prepare(ax, "People ever infected", "Share of outbreaks")
        shares = np.histogram(counts, edges)[0] / len(counts)
        ax.stairs(shares, scale * edges, fill=True, color=COLOURS[0])
        ax.xaxis.set_major_locator(MaxNLocator(5, integer=bool(total), steps=[1, 2, 5, 10]))
        ax.xaxis.set_major_formatter("{x:,.10g}" if total else as_percent)
        if (cut := forecast.outlook.major_above) is not None:
            line = scale * (cut * runs.num_nodes + 0.5)
            ax.axvline(line, color="black", ls=":", label="Major outbreaks begin")
            ax.figure.legend(loc="outside lower center", frameon=False, fontsize="small")

    return chart(
        draw,
        f"The size of each simulated outbreak: from {counts.min():,.0f} to {counts.max():,.0f} "
        f"of {runs.num_nodes:,} people.",
        "The size of every simulated outbreak"
        + (", with those that fizzle out." if forecast.outlook.kind == "split" else "."),
        3.8,
    )


def incidence(forecast: Findings) -> Chart | None:
    """Runs that are seen at one time only have none."""
    curve, clock = forecast.curve, Clock.of(forecast.settings)
    if "incidence" not in curve:
        return None
    fastest = clock.moment(figure(curve.t[curve.incidence.argmax()]))

    def draw(ax: Axes) -> None:
        prepare(ax, "", f"Newly infected {clock.per}")
        ax.plot(curve.t, curve.incidence, color=COLOURS[0], label="Mean")
        if (band := forecast.band("incidence")) is not None:
            ax.fill_between(curve.t, *band, alpha=0.15, lw=0, label="Nine in ten")
        show_the_action(ax, curve.t, curve.prevalence, share=0.02)
        finish(ax, forecast.settings)

    return chart(
        draw,
        f"New infections over time. They are fastest at {fastest}.",
        "Incidence: how fast people are being infected, as a share of everyone.",
    )


def models(forecast: Findings) -> Chart | None:
    """Each model beside the simulation."""
    if not forecast.scores:
        return None
    best, worst = forecast.scores[0], forecast.scores[-1]

    def draw(ax: Axes) -> None:
        drawn = plots.sketch(forecast, "models", False)
        prepare(ax, "", "Infectious")
        for n, each in enumerate(drawn.traces):
            colour, dashes = COLOURS[(n - 1) % 6] if n else "black", DASHES[n % len(DASHES)]
            ax.plot(each.x, each.y, color=colour, ls=dashes, lw=1.3 if n else 2.2, label=each.name)
        ax.set_xlim(forecast.curve.t[0], max(drawn.until or forecast.curve.t[-1], 1e-9))
        finish(ax, forecast.settings, columns=1)

    return chart(
        draw,
        f"Each model's prevalence beside the simulated mean. The errors run from "
        f"{points(best.error)} points ({best.model}) to {points(worst.error)} ({worst.model}).",
        "The models against the mean of the simulations, which peaks lower than a typical "
        "outbreak. In brackets is each one's error. Models that agree hide one another.",
        height=3.8 + 0.2 * len(forecast.scores),
    )


def degrees(forecast: Findings, said: Portrait) -> Chart | None:
    """How many partners people have."""
    if not (shares := said.degrees):
        return None
    mean, most = (figure(forecast.structure[name]) for name in ("mean_degree", "max_degree"))
    return chart(
        lambda ax: _degrees(*shares, ax),
        f"The share of people by number of partners. The mean is {mean}, and the most {most}.",
        "How many partners people have, which is called their degree.",
    )


def _degrees(values: Floats, shares: Floats, ax: Axes) -> None:
    wide = values[-1] > 100
    prepare(ax, "Number of partners", "Share of people", percent=not wide)
    if wide:
        ax.plot(values, shares, "o", color=COLOURS[0], markersize=3)
        ax.set_xscale("symlog", linthresh=1, linscale=0.3)
        ax.set(yscale="log", xlim=(-0.2 if values[0] == 0 else 0.8 * values[0], 1.3 * values[-1]))
        ax.xaxis.set_major_formatter("{x:g}")
        ax.yaxis.set_major_locator(
            LogLocator(subs=(1, 3) if np.ptp(np.log10(shares)) < 3 else (1,))
        )
        ax.yaxis.set_major_formatter(as_percent)
        ax.yaxis.set_minor_formatter("")
    else:
        ax.bar(values, shares, 0.8 * np.diff(values).min(initial=1), color=COLOURS[0])
        ax.xaxis.set_major_locator(MaxNLocator(8, integer=True))
        ax.set_xlim(-0.6, values[shares > 1e-3 * shares.max()][-1] + 1)
