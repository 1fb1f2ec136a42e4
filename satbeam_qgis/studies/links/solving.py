"""A budget solved backward. Past what the models cover, the answer is an infinity."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...geometry.types import Array
from .budget import Budgets, Interference, with_interference_db
from .link import LARGEST_DISH_M

# From the commonest down. They hold every kink of the fade, and bracket any hump in it.
_KNOTS_PCT = np.array([5, 3, 2, 1, 0.2, 0.03, 0.01, 0.003, 0.001])
_SETTLED_DB = 1e-5
_MOST_ROUNDS = 40
_RUNG, _FINE_RUNGS = 1.08, 16  # the ratio of the dishes that are tried against interference
_JUMP_DB = 0.3  # across a fine rung, only the jump of a dish's pattern changes a margin so much


def availability_pct(budgets: Budgets, diameter_m: Any, needed_db: Any) -> Array:
    """The share of the year before C/N first falls under what is needed."""
    deviation_db, count = budgets.deviation_db(diameter_m), len(budgets.unit_cn_db)
    margins = np.array([budgets.faded(diameter_m, pct, deviation_db).cn for pct in _KNOTS_PCT])
    margins -= needed_db
    fails = margins < 0
    first, out = fails.argmax(axis=0), np.where(fails[0], -np.inf, np.full(count, np.inf))
    own = np.flatnonzero(first > 0)
    inner, first = budgets.only(own), first[own]
    diameter_m, needed_db, deviation_db = (
        _at(v, own) for v in (diameter_m, needed_db, deviation_db)
    )
    log_pct = _root(
        lambda log: inner.faded(diameter_m, np.exp(log), deviation_db).cn - needed_db,
        (np.log(_KNOTS_PCT[first]), margins[first, own]),
        (np.log(_KNOTS_PCT[first - 1]), margins[first - 1, own]),
    )
    out[own] = 100 - np.exp(log_pct)
    return out


def smallest_dish_m(budgets: Budgets, exceeded_pct: Any, required_db: float) -> Array:
    """Against noise alone."""
    diameter_m = 10 ** (dish_needed_db(budgets, exceeded_pct, required_db) / 20)
    return np.where(diameter_m > LARGEST_DISH_M, np.inf, diameter_m)


def dish_needed_db(budgets: Budgets, exceeded_pct: Any, required_db: float) -> Array:
    """20 log of the diameter in metres, however large. A large dish also scintillates less."""
    count = len(budgets.unit_cn_db)

    def sized_for(deviation_db: Array) -> Array:
        return np.clip(required_db - budgets.faded(1.0, exceeded_pct, deviation_db).cn, -200, 200)

    def margin_db(dish_db: Array) -> Array:
        return dish_db - sized_for(budgets.deviation_db(10 ** (dish_db / 20)))

    low = sized_for(np.zeros(count))
    short_db = margin_db(low)
    high = low - short_db  # enough for the smaller dish's scintillation
    return _root(margin_db, (low, short_db), (high, margin_db(high)))


def smallest_dish_against_m(
    budgets: Budgets, exceeded_pct: Any, required_db: float, ci_db: Interference, least_m: float
) -> Array:
    """With interference, for which a dish's pattern holds from `least_m`.

    A pattern has lobes and steps, so dishes are tried from the smallest up.
    """

    def margin_db(diameter_m: float, members: Array) -> Array:
        cn_db = budgets.only(members).cn_db(diameter_m, _at(exceeded_pct, members))
        return with_interference_db(cn_db, ci_db(diameter_m, members)) - required_db

    floor_m = smallest_dish_m(budgets, exceeded_pct, required_db)
    count = max(int(np.ceil(np.log(LARGEST_DISH_M / least_m) / np.log(_RUNG))), 1)
    rungs, out = np.geomspace(least_m, LARGEST_DISH_M, count + 1), np.full(len(floor_m), np.inf)
    for index, rung_m in enumerate(rungs):
        members = np.flatnonzero((out == np.inf) & (floor_m <= rung_m))
        if len(members) and len(members := members[margin_db(rung_m, members) >= 0]):
            fine = np.geomspace(rungs[index - 1], rung_m, _FINE_RUNGS + 1)
            out[members] = _first_to_close_m(margin_db, fine, members) if index else -np.inf
    return out


def _first_to_close_m(
    margin_db: Callable[[float, Array], Array], rungs: Array, members: Array
) -> Array:
    margins, own = np.array([margin_db(rung, members) for rung in rungs]), np.arange(len(members))
    margins[-1] = np.maximum(margins[-1], 0)
    first = np.maximum((margins >= 0).argmax(axis=0), 1)
    spare_db, rise_db = margins[first, own], margins[first, own] - margins[first - 1, own]
    back = np.where(rise_db < _JUMP_DB, np.clip(spare_db / np.maximum(rise_db, 1e-12), 0, 1), 0)
    return rungs[first] * (rungs[0] / rungs[1]) ** back


def _root(
    margin_db: Callable[[Array], Array], short: tuple[Array, Array], spare: tuple[Array, Array]
) -> Array:
    """Where a margin is 0, between arguments and their margins (the Pegasus method)."""
    (a, at_a), (b, at_b) = short, spare
    for _ in range(_MOST_ROUNDS):
        settled = np.abs(at_b) < _SETTLED_DB
        if settled.all():
            break
        new = b - ~settled * at_b * (b - a) / np.where(settled, 1, at_b - at_a)
        at_new = margin_db(new)
        crossed = at_new * at_b < 0
        shrunk = at_a * at_b / np.where(settled | crossed, 1, at_b + at_new)
        a, at_a, b, at_b = np.where(crossed, b, a), np.where(crossed, at_b, shrunk), new, at_new
    return b


def _at(value: Any, members: Array) -> Any:
    """Of one value for all places, or one for each."""
    return value[members] if np.ndim(value) else value
