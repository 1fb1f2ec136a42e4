"""Choosing Article 22's limit on downlink epfd, by band, dish and latitude."""

import re
from dataclasses import dataclass, replace

from ...errors import SatBeamError, check_choice
from ..limits.choices import REGIONS
from ..stations.dish import Dish
from .article22_tables import EDITION, TABLES, LimitTable
from .exceedance import Limit

_SAME_DISH_M = 5e-4
_OWN_LIMIT = "or give a limit of your own in LIMIT"


@dataclass(frozen=True)
class Article22:
    """The Region, or else the dish's pattern, decides where two tables share a band."""

    region: str = REGIONS[0]

    def __post_init__(self) -> None:
        check_choice("REGION", self.region, REGIONS)

    def at(self, dish: Dish, lat_deg: float) -> tuple[Limit, Dish, list[str]]:
        """The limit, the reference dish that it is for, and what the user must know of them."""
        table, notes = self._table(dish), []
        sizes = [size for size in table.curves if abs(size - dish.diameter_m) < _SAME_DISH_M]
        if not sizes:
            raise _no_such_dish(table, dish)
        pairs = (pair.split(":") for pair in table.curves[sizes[0]].split())
        rows = tuple((float(level), round(100 - float(percent), 12)) for percent, level in pairs)
        limit = Limit(rows, f"Table {table.name}, {sizes[0]:g} m ({EDITION})")
        if table.by_latitude_from_m and sizes[0] >= table.by_latitude_from_m:
            limit = limit.capped(ceiling_db(lat_deg))
        if dish.pattern != table.pattern:
            notes.append(
                f"Table {table.name} is for a dish with the pattern of {_cited(table.pattern)}, so "
                f"that pattern is used in place of {_cited(dish.pattern)}."
            )
        regions = _regions(table, dish.frequency_ghz) if self.region == REGIONS[0] else self.region
        if self.region == REGIONS[0] and regions != "123":
            notes.append(
                f"At {dish.frequency_ghz:g} GHz, Table {table.name} applies only in "
                f"{_in_words(regions)}. If the stations are elsewhere, set REGION."
            )
        for other in TABLES:
            shared = set(_regions(other, dish.frequency_ghz)) & set(regions)
            if other is not table and shared:
                notes.append(
                    f"At {dish.frequency_ghz:g} GHz in {_in_words(''.join(sorted(shared)))}, Table "
                    f"{other.name} applies too, and was not checked. To check it, run again with "
                    f"STATION_PATTERN set to {other.pattern}."
                )
        return limit, replace(dish, pattern=table.pattern), notes

    def _table(self, dish: Dish) -> LimitTable:
        ghz, region = dish.frequency_ghz, "" if self.region == REGIONS[0] else self.region
        tables = [own for own in TABLES if (found := _regions(own, ghz)) and region in found]
        if not tables:
            raise _no_such_band(ghz, region)
        fitting = tables if len(tables) == 1 else [t for t in tables if t.pattern == dish.pattern]
        if not fitting:
            choices = " or ".join(f"{own.pattern} for Table {own.name}" for own in tables)
            raise SatBeamError(
                f"Two tables of Article 22 cover {ghz:g} GHz. Set STATION_PATTERN to {choices}."
            )
        return fitting[0]


def ceiling_db(lat_deg: float) -> float:
    """The level that may never be exceeded at the larger dishes of Tables 22-1A and 22-1D."""
    lat_deg = abs(lat_deg)
    return -165.3 if lat_deg > 63.75 else -160 + 0.85 * min(57.5 - lat_deg, 0)


def _regions(table: LimitTable, ghz: float) -> str:
    inside = [regions for low, high, regions in table.bands if low <= ghz <= high]
    return "".join(sorted(set("".join(inside))))


def _cited(pattern: str) -> str:
    return re.sub(r"(\D+)", r"ITU-R \1.", pattern.upper())


def _in_words(regions: str) -> str:
    return f"Region{'s' * (len(regions) > 1)} {_joined(list(regions))}"


def _joined(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _no_such_dish(table: LimitTable, dish: Dish) -> SatBeamError:
    def sizes(own: LimitTable) -> str:
        return _joined([f"{size:g}" for size in own.curves])

    others = "".join(
        f" Table {own.name}, for the pattern {own.pattern} in {_in_words(regions)}, has "
        f"{sizes(own)} m."
        for own in TABLES
        if own is not table and (regions := _regions(own, dish.frequency_ghz))
    )
    return SatBeamError(
        f"Article 22 has no limit in Table {table.name} for a dish of {dish.diameter_m:g} m. That "
        f"table has dishes of {sizes(table)} m.{others} Use one of these, {_OWN_LIMIT}."
    )


def _no_such_band(ghz: float, region: str) -> SatBeamError:
    if 3.7 <= ghz <= 4.2:
        return SatBeamError(
            f"Table 22-1E of Article 22 covers {ghz:g} GHz, but SatBeam does not have the dish "
            "pattern that it needs. Give a limit of your own in LIMIT."
        )
    spans: list[list[float]] = []
    for low, high, regions in sorted(band for table in TABLES for band in table.bands):
        if region in regions and spans and low <= spans[-1][1]:
            spans[-1][1] = max(high, spans[-1][1])
        elif region in regions:
            spans.append([low, high])
    return SatBeamError(
        f"Article 22 has no limit on downlink epfd at {ghz:g} GHz"
        f"{f' in Region {region}' * bool(region)}. Its tables cover "
        f"{_joined([f'{low:g} to {high:g}' for low, high in spans])} GHz. Check the frequency, "
        f"{_OWN_LIMIT}."
    )
