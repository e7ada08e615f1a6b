"""Who is at risk: by group, or else by the number of partners."""

import math

import numpy as np

from netdemic._support.arrays import Floats, Ints
from netdemic._support.text import counted, figure
from netdemic.report.clock import Clock
from netdemic.report.plain.headline import total_of
from netdemic.report.plain.parts import Point, Table, quoted
from netdemic.report.plain.rounding import rounded
from netdemic.results.findings import Findings

_CLEAR = 1.1  # The ratio of two risks from which one is called the higher.


def by_group(forecast: Findings) -> Table | None:
    """The mean share of each group that is infected, highest first."""
    curve, runs = forecast.curve, forecast.typical_runs
    if not curve.holds("groups") or len(curve.groups) < 2:
        return None
    wanes = forecast.disease.course.wanes
    shares = {
        name: float(each["prevalence" if wanes else "cumulative"][-1])
        for name, each in curve.groups.items()
    }
    names = sorted(shares, key=lambda name: -shares[name])
    # Those of samples differ from run to run, and old files lack them.
    sized = total_of(forecast) and not forecast.redrawn
    sized = sized and all(each.holds("num_nodes") for each in curve.groups.values())
    # A group's share varies from run to run about half as much as one person's fate.
    rows, worth = [], 4 * runs.runs if runs else None
    for name in names:
        size = (sized and curve.groups[name].num_nodes) or 0
        count = f"{rounded(shares[name] * size, size / 100, whole=True, most=size)} of {size:,}"
        rows.append([str(name), *[count] * bool(sized), risk(shares[name], worth)])
    what = "Infectious" if wanes else "Infected"
    if wanes or forecast.settings["times"] is not None:
        end = Clock.of(forecast.settings).moment(figure(curve.t[-1]))
        what += f" {'at' if wanes else 'by'} {end}"
    caption = "Each group's average" + (
        ", in a major outbreak." if forecast.outlook.kind == "split" else "."
    )
    headings = ["Group", what, *["Share"] * bool(sized)]
    return Table(headings, rows, caption, bars=[shares[name] for name in names])


def risk(share: float, runs: int | None) -> str:
    """A mean over so many runs, in per cent."""
    doubt = 100 * math.sqrt(max(share * (1 - share), 0) / runs) if runs else 0
    return f"{rounded(100 * share, max(doubt, 1), most=100)}%"


def among_groups(table: Table, forecast: Findings) -> Point:
    """The two ends of that table."""
    (top, most, *_), (bottom, least, *_) = table.rows[0], table.rows[-1]
    lead = "In a major outbreak" if forecast.outlook.kind == "split" else "On average"
    what = table.headings[1][0].lower() + table.headings[1][1:]
    figures = f"{lead}, about {most} in {quoted(top)} are {what}, and {least} in {quoted(bottom)}"
    if table.bars[0] <= _CLEAR * table.bars[-1] or most == least:
        return Point("Who", "All groups much alike", f"{figures}. The groups differ little.")
    return Point("Who", f"{quoted(top)} is hit hardest", f"{figures}, the group that is hit least.")


def among_people(risks: Floats, partners: Ints, forecast: Findings) -> Point | None:
    """The tenth with the most partners against the tenth with the fewest.

    The one highest risk would be mostly the luck of the runs.
    """
    if not len(risks):
        return None
    low, high = np.quantile(partners, [0.1, 0.9], method="nearest")
    if low == high:
        return None
    many, few = (float(risks[chosen].mean()) for chosen in (partners >= high, partners <= low))
    runs = forecast.runs.runs if forecast.runs else None
    what = "The chance of infection" if forecast.time_ill is None else "The share of time spent ill"
    text = (
        f"{what} is about {risk(many, runs)} for those with {counted(int(high), 'partner')} or "
        f"more, and {risk(few, runs)} for those with {f'{low:,} or fewer' if low else 'none'}."
    )
    clear = many > _CLEAR * few and risk(many, runs) != risk(few, runs)
    return Point(
        "Who", "Those with many partners" if clear else "Not only the well connected", text
    )
