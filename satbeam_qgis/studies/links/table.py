"""All of a link's answers at stations, as columns."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...errors import SatBeamError, about, check_range
from ...geometry.types import Array
from ...propagation.rain import LOWEST_ELEVATION_DEG
from ..stations.dish import Dish
from .link import AVAILABILITIES_PCT, LARGEST_DISH_M, RANGES
from .study import LinkStudy, Stations

OWN_FIELDS = ("diameter_m", "availability_pct", "altitude_km")  # that a station may bring
LOW = (
    f"The elevation is under {LOWEST_ELEVATION_DEG:g} degrees, where the models of the atmosphere "
    "do not hold"
)
EXTRAPOLATED = "The station lies outside the data of its beam, or of an interferer"
_BEYOND = {
    (
        "avail_pct",
        np.inf,
    ): f"The availability is over {AVAILABILITIES_PCT[1]:g} %, past the rain model",
    (
        "avail_pct",
        -np.inf,
    ): f"The availability is under {AVAILABILITIES_PCT[0]:g} %, past the rain model",
    ("dish_m", np.inf): f"No dish up to {LARGEST_DISH_M:g} m closes the link",
    ("dish_m", -np.inf): "The link closes with the smallest dish that the station pattern covers",
}
_TEXTS = ("beam", "modcod", "note", "basis")
_ANSWERS = ("cn_clear", "rain_db", "atmos_db", "cn_db", "margin_db", "avail_pct", "dish_m")


def columns_of(study: LinkStudy) -> dict[str, type]:
    extra = ["power_w"] * study.is_uplink + ["ci_db"] * bool(study.downlink)
    names = ["beam", "elev_deg", *_ANSWERS, "modcod", "mbps", *extra, "note", "basis"]
    return {name: str if name in _TEXTS else float for name in names}


def answers(at: Stations) -> dict[str, Array]:
    """Those that the link's figures allow. One that is past its model is an infinity."""
    study, link = at.study, at.study.link
    has_dish = link.diameter_m is not None or "diameter_m" in at.own
    has_power = not study.is_uplink or link.transmit_power_w is not None
    out = {"rain_db": at.paths.rain.loss_db(at.exceeded_pct)}
    if has_power:
        out["dish_m"] = at.dish_m
    if has_dish:
        out["atmos_db"] = at.faded.losses.total
        out |= {"power_w": at.power_w} if study.is_uplink else {}
    if has_dish and has_power:
        out |= {"cn_clear": at.budgets.clear_cn_db(at.diameter_m), "cn_db": at.cn_db}
        out |= {"margin_db": at.margin_db, "modcod": at.best_mode[0], "mbps": at.best_mode[1]}
        out |= {"avail_pct": at.availability_pct} if study.atmosphere.climate else {}
        out |= {} if at.ci_db is None else {"ci_db": at.ci_db}
    return out


def noted(columns: dict[str, Array], low: Array) -> dict[str, Array]:
    """Empties each answer that is past its model, and says so in `note`. Returns who has each."""
    remarks = {LOW: low}
    for (name, infinity), words in _BEYOND.items():
        remarks[words] = columns[name] == infinity
    for words, own in remarks.items():
        add_note(columns, words, own)
    for column in (column for column in columns.values() if column.dtype != object):
        column[np.isinf(column)] = np.nan
    return remarks


def add_note(columns: dict[str, Array], words: str, own: Array) -> None:
    columns["note"][own] = [f"{old or ''} {words}.".lstrip() for old in columns["note"][own]]


def own_values(study: LinkStudy, fields: Mapping[str, list[Any]], labels: list[str]) -> list[Any]:
    """Checks the figures that stations bring, and gives a row of them for each."""
    link = study.link
    for name, values in fields.items():
        parameter, *limits = RANGES[name]
        firsts: dict[Any, str] = {}
        for value, label in zip(values, labels, strict=True):
            firsts.setdefault(value, label)
        for value, label in firsts.items():
            with about(label):
                if value is None:
                    raise SatBeamError(f"Its field for {parameter} is empty. Fill it in.")
                check_range(f"Its {parameter}", value, *limits)  # type: ignore[arg-type]
                if name == "diameter_m" and study.downlink:
                    Dish(value, link.frequency_ghz, link.station_pattern)
    return [dict(zip(fields, row, strict=True)) for row in zip(*fields.values(), strict=True)]
