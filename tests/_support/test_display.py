"""What a notebook shows."""

from dataclasses import replace
from html.parser import HTMLParser

import numpy as np
import pytest

import netdemic as nd
from tests.support import BRANCHING, KARATE, TWO_DEGREES

EVIL = '"><script>alert(1)</script>'
FLU, START = nd.SIR(beta=0.5, gamma=1), nd.Start(0.1)
NETWORK = replace(KARATE, attributes={EVIL: [EVIL] * 30 + ["b"] * 4}).grouped_by(EVIL)


class Shown(HTMLParser):
    def __init__(self, value):
        super().__init__()
        self.tags, self.texts = {}, []
        self.feed(value._repr_html_())

    def handle_starttag(self, tag, attributes):
        self.tags[tag] = dict(attributes)

    def handle_data(self, data):
        self.texts.append(data)


SHOWN = {
    "network": (lambda: NETWORK, [EVIL, "30", "4.59", "17"]),
    "timed": (lambda: nd.Timed.timetable([(KARATE, 1)]), ["4.59"]),
    "degrees": (lambda: TWO_DEGREES, ["5", "6.8"]),
    "groups": (lambda: nd.Groups.from_network(NETWORK), [EVIL, "88.2%"]),
    "changing": (lambda: nd.Swapping(TWO_DEGREES, rate=1).sample(100, seed=1), ["8"]),
    "measure": (lambda: nd.Shutdown(EVIL), [EVIL, "after_cases"]),
    "disease": (
        lambda: BRANCHING.with_schedule({3: 0.25}),
        ["I (60.0%), A (40.0%)", "0.4", "0.25"],
    ),
    "start": (lambda: nd.Start.nodes([EVIL]), ["infected", "vaccination"]),
    "vaccination": (lambda: nd.Vaccination.groups({EVIL: 0.5}), ["efficacy"]),
    "closures": (lambda: nd.check_closures(KARATE, START, seed=1), ["strong_pairs"]),
    "curve": (lambda: nd.solve(nd.Groups.from_network(NETWORK), FLU, START), [EVIL]),
    "ensemble": (lambda: nd.simulate(NETWORK, FLU, START, runs=5, seed=1), ["Time of the peak"]),
    "outbreak": (lambda: nd.trace_outbreak(NETWORK, FLU, START, seed=1), []),
}


@pytest.mark.parametrize("kind", SHOWN)
def test_it_shows_its_facts_and_text_stays_text(kind):
    make, facts = SHOWN[kind]
    shown = Shown(value := make())
    assert {repr(value), *facts} <= set(shown.texts)
    assert shown.tags.keys() <= {"div", "p", "strong", "table", "tr", "th", "td", "img"}
    assert ("img" in shown.tags) == (kind in ("curve", "ensemble", "outbreak"))


def test_major_outbreaks_have_rows_of_their_own_beside_fizzles():
    runs = nd.simulate(KARATE, FLU, nd.Start.cases(1), runs=201, seed=1, major=10)
    texts = Shown(runs).texts
    for heading, chosen in {"All runs": slice(None), "Major outbreaks": runs.major}.items():
        median = float(texts[texts.index(heading) + 6])
        assert median == pytest.approx(np.median(runs.final_sizes[chosen]) * 34)


def test_runs_with_waning_immunity_show_their_level_and_their_last_time():
    runs = nd.simulate(KARATE, nd.SIS(beta=2, gamma=1), START, runs=20, times=[0, 40], seed=1)
    texts = Shown(runs).texts
    assert "People ever infected by time 40" in texts
    assert texts[-2:] == ["Endemic level", f"{runs.endemic_level():.1%}"]


def test_many_people_and_groups_make_a_short_page():
    people = np.arange(50_000)
    ring = nd.Network.from_edges(np.column_stack([people, np.roll(people, 1)]), len(people))
    homes = replace(ring, attributes={"home": (people // 2).tolist()}).grouped_by("home")
    assert len(homes._repr_html_()) < 6000
    assert Shown(homes).texts[-1] == "…"


def test_a_report_stays_in_a_frame_of_its_own(tmp_path):
    made = nd.forecast(NETWORK, FLU, START, models=[], max_runs=50, seed=1)
    shown = Shown(made)
    assert list(shown.tags) == ["iframe"]
    assert shown.tags["iframe"]["sandbox"] == "allow-scripts"
    assert shown.tags["iframe"]["srcdoc"] == made.save(tmp_path / "a.html").read_text("utf-8")
