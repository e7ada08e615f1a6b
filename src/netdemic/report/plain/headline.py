"""A forecast's first screen: how likely, how many, how soon, and what helps."""

from netdemic._support.statistics import Estimate
from netdemic._support.text import counted, figure, percent
from netdemic.report.clock import Clock
from netdemic.report.plain import assumptions, rounding
from netdemic.report.plain.parts import HELPS, Point, Table, capital, listing
from netdemic.report.plain.rounding import Rounded
from netdemic.results.findings import Findings, Variant

IF_MAJOR = ", if it takes off"
REPEAT = "To go on beyond its end, repeat the record (--repeat)."
_FIND_OUT = "To weigh isolation, tests, closures or vaccination, use netdemic compare."
_CHANCE = "Chance of a major outbreak"
SHIFTS = ("A quarter lower", "As assumed", "A quarter higher")


def total_of(forecast: Findings) -> int | None:
    """The number of people; None if the population is endless, though a sample may be simulated."""
    return forecast.settings["population"].get("num_nodes") or None


def has_peak(forecast: Findings) -> bool:
    """Without immunity a lasting infection has no wave, and its highest moment is only noise."""
    return not (forecast.outlook.endemic_level and forecast.disease.course.immune is None)


class Headline:
    """Words for the outlook, and for its variants in the same terms."""

    def __init__(self, forecast: Findings) -> None:
        self._forecast, self._outlook = forecast, forecast.outlook
        self._clock, self._total = Clock.of(forecast.settings), total_of(forecast)
        self._own = Variant.of(1.0, forecast.outlook, forecast.runs.runs if forecast.runs else None)
        self._whole = f"the {self._total:,} people" if self._total else "the population"

    def people(self, share: Estimate | None, of: Variant | None = None) -> Rounded:
        """A size or a peak, rounded as its runs allow."""
        assert share is not None
        return rounding.people(share, _described(of or self._own), self._total)

    def peak_time(self, of: Variant | None = None) -> Rounded:
        """Likewise."""
        return rounding.spread((of or self._own).peak_time, _described(of or self._own))

    def likely(self) -> Point | None:
        outlook, runs = self._outlook, self._forecast.runs
        if outlook.probability is None:
            return None
        odds = rounding.chance(outlook.probability)
        if runs is None:
            text = f"One random first case alone starts a major outbreak with chance {odds}."
            return Point("How likely", f"{odds} from one case", text)
        cases = counted(self._forecast.first_cases or 0, "first case")
        major = f"major outbreak ({outlook.major_size:,} people or more)"
        if not outlook.probability.value:
            text = f"No {major} is expected from {cases}: none of {runs.runs:,} simulated is one."
        elif outlook.probability.value > 0.998:
            text = f"A {major} is all but certain from {cases}."
        else:
            text = f"The chance of a {major} is {_about(odds)}, from {cases}."
            text += " Otherwise it fizzles out."
        return Point("How likely", f"{capital(odds)} chance", text)

    def many(self) -> Point:
        outlook, size = self._outlook, self.people(self._outlook.final_size)
        if self._forecast.runs is None:
            return Point("How many", size.middle, f"The outbreak infects {size} of the population.")
        subject = "A major outbreak" if outlook.kind == "split" else "The outbreak"
        once = f" at least once by {self._end}" if outlook.persistence else ""
        text = f"{subject} typically infects about {size.middle} of {self._whole}{once}."
        text += f" Nine in ten infect {size.range}." * size.varies
        of = f" of {self._total:,}" if self._total else ""
        return Point(
            "How many" + IF_MAJOR * (outlook.kind == "split"), f"About {size.middle}{of}", text
        )

    def soon(self) -> Point | None:
        outlook, clock = self._outlook, self._clock
        if not has_peak(self._forecast):
            return None
        if outlook.peak_time.value == 0:
            text = "The number of infectious people typically falls from the first."
            return Point("How soon", "Falls from the start", text)
        peak, time = self.people(outlook.peak), self.peak_time()
        who = f"{peak.middle} {'person' if peak.middle == '1' else 'people'}"
        text = (
            f"It peaks around {clock.moment(time.middle)}, with about "
            f"{who if self._total else f'{peak.middle} of people'} infectious at once."
        )
        if time.varies:
            text += f" Nine in ten peak after {time.low} to {clock.length(time.high)}"
            text += f", with {peak.range} infectious." if peak.varies else "."
        if outlook.peak_time.value > self._forecast.curve.t[-1]:
            text += " That is after the last time asked for."
        day = clock.date(float(time.middle.replace(",", "")))
        return Point("How soon", f"Peak around {day or clock.moment(time.middle)}", text)

    def lasting(self) -> Point | None:
        """Where immunity wanes."""
        outlook = self._outlook
        if outlook.persistence is None or outlook.cut_short:
            return None
        if outlook.endemic_level is None:
            text = f"In every run the infection dies out, by {self._end} at the latest."
            return Point("How long", "It dies out", text)
        level = self.people(outlook.endemic_level)
        text = (
            f"The chance that it is still there at {self._end} is "
            f"{_about(rounding.chance(outlook.persistence))}, and then about {level} of "
            f"{self._whole} are infectious at any time."
        )
        text += " That has not settled yet, so it is no endemic level." * (not outlook.settled)
        return Point("How long", f"About {level.middle} ill at a time", text)

    def helps(self) -> Point | None:
        """Only what was computed, and how to find out more."""
        forecast = self._forecast
        if not forecast.sensitivity:
            return None
        if (without := forecast.without_measures) is not None:
            changes = self._changes(without, self._own)
            text = f"The measures take {changes}." if changes else "The measures change little."
            short = self._in_short(without, self._own, "with the measures")
        else:
            changes = self._changes(self._own, lower := forecast.sensitivity[0])
            text = "A quarter less transmission would "
            text += f"take {changes}." if changes else "change little."
            short = self._in_short(self._own, lower, "with a quarter less spread")
        return Point(HELPS, short if changes else "Little changes", f"{text} {_FIND_OUT}")

    def _changes(self, before: Variant, after: Variant) -> str:
        was, now = self._figures(before), self._figures(after)
        # The size of a major outbreak is not to be held against that of a fizzle.
        alike = (before.kind == "fizzles") == (after.kind == "fizzles")
        names = {_CHANCE: "the chance of a major outbreak"}
        if self._forecast.runs is None:
            names = {}  # That of one first case, which is not this start.
        if alike:
            size = "its typical size" if before.kind == "split" else "the number infected"
            names |= {"Infected": size, "Ill at a time": "the number ill at a time"}
        unit = " people" * bool(self._total)
        parts = [
            f"{words} from {was[name]} to {now[name]}{unit * (name != _CHANCE)}"
            for name, words in names.items()
            if name in was and name in now and was[name] != now[name]
            if not (was[name].startswith("over") and now[name].startswith("over"))
        ]
        return listing(parts) if parts else ""

    def _in_short(self, before: Variant, after: Variant, how: str) -> str:
        was, now = self._figures(before), self._figures(after)
        if "split" in (before.kind, after.kind) or before.kind != after.kind:
            return f"{capital(now[_CHANCE])} chance {how}"
        name = "Ill at a time" if "Ill at a time" in was.keys() & now.keys() else "Infected"
        return f"{now[name]} {name.lower()} {how}"

    def _figures(self, each: Variant) -> dict[str, str]:
        found = {}
        if each.probability:
            found[_CHANCE] = rounding.chance(each.probability)
        found["Infected"] = self.people(each.final_size, each).middle
        if has_peak(self._forecast):
            found["Infectious at the peak"] = self.people(each.peak, each).middle
            found[f"{capital(self._clock.unit or 'time')} of the peak"] = self.peak_time(
                each
            ).middle
        if each.endemic_level:
            found["Ill at a time"] = self.people(each.endemic_level, each).middle
        return found

    def sensitivity(self) -> Table | None:
        """With transmission a quarter lower or higher."""
        if not self._forecast.holds("sensitivity") or not self._forecast.sensitivity:
            return None
        rows = dict(zip(SHIFTS, self._forecast.sensitivity, strict=True))
        return self._table("Transmission", rows, SHIFTS[1])

    def effect(self) -> Table | None:
        """With and without the measures."""
        if (without := self._forecast.without_measures) is None:
            return None
        return self._table("Measures", {"Without": without, "With": self._own}, "With")

    def _table(self, title: str, variants: dict[str, Variant], own: str) -> Table:
        figures = {name: self._figures(each) for name, each in variants.items()}
        columns = [*{column: None for each in figures.values() for column in each}]
        if self._own.probability is None:
            columns = [column for column in columns if column != _CHANCE]
        mixed = len({each.kind == "fizzles" for each in variants.values()}) > 1
        names = {n: n + " *" * (mixed and each.kind == "fizzles") for n, each in variants.items()}
        for name, each in variants.items():
            # A bound would differ with the number of runs alone, and look like an effect.
            if each.runs and each.probability and each.probability.value in (0, 1):
                figures[name][_CHANCE] = "every run" if each.probability.value else "no run"
        rows = [[names[n], *(figures[n].get(column, "–") for column in columns)] for n in variants]
        if (runs := next(each.runs for name, each in variants.items() if name != own)) is None:
            caption = "The chance is that from one first case." * (_CHANCE in columns)
        else:
            caption = "Typical figures" + ", in people" * bool(self._total)
            caption += ", of the major outbreaks" * any(
                v.kind == "split" for v in variants.values()
            )
            caption += ". Where there are next to none (*), they are of all runs" * mixed
            caption += f". Rows other than “{own}” rest on {counted(runs, 'run')}."
        return Table([title, *columns], rows, caption, names[own])

    def caveats(self) -> list[str]:
        """What would make the first screen misleading by itself."""
        outlook, shown, said = self._outlook, self._forecast.typical_runs, []
        if len(outlook.humps) > 1:
            sizes = [
                f"about {self._rough(each.final_size)} in {each.share:.0%} of them"
                for each in outlook.humps
            ]
            said.append(f"Major outbreaks come in {len(sizes)} sizes: {listing(sizes)}.")
        cut, of = outlook.cut_short, "runs"
        if (
            outlook.kind == "split"
            and shown
            and shown.cut_short is not None
            and shown.cut_short.any()
        ):
            cut, of = float(shown.cut_short.mean()), "major outbreaks"
        if cut:
            said.append(
                f"The record ends while the infection is still there in {percent(cut)} of the "
                f"{of}. They are cut short, so the sizes are too small. {REPEAT}"
            )
        return said + assumptions.caveats(self._forecast.settings)

    def _rough(self, share: float) -> str:
        if self._total is None:
            return f"{rounding.roughly(100 * share)}%"
        count = share * self._total
        return f"{rounding.rounded(count, count / 30, whole=True, most=self._total)} people"

    def mean_size(self) -> list[str]:
        """With the fizzles, if there are any."""
        if self._outlook.kind != "split" or self._outlook.mean_final_size is None:
            return []
        size = self._rough(self._outlook.mean_final_size)
        return [f"The mean over all runs, with those that fizzle out, is {size} infected."]

    @property
    def _end(self) -> str:
        return self._clock.moment(figure(self._forecast.curve.t[-1]))


def _described(variant: Variant) -> int | None:
    """The runs that its sizes and times are of."""
    if variant.runs and variant.kind == "split" and variant.probability:
        return round(variant.runs * variant.probability.value)
    return variant.runs


def _about(odds: str) -> str:
    return f"about {odds}" if odds[0].isdigit() else odds
