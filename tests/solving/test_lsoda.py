from scipy import integrate

import netdemic as nd
from netdemic.solving import lsoda


def test_lsoda_runs_only_under_the_lock(monkeypatch):
    """Later SciPys are safe without it, so a race would show nothing."""
    held, step = [], integrate.LSODA.step
    monkeypatch.setattr(
        integrate.LSODA, "step", lambda self: held.append(lsoda.LOCK.locked()) or step(self)
    )
    nd.growth_rate(nd.Clustered.poisson(1, 1), nd.SIR(beta=1, gamma=1), model="clustered-pairwise")
    assert held
    assert all(held)
