"""`plot` draws the result's own numbers, and shares axes with other results."""

import io

import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import netdemic as nd
from tests.support import KARATE, TWO_DEGREES, assert_close

FLU, START = nd.SIR(beta=0.5, gamma=1), nd.Start(0.05)
CLUBS = KARATE.grouped_by("club")
MARKUP = ["_hidden", "$x^$", "<b>[red]</b>"]


@pytest.fixture
def ax():
    return Figure().add_subplot()


@pytest.fixture(scope="module")
def made():
    plans = {"_$isolate$": [nd.Isolation(delay=0.2)]}
    counts = [3, 9, 20, 31, 22, 12]
    return {
        "curve": nd.solve(TWO_DEGREES, FLU, START),
        "runs": nd.simulate(CLUBS, FLU, START, runs=200, seed=1),
        "outbreak": nd.trace_outbreak(KARATE, FLU, nd.Start.cases(5), seed=1),
        "forecast": nd.forecast(CLUBS, FLU, START, models=["ebcm"], max_runs=400, seed=1),
        "comparison": nd.compare(KARATE, FLU, START, plans, runs=50, seed=1),
        "fit": nd.fit(
            TWO_DEGREES,
            FLU,
            nd.Start(0.005),
            counts,
            num_nodes=200,
            noise="poisson",
            model="ebcm",
            seed=1,
        ),
    }


def legend(ax):
    ax.figure.savefig(io.BytesIO(), format="svg", dpi=20)  # Bad mathematics fails only here.
    return [text.get_text().replace(r"\$", "$") for text in ax.get_legend().get_texts()]


@pytest.mark.parametrize("kind", ["curve", "runs", "outbreak", "forecast", "comparison", "fit"])
def test_every_result_takes_a_label_and_keywords_and_refuses_the_unknown(made, ax, kind):
    label = " ".join(MARKUP)
    assert made[kind].plot(ax, label=label, lw=4, c="red") is ax
    named = [line for line in ax.lines if line.get_label().startswith("_hidden")]
    assert named
    assert sum(text.startswith(label) for text in legend(ax)) == len(named)
    assert {(line.get_linewidth(), line.get_color()) for line in named} == {(4, "red")}
    assert len({(line.get_linestyle(), line.get_marker()) for line in named}) == len(named)
    with pytest.raises(nd.InputError, match=r"no variable 'nope'.*Choose from"):
        made[kind].plot(ax, variables="nope")
    with pytest.raises(nd.InputError, match="group"):
        made[kind].plot(ax, groups="nope")
    with pytest.raises(nd.InputError, match="variables="):
        made[kind].plot("incidence")
    with pytest.raises(nd.InputError, match="Did you mean 'variables'"):
        made[kind].plot(ax, variable="incidence")


def test_two_results_share_axes_in_colours_of_their_own(made, ax):
    made["curve"].plot(ax)
    assert legend(ax) == ["S", "I", "R"]
    ax.plot([0], [0], label="mine", color="black")
    made["runs"].plot(ax, label="Simulated")
    ours = [f"{whose}: {state}" for whose in ("ebcm", "Simulated") for state in "SIR"]
    assert legend(ax) == [*ours, "mine"]
    assert len({to_hex(line.get_color()) for line in ax.lines}) == 7
    assert ax.get_title("left") == ""
    assert_close(ax.lines[-1].get_ydata(), made["runs"]["R"].mean(axis=0))


def test_the_axes_grow_to_hold_a_later_result_unless_the_caller_fixed_them(ax):
    low, high = (
        nd.solve(TWO_DEGREES, nd.SIR(beta=g, gamma=g * h), START) for g, h in [(5, 3), (0.1, 0.5)]
    )
    low.plot(ax, variables="I")
    high.plot(ax, variables="I")
    assert legend(ax) == ["ebcm (1): I", "ebcm (2): I"]
    assert ax.get_ylim()[0] == 0 < high.peak < ax.get_ylim()[1]
    assert ax.get_xlim()[1] > 2 * high.peak_time
    ax.set(xlim=(0, 3), ylim=(0, 0.1))
    high.plot(ax)
    assert (ax.get_xlim(), ax.get_ylim()) == ((0, 3), (0, 0.1))
    ax.clear()
    low.plot(ax, variables="I", label="Again")
    assert legend(ax) == ["Again"]


