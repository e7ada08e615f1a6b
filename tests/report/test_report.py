"""What the reports say, and in which order."""

import html
import math
import re
from datetime import date
from functools import cache

import pandas as pd
import pytest

import netdemic as nd
from netdemic._support.statistics import Estimate
from netdemic.report import axes
from netdemic.report.clock import Clock
from netdemic.report.plain import assumptions, measures, rounding
from netdemic.results.settings import record
from tests.support import KARATE

SIR, ONE = nd.SIR(beta=0.6, gamma=1), nd.Start.cases(1)
TIMED = "i,j,time,end\na,b,0,30\nb,c,24,48\n"
READ = "ward.csv --timed --file-unit hour --beta 1 --gamma 1 --first-cases 1 --seed 1"


@cache
def forecast(**calendar):
    isolation = nd.Isolation(0.5, delay=1, begin=1, end=4)
    options = {"seed": 1, "max_runs": 400, "models": ["ebcm"], "measures": isolation}
    return nd.forecast(KARATE, SIR, ONE, **options, **calendar)


def visible(page):
    """The text that is not folded away."""
    shown = re.sub(r"<(style|script|details)\b.*?</\1>", "", page, flags=re.DOTALL)
    return html.unescape(re.sub(r"<[^>]*>", " ", shown))


def test_the_page_answers_first_in_people_and_without_jargon(tmp_path):
    made = forecast(time_unit="days", start_date=date(2026, 2, 27))
    page = nd.load(made.save(tmp_path / "a.json")).save(tmp_path / "a.html").read_text("utf-8")
    text = visible(page)
    order = ["How likely", "How many", "How soon", "Who", "What helps", "Who is at risk"]
    places = [text.index(each) for each in (*order, "Measures", "What was assumed")]
    assert places == sorted(places)
    assert f"About {round(34 * made.outlook.final_size.value)} of 34" in text
    assert "from day 1 (28 February 2026) until day 4 (3 March 2026)" in text
    assert not re.search(r"ebcm|closure\b|\w=|\w\(|\w_\w", text)
    assert "ebcm" in page


def test_without_a_unit_no_day_is_claimed(tmp_path):
    text = visible(forecast().save(tmp_path / "a.html").read_text("utf-8"))
    assert "around time" in text
    assert not re.search(r"\bdays?\b", text + str(forecast()), re.IGNORECASE)


def test_a_timed_file_is_read_in_the_unit_that_is_named(cli, write):
    write(TIMED, "ward.csv")
    line = f"compare {READ} --isolate 1 --isolate-after 1 --runs 2"
    assert "over 2 days" in cli(line).out
    assert "over 48 hours" in cli(f"{line} --time-unit hours").out
    assert "over 48 hours" in cli(f"{line} --unit hour").out
    write('[calendar]\ntime_unit = "hour"\nstart_date = 2026-03-02', "hours.toml")
    assert "on 2 March 2026, 00:00" in cli(f"{line} --scenario hours.toml").out
    assert "over 48 hours" in cli(f"inspect {READ} --scenario hours.toml --beta 0").err
    assert "disagree" in cli(f"{line} --time-unit hour --unit day", 2).err


def test_units_and_dates_never_disagree_in_silence(write):
    hours = nd.read_timed(write(TIMED), unit="hour", file_unit="hour")
    counts = pd.Series([1, 1], pd.to_datetime(["2026-03-02", "2026-03-03"]))
    other = {"more": nd.Scenario(population=hours)}
    for ask, message in [
        (lambda: nd.forecast(hours, SIR, ONE, time_unit="day"), "days, but .* read in hours"),
        (lambda: nd.compare(KARATE, SIR, ONE, other, time_unit="day"), "'more' were read in hours"),
        (lambda: nd.fit(hours, SIR, ONE, counts), "hours, but counts with dates are in days"),
        (lambda: nd.fit(KARATE, SIR, ONE, counts, start_date="2026-03-02"), "on 1 March 2026"),
        (lambda: nd.forecast(KARATE, SIR, ONE, start_date="2026-03-02"), "need the unit"),
        (lambda: nd.forecast(KARATE, SIR, ONE, time_unit="day", start_date="2/3"), "date like"),
        (lambda: nd.forecast(KARATE, SIR, ONE, time_unit="moon"), "cannot be 'moon'"),
    ]:
        with pytest.raises(nd.InputError, match=message):
            ask()


def test_a_clock_counts_in_its_own_unit():
    weeks = Clock.of({"time_unit": "week", "start_date": "2024-02-22"})
    assert weeks.moment(1) == "week 1 (29 February 2024)"
    assert weeks.date(1e12) is None


