"""The pfd limits for geostationary satellites: Radio Regulations (2024), Table 21-4."""

from typing import NamedTuple

from ...errors import SatBeamError, check_choice, check_range
from ..interference.spectra import check_bandwidth
from .choices import REGIONS
from .masks import Knots, Mask, PfdLimit

EDITION = "Radio Regulations (2024), Article 21, Table 21-4"
_FIXED = "fixed-satellite"
_MOBILE, _BROADCAST = "fixed- and mobile-satellite", "fixed- and broadcasting-satellite"


class _Row(NamedTuple):
    low_mhz: float
    high_mhz: float
    reference_khz: float
    knots: Knots
    service: str = _FIXED
    regions: str = "123"
    remark: str = ""


def _ramp(low_db: float, high_db: float, *between: tuple[float, float]) -> Knots:
    return (0, low_db), (5, low_db), *between, (25, high_db), (90, high_db)


_USUAL_MHZ = _ramp(-115, -105)
_ROWS = (
    _Row(2500, 2690, 1000, _ramp(-136, -125), _BROADCAST),
    _Row(3400, 4200, 4, _ramp(-152, -142)),
    _Row(4500, 4800, 4, _ramp(-152, -142)),
    _Row(5150, 5216, 4, ((0, -164), (90, -164))),
    _Row(6700, 6825, 1000, _ramp(-137, -127)),
    _Row(6825, 7075, 4, _ramp(-154, -144)),
    _Row(6825, 7075, 1000, _ramp(-134, -124)),
    _Row(7250, 7900, 4, _ramp(-152, -142), "fixed-, mobile- and meteorological-satellite"),
    _Row(8025, 8500, 4, _ramp(-150, -140), "Earth exploration-satellite and space research"),
    _Row(10700, 11700, 4, _ramp(-150, -140)),
    _Row(
        *(12200, 12750, 4, _ramp(-148, -138)),
        regions="3",
        remark="The levels for Region 3 in this band are inferred from the next row of the table. "
        "Compare them with the Radio Regulations before you file.",
    ),
    _Row(
        *(12500, 12750, 4, _ramp(-148, -138)),
        regions="1",
        remark="In Region 1, the limit in this band protects only the countries that Nos. 5.494 "
        "and 5.496 list.",
    ),
    _Row(13400, 13650, 4, ((0, -159), (25, -149), (80, -149), (84, -151), (90, -151)), regions="1"),
    _Row(17700, 19300, 1000, _USUAL_MHZ),
    _Row(18600, 18800, 200_000, ((0, -95), (90, -95))),
    _Row(19300, 19700, 1000, _USUAL_MHZ),
    _Row(21400, 22000, 1000, _USUAL_MHZ, "broadcasting-satellite", "13"),
    _Row(27500, 27501, 1000, _USUAL_MHZ),
    _Row(37500, 40000, 1000, _ramp(-127, -105, (20, -107)), _MOBILE),
    _Row(40000, 40500, 1000, _USUAL_MHZ, _MOBILE),
    _Row(40500, 42000, 1000, _ramp(-120, -105, (15, -110)), _BROADCAST),
    _Row(42000, 42500, 1000, _ramp(-127, -105, (20, -107)), _BROADCAST),
    _Row(47500, 47900, 1000, _USUAL_MHZ, regions="1"),
    _Row(48200, 48540, 1000, _USUAL_MHZ, regions="1"),
    _Row(49440, 50200, 1000, _USUAL_MHZ, regions="1"),
)


def article_21(frequency_ghz: float, bandwidth_mhz: float, region: str = REGIONS[0]) -> PfdLimit:
    """Every row whose band the carrier reaches into. A carrier with no limit at all is refused."""
    check_range("The frequency", frequency_ghz, 0.1, 300, "GHz")
    check_bandwidth(bandwidth_mhz)
    check_choice("REGION", region, REGIONS)
    low, high = (round(1e3 * frequency_ghz + side * bandwidth_mhz / 2, 7) for side in (-1, 1))
    rows = [row for row in _ROWS if row.low_mhz < high and low < row.high_mhz]
    carrier, where = _span(low, high), ""
    if any(row.regions != "123" for row in rows):
        if region == REGIONS[0]:
            raise SatBeamError(
                f"At {carrier}, the limit depends on the ITU Region. Set REGION to 1, 2 or 3."
            )
        rows, where = [row for row in rows if region in row.regions], f" in Region {region}"
    if not rows:
        raise SatBeamError(
            f"There is no pfd limit for a geostationary satellite at {carrier}{where} in SatBeam's "
            f"copy of the {EDITION}. Nothing was checked, so this is not a pass. A plan, a "
            "footnote or a national rule may set a limit: give it as the table LIMIT."
        )
    remarks = [row.remark for row in rows if row.remark]
    if any(row.regions != "123" for row in rows):
        remarks.append(
            f"The limit for Region {region} is applied to all of the visible Earth. Use the "
            "figures by area to see the margin in the countries that it protects."
        )
    if gaps := _gaps(rows, low, high):
        remarks.append(
            f"The part of the carrier at {' and '.join(gaps)} has no limit{where} in Table 21-4, "
            "and was not checked. The verdict is therefore never a pass."
        )
    masks = tuple(
        Mask(
            row.knots,
            row.reference_khz,
            f"{EDITION}, {_span(row.low_mhz, row.high_mhz)}, {row.service} service{where}",
            _shared_mhz(row, rows, low, high),
        )
        for row in rows
    )
    return PfdLimit(masks, bandwidth_mhz, frequency_ghz, tuple(remarks), bool(gaps))


def _shared_mhz(row: _Row, rows: list[_Row], low: float, high: float) -> float:
    """How much of the carrier is in the row's band, or in a neighbour with the same limit."""
    same = [r for r in rows if (r.knots, r.reference_khz) == (row.knots, row.reference_khz)]
    return sum(min(high, r.high_mhz) - max(low, r.low_mhz) for r in same)


def _gaps(rows: list[_Row], low: float, high: float) -> list[str]:
    gaps, reached = [], low
    for start, end in [*sorted(row[:2] for row in rows), (high, high)]:
        if start > reached:
            gaps.append(_span(reached, start))
        reached = max(reached, end)
    return gaps


def _span(low_mhz: float, high_mhz: float) -> str:
    return f"{low_mhz / 1e3:.9g} to {high_mhz / 1e3:.9g} GHz"
