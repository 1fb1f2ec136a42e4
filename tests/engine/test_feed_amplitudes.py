"""The interior-point solver, against scipy's SLSQP."""

import numpy as np
import pytest
from scipy import optimize
from scipy.spatial.distance import cdist

from satbeam_qgis.design.feeds.amplitudes import least_power


def by_slsqp(rows, coupling):
    return optimize.minimize(
        lambda a: (a @ coupling @ a / 2, coupling @ a),
        np.ones(len(coupling)),
        jac=True,
        method="SLSQP",
        bounds=[(0, None)] * len(coupling),
        constraints={"type": "ineq", "fun": lambda a: rows @ a - 1, "jac": lambda a: rows},
        options={"ftol": 1e-12, "maxiter": 1000},
    ).x


def problem(seed):
    rng = np.random.default_rng(seed)
    feeds = rng.uniform(0, 3, (rng.integers(1, 40), 2))
    points = rng.choice(feeds, rng.integers(1, 90))
    points += rng.normal(0, 0.1, points.shape)
    coupling = np.exp(-(cdist(feeds, feeds) ** 2) * 10.0 ** rng.uniform(-1, 1))
    return np.sinc(cdist(points, feeds)), coupling + 1e-5 * np.eye(len(feeds))


@pytest.mark.parametrize("seed", range(40))
def test_it_finds_the_least_power(seed):
    rows, coupling = problem(seed)
    found, best = least_power(rows, coupling, lambda: None), by_slsqp(rows, coupling)
    assert found.min() >= 0 and (rows @ found).min() == pytest.approx(1, abs=1e-7)
    assert found @ coupling @ found == pytest.approx(best @ coupling @ best, rel=1e-6)


@pytest.mark.parametrize("rows", [[[1, -1], [-1, 1]], [[1, 1], [-0.1, -0.2]], [[0, 0]]])
def test_no_amplitudes_will_do(rows):
    assert not least_power(np.array(rows, float), np.eye(2), lambda: None).any()


def test_it_can_be_cancelled_between_steps():
    beats = iter(range(3))
    with pytest.raises(StopIteration):
        least_power(*problem(0), beats.__next__)