@pytest.mark.parametrize(
    ("share", "runs", "total", "said"),
    [
        ((0.5333, 0.28, 0.72), 5000, 75, "40 (21 to 54)"),
        ((0.53337, 0.2811, 0.7266), 40, 10_000, "5,000 (3,000 to 7,000)"),
        ((0.53337, 0.5281, 0.5396), 5000, 10_000, "5,330 (5,280 to 5,400)"),
        ((0.9969, 0.5, 1), 40, 327, "326 (160 to 327)"),
        ((0.53337, 0.4811, 0.5766), 40, None, "53% (48% to 58%)"),
    ],
)
def test_people_have_the_digits_that_the_runs_support(share, runs, total, said):
    assert str(rounding.people(Estimate(*share), runs, total)) == said


@pytest.mark.parametrize(
    ("chance", "said"),
    [
        ((0.437, 0.43, 0.444), "44%"),
        ((0.437, 0.3, 0.6), "40%"),
        ((0.0012, 0.0005, 0.003), "0.1%"),
        ((0, 0, 0.088), "under 9%"),
        ((1, 0.91, 1), "over 91%"),
        ((0.975, 0.87, 0.995), "98%"),
    ],
)
def test_a_chance_is_never_rounded_to_a_certainty(chance, said):
    assert rounding.chance(Estimate(*chance)) == said


def test_the_shaded_times():
    disease = SIR.with_schedule({2: 0.5, 3: 0.2, 5: 1, 8: 2})
    acting = [nd.Screening(every=1, begin=1, end=4), nd.Isolation(delay=1, begin=3, end=6)]
    settings = {"disease": disease.describe(), "measures": [each.describe() for each in acting]}
    assert axes.spans(settings) == [
        (1, 6, "Measures in force"),
        (2, 5, "Transmission lowered"),
        (8, math.inf, "Transmission raised"),
    ]


@pytest.mark.parametrize(
    ("start", "said"),
    [
        (nd.Start({2: 0.1}, 0.2), "10% of those with 2 partners. Already immune: 20% of"),
        (nd.Start.groups({"a": 0.5}, vaccination=nd.Vaccination.groups({"b": 1})), "100% of “b”"),
        (nd.Start.nodes(range(8), vaccination=nd.Vaccination.nodes([9])), "“5” and 2 more"),
        (nd.Start(vaccination=nd.Vaccination(0.3, efficacy=0.9)), "90% of doses protect"),
        (nd.Start.partners_of_random(0.1, 0.5), "50% of the partners of a random 10%"),
        (nd.Start.two_steps_from_random(0.1), "two steps from a random 10%"),
        (nd.Start.partners_of_degree(2, with_degree=3), "with 3 partners who are partners of"),
    ],
)
def test_every_start_has_its_sentence(start, said):
    assert said in assumptions.assumed(record(KARATE, SIR, start, None))["First cases"]


def test_any_disease_and_every_measure_have_their_sentences():
    states = {
        "I": nd.State(beta=math.log(2), period=2, then={"A": 0.25, "S": 0.75}),
        "A": nd.State(beta=math.log(2) / 2, period=nd.Duration.fixed(1), then="R"),
        "R": nd.State(),
    }
    settings = record(KARATE, nd.Disease(states), ONE, None, time_unit="week")
    said = assumptions.assumed(settings)["Disease"]
    assert "being susceptible again (75%) or “A” (25%)" in said
    assert "“A” is 50% as infectious, lasts for 1 week" in said
    assert "in one week as the partner of an infectious person, the risk is 50%" in said
    every = {
        nd.Isolation(0.7, delay=2, length=3): "who are still infected are found 2 weeks after",
        nd.Screening(every=2, sensitivity=0.8): "every 2 weeks. A test finds 80%",
        nd.Tracing(0.5, look_back=3, onward=True): "from the last 3 weeks",
        nd.Shutdown("class", after_cases=2): "shuts for good on finding 2 cases",
        nd.Shutdown("4"): "Each group in column 4 shuts",
        nd.Campaign(rate=5, doses=20, strategy=["a", "b"]): "“a” and “b”, up to 20 in all",
    }
    lines = measures.sentences([each.describe() for each in every], Clock("week"))
    assert all(part in line for part, line in zip(every.values(), lines, strict=True))


