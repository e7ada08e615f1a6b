"""The event engine's arrays, for a study at any values."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from netdemic._support import streams
from netdemic._support.arrays import Floats
from netdemic.fitting.study import Study, Values
from netdemic.measures.base import Measure
from netdemic.simulation.measures.contacts import contacts_of
from netdemic.simulation.measures.engine import responses
from netdemic.simulation.measures.response import Response
from netdemic.simulation.parts.job import Job
from netdemic.simulation.parts.seeding import make_plan
from netdemic.simulation.simulating import Simulation


class Runs:
    """What the filter and the prediction share. `more` measures are there, but never in force."""

    def __init__(self, study: Study, seed: int, more: Sequence[Measure] = ()) -> None:
        self.study, self.seed = study, seed
        problem = study.population, study.disease, study.start
        alone = Simulation.prepare(*problem, times=[0], seed=seed, measures=study.measures)
        self.simulation = Simulation.prepare(
            *problem, times=[0], seed=seed, measures=[*study.measures, *more]
        )
        # An isolation that finds nobody acts only beside other measures, and must not reach back.
        self._in_force = alone.job.measures
        added = list(self.simulation.job.measures)
        for measure in self._in_force:
            added.remove(measure)
        self._job = replace(self.simulation.job, measures=(*self._in_force, *added))
        self.added = dict(enumerate(added, len(self._in_force)))
        self.contacts = contacts_of(self._job.population)
        self._new_response = responses(self._job, self.contacts)
        self.stop = self._job.stop

    def job(self, values: Values, times: Floats, number: int) -> Job:
        """For the filter of that number, with times since the first cases."""
        job, people = self._job, self._job.population
        if "first_cases" in values:
            start = self.study.start.with_cases(round(values["first_cases"]))
            job = replace(job, plan=make_plan(start.placement(people), people.size))
        key = streams.key_of((self.seed << 32) + number)
        return replace(job, disease=self.study.disease_at(values), times=times, key=key)

    def response(self, values: Values, room: int) -> Response:
        """With an agenda that is `room` times the usual."""
        response = self._new_response()
        rules = response.rules.copy()
        rules["begin"] = math.inf
        for index, measure in enumerate(self._job.measures):
            rules["end"][index] = self.study.moved(measure.end, values)
            if index not in self.added:
                rules["begin"][index] = self.study.moved(measure.begin, values)
        agenda = np.zeros(room * len(response.agenda), response.agenda.dtype)
        return response._replace(rules=rules, agenda=agenda)
