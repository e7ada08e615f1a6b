"""The measures as data: their checks, and their descriptions."""

import json
import re

import pytest

import netdemic as nd
from netdemic.measures import campaign
from netdemic.measures.catalogue import from_record
from netdemic.starts import vaccination
from tests.support import KARATE, TWO_DEGREES

EACH = [
    nd.Isolation(0.7, delay=nd.Duration.gamma(2, 3), length=5, efficacy=0.9, states="I", end=9),
    nd.Screening(every=7, sensitivity=0.8, coverage=0.5, begin=2),
    nd.Tracing(0.5, delay=1, length=nd.Duration.fixed(4), onward=True),
    nd.Shutdown("club", after_cases=2, length=nd.Duration.weibull(5, 2), factor=0.1),
    nd.Campaign(rate=3, doses=10, strategy=["b", 1], efficacy=0.5, delay=2),
]
NAMES = ["Isolation", "Screening", "Tracing", "Shutdown", "Campaign", "Duration"]
FIND = nd.Isolation(delay=1)
CROWD = nd.Swapping(TWO_DEGREES, rate=1).sample(100, seed=1)


@pytest.mark.parametrize("measure", EACH, ids=repr)
def test_a_measure_is_remade_from_json_and_from_its_repr(measure):
    assert from_record(json.loads(json.dumps(measure.describe()))) == measure
    assert eval(repr(measure), {name: getattr(nd, name) for name in NAMES}) == measure
    assert measure.with_settings(begin=1).describe() == measure.describe() | {"begin": 1}


def test_a_campaign_has_every_strategy_of_vaccination():
    assert set(vaccination.STRATEGIES) < set(campaign.STRATEGIES)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: nd.Isolation(70, delay=2), "Isolation's chance must be a fraction"),
        (lambda: nd.Isolation(delay=-1), "delay must be 0 or more"),
        (lambda: nd.Isolation(delay=1, states=[]), "must name states"),
        (lambda: nd.Isolation(delay=1, begin=5, end=2), "before it begins"),
        (lambda: nd.Screening(every=0), "every must be above 0"),
        (lambda: nd.Tracing(onward="no"), "true or false"),
        (lambda: nd.Shutdown("class", after_cases=0), "1 or more"),
        (lambda: nd.Shutdown(["class"]), 'like "class"'),
        (lambda: nd.Campaign(rate=1, doses=0.3), "whole number"),
        (lambda: nd.Campaign(rate=1, strategy="rings"), "Did you mean 'ring'"),
        (lambda: FIND.with_settings(chanse=1), "Did you mean 'chance'"),
        (lambda: from_record({"kind": "Masks"}), "no measure 'Masks'"),
    ],
)
def test_bad_settings(make, message):
    with pytest.raises(nd.InputError, match=re.escape(message)):
        make()


@pytest.mark.parametrize(
    ("people", "measures", "message"),
    [
        (KARATE, [nd.Tracing()], "nobody is ever found"),
        (KARATE, [nd.Shutdown("club")], "nobody is ever found"),
        (KARATE, [nd.Campaign(rate=1, strategy="ring")], "nobody is ever found"),
        (KARATE, [FIND, nd.Shutdown("clubs")], "Did you mean 'club'"),
        (KARATE, [FIND, nd.Shutdown("club", after_cases=18)], "the largest holds 17"),
        (KARATE, [nd.Isolation(delay=1, states=["R"])], "nobody is infected"),
        (KARATE, [nd.Isolation(0, delay=1, states=["X"])], "no state"),
        (KARATE, [nd.Campaign(rate=1, strategy=["old"])], "no group"),
        (KARATE, [nd.Vaccination(0.5)], "measures must be a list"),
        (KARATE, "isolation", "measures must be a list"),
        (CROWD, [FIND, nd.Tracing()], "Tracing needs a fixed network"),
        (CROWD, [FIND, nd.Shutdown("club")], "Shutdown needs a fixed network"),
        (CROWD, [FIND, nd.Campaign(rate=1, strategy="ring")], "ring campaign needs a fixed"),
    ],
)
def test_impossible_problems(people, measures, message):
    with pytest.raises(nd.InputError, match=message):
        nd.simulate(people, nd.SIR(beta=1, gamma=1), nd.Start(0.1), measures=measures)
