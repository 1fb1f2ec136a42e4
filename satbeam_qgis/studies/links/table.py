"""All of a link's answers at stations, as columns."""

import numpy as np

from ...geometry.types import Array
from ...propagation.rain import LOWEST_ELEVATION_DEG
from .budget import with_interference_db
from .link import AVAILABILITIES_PCT, LARGEST_DISH_M
from .study import LinkStudy, Stations

LOW = (
    f"The elevation is under {LOWEST_ELEVATION_DEG:g} degrees, where the models of the atmosphere "
    "do not hold"
)
UNSEEN = "No satellite is in sight"
EXTRAPOLATED = "The station lies outside the data of its beam"
_ABOVE_GROUND_KM = 2.0  # a summit stands about so far above the coarse map of altitude
_ALOFT = f"The altitude, which is taken in km, is over {_ABOVE_GROUND_KM:g} km above the ground"
_NEVER = "The link does not close even in clear sky"
_LEAST_PCT, _MOST_PCT = AVAILABILITIES_PCT
_BEYOND = {
    ("avail_pct", np.inf): f"The availability is over {_MOST_PCT:g} %, past the rain model",
    ("avail_pct", -np.inf): f"The availability is under {_LEAST_PCT:g} %, past the rain model",
    ("dish_m", np.inf): f"No dish up to {LARGEST_DISH_M:g} m closes the link",
    ("dish_m", -np.inf): "The link closes with the smallest dish that the station pattern covers",
}
# What the log adds to a remark, other than to LOW.
_SEQUELS = dict.fromkeys(_BEYOND.values(), "That answer is NULL.") | {
    _ALOFT: "If it is in metres, divide it by 1000."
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


def aloft(at: Stations) -> Array | bool:
    """Whether a station's own altitude is so far above the map's that it may be in metres."""
    climate = at.study.atmosphere.climate
    if climate is None or "altitude_km" not in at.own:
        return False
    ground_km = climate.mapped_altitude_km(at.lon_deg, at.lat_deg)
    return False if ground_km is None else at.own["altitude_km"] > ground_km + _ABOVE_GROUND_KM


def noted(
    study: LinkStudy, columns: dict[str, Array], low: Array, too_high: Array
) -> dict[str, Array]:
    """Empties each answer that is past its model, and says so in `note`. Returns who has each."""
    remarks = {LOW: low, _ALOFT: too_high}
    for (name, infinity), words in _BEYOND.items():
        remarks[words] = columns[name] == infinity
    for words, own in remarks.items():
        add_note(columns, words, own)
    failing = np.flatnonzero(columns["avail_pct"] == -np.inf)
    ci_db = columns["ci_db"][failing] if study.downlink else None
    clear_db = with_interference_db(columns["cn_clear"][failing], ci_db)
    add_note(columns, _NEVER, failing[clear_db < study.required_db])
    for column in (column for column in columns.values() if column.dtype != object):
        column[np.isinf(column)] = np.nan
    return remarks


def warning(words: str, is_blanked: bool) -> str:
    """For a remark, with {} for the beams that it concerns."""
    there = "is left blank" if is_blanked else "is only an estimate"
    sequel = f"There the result {there}." if words == LOW else _SEQUELS[words]
    return f"{words}, at some places of beam {{}}. {sequel}"


def add_note(columns: dict[str, Array], words: str, own: Array) -> None:
    columns["note"][own] = [f"{old or ''} {words}.".lstrip() for old in columns["note"][own]]