def test_a_report_states_the_r0_that_beta_was_chosen_for(tmp_path):
    flu, options = nd.calibrate(KARATE, SIR, r0=2), {"seed": 1, "max_runs": 50, "models": []}
    plans = {"longer": nd.Scenario(disease=nd.SIR(beta=flu.beta, gamma=0.5))}
    for made in (
        nd.forecast(KARATE, flu.with_schedule({3: 0.5}), ONE, **options),
        nd.compare(KARATE, flu, ONE, plans, runs=20, seed=1),
    ):
        page = nd.load(made.save(tmp_path / "a.json")).save(tmp_path / "a.html")
        assert visible(page.read_text("utf-8")).count("chosen to give an R0 of 2 in a model") == 1
    assert "calibration" not in nd.forecast(KARATE, flu.with_beta(0.1), ONE, **options).settings


def test_repeated_rows_that_count_alike_are_a_caveat(write):
    path = write("time,i,j\n" + "".join(f"{20 * t},a,b\n" for t in range(9)) + "200,b,c\n")
    for options, said in (({}, 1), ({"weight": "contacts"}, 0), ({"min_weight": 2}, 0)):
        settings = record(nd.read_network(path, **options), SIR, ONE, None)
        assert len(assumptions.caveats(settings)) == said
    assert assumptions.caveats(record(nd.read_network(write("1,2\n2,1\n")), SIR, ONE, None)) == []


def test_a_comparison_prices_the_further_cases_against_the_next_plan():
    town, start = nd.Degrees.poisson(8).sample(300, seed=1), nd.Start.cases(5)
    found = nd.Isolation(0.5, delay=0.5)
    plans = {"isolate": [found], "trace": [found, nd.Tracing(length=5)]}
    made = nd.compare(town, SIR, start, plans, runs=300, seed=1, time_unit="day")
    table = made.to_frame()
    more, fewer = (table.loc["trace", n] - table.loc["isolate", n] for n in ("time_away", "cases"))
    [price] = re.findall(r"Against “isolate”, that is .* about ([\d.]+) for each", str(made))
    assert float(price) == pytest.approx(-more / fewer, rel=0.05)
    assert "Next is “isolate”" in str(made)


def test_doses_given_beforehand_are_a_cost_of_the_plan_that_adds_them(tmp_path):
    def given(coverage, efficacy=1):
        return ONE.with_vaccination(nd.Vaccination(coverage, efficacy=efficacy))

    plans = {"half": nd.Scenario(start=given(0.5)), "all": nd.Scenario(start=given(1, 0.5))}
    made = nd.compare(KARATE, SIR, ONE, plans, runs=20, seed=1)
    assert made.to_frame().doses.tolist() == [0, 17, 34]
    assert "Under “half”, every dose is taken to protect" in str(made)
    assert "changed" not in visible(made.save(tmp_path / "a.html").read_text("utf-8"))
    made = nd.compare(KARATE, SIR, given(0.5), plans, runs=20, seed=1)
    assert made.to_frame().doses.tolist() == [0, 0, 17]


def test_classes_can_close_without_isolating_anyone():
    only_found = nd.Isolation(0.7, delay=0.5, length=0)
    made = nd.compare(KARATE, SIR, ONE, {"find": [only_found]}, runs=2000, seed=1)
    assert made.outcomes["find"].costs["found"] > 1
    assert made.outcomes["find"].costs["time_away"] == 0
    assert made.alike("find") == [made.baseline.name]
    assert measures.sentences([only_found.describe()], Clock())[0].endswith("do not isolate.")


def test_a_share_next_to_everyone_has_few_digits():
    assert str(rounding.people(Estimate(1 - 1e-9, 0.9, 1 - 1e-12), 400, None)).count(">99.9%") == 2


def test_a_fit_predicts_each_count_and_none_beyond_the_people(cli, write):
    write("day,ill\n1,2\n2,30\n3,12\n4,80\n5,45\n", "ill.csv")
    line = "fit --contacts 1 --num-nodes 100 --cases ill.csv --observed prevalence --seed 1"
    printed = cli(f"{line} --infectious-period 20 --noise-dispersion 1 -o a.json").out
    made = nd.load("a.json")
    assert made.to_frame().reported_q95.max() == made.predict([6], runs=100).reported.max() == 100
    assert printed.startswith("The count, last 45, is predicted to stand at")
    rows = re.findall(r"^\W*Time (\d+)\s+(\d+) \(", printed, re.MULTILINE)
    assert [int(time) for time, _ in rows] == list(range(6, 13))
    for (_, count), median in zip(rows, made.to_frame().reported_q50[5:], strict=True):
        assert int(count) == pytest.approx(median, abs=5)