def test_incidence_and_a_models_own_variables(made, ax):
    curve = made["curve"].plot(ax, variables=["incidence", "theta", "S_k"]) and made["curve"]
    assert legend(ax) == ["incidence", "theta", "S_k[k=2]", "S_k[k=8]"]
    expected = [curve.incidence, curve["theta"], *curve["S_k"].T]
    assert_close([line.get_ydata() for line in ax.lines], expected)
    assert "%" not in ax.get_yticklabels()[1].get_text()
    with pytest.raises(nd.InputError, match="table at each time"):
        nd.solve(TWO_DEGREES, FLU, START, model="basic-effective-degree").plot(ax, variables="x_si")


def test_groups(made, ax):
    made["runs"].plot(ax, groups=True)
    assert legend(ax) == ["Mr. Hi", "Officer"]
    made["forecast"].plot(ax, groups="Officer", variables="cumulative", label="Officers")
    assert_close(ax.lines[1].get_ydata(), made["runs"].mean.groups["Officer"].prevalence)
    assert_close(ax.lines[2].get_ydata(), made["forecast"].curve.groups["Officer"].cumulative)


def test_the_histogram_of_sizes_counts_every_run(made, ax):
    runs = made["runs"]
    runs.plot(ax, variables="final_sizes")
    shares, edges, _ = ax.patches[0].get_data()
    assert shares.sum() == pytest.approx(1)
    assert shares @ (edges[1:] + edges[:-1]) / 2 == pytest.approx(runs.final_sizes.mean())
    made["forecast"].plot(ax, variables="final_sizes", label="Forecast")
    assert len({to_hex(each.get_edgecolor()) for each in ax.patches}) == 2
    with pytest.raises(nd.InputError, match="other axes"):
        runs.plot(ax)
    with pytest.raises(nd.InputError, match="picture of its own"):
        runs.plot(variables=["I", "final_sizes"])


def test_an_outbreak_counts_its_people(made, ax):
    outbreak = made["outbreak"]
    outbreak.plot(ax, variables=["infected", "incidence"])
    (t, ill), (edges, rate) = (line.get_data() for line in ax.lines)
    began, ended = outbreak.infection_times[:, None], outbreak.recovery_times[:, None]
    assert_close(ill, ((began <= t) & (t < ended)).mean(axis=0))
    assert rate[:-1] @ np.diff(edges) == pytest.approx(outbreak.final_size - 5 / 34)


def test_a_prediction_goes_on_the_axes_of_its_fit_but_shares_do_not(made, ax):
    made["fit"].plot(ax)
    ahead = made["fit"].predict([7, 8], runs=20)
    ahead.plot(ax, variables="reported", label="Ahead")
    assert legend(ax) == ["ebcm: fitted", "ebcm: predicted", "ebcm: counts", "Ahead"]
    assert_close(ax.lines[-1].get_ydata(), ahead.reported.mean(axis=0))
    with pytest.raises(nd.InputError, match="other axes"):
        made["curve"].plot(ax)


def test_a_forecast_draws_the_peak_of_its_headline_and_shades_the_schedule(ax):
    calendar = {"time_unit": "day", "start_date": "2026-03-02"}
    disease = nd.SIR(beta=0.1, gamma=0.2, schedule={3: 0.8, 6: 1})
    made = nd.forecast(KARATE, disease, START, models=[], max_runs=400, seed=1, **calendar)
    made.plot(ax)
    drawn = 34 * ax.lines[0].get_ydata().max()
    assert 34 * made.curve.peak + 2 < drawn == pytest.approx(34 * made.outlook.peak.value, abs=0.5)
    [shade] = ax.patches
    assert (shade.get_x(), shade.get_width()) == (3, 3)
    assert legend(ax) == ["prevalence", "transmission lowered"]
    assert ax.get_xlim()[0] == 0 < ax.get_xlim()[1] < made.curve.t[-1]
    assert ax.xaxis.get_major_formatter()(10, 0) == "12 Mar"
