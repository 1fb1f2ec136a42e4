"""A check of beams against a pfd limit."""

from pathlib import Path

import pandas as pd
import shapely
from geopandas import GeoDataFrame

from ..formats.tables.masks import pfd_limit_of
from ..formats.whole_files import whole_file
from ..reporting import Progress, no_progress, stage
from ..studies.limits.check import AREA_COLUMNS, OVER_COLUMNS, WORST_COLUMNS, PfdCheck
from ..studies.limits.choices import REGIONS
from ..studies.limits.margin import PfdMargin
from . import frames
from .beam_frames import Beams, as_beams
from .maps import Map


class PfdStudy:
    """`worst` has a point for each beam. `verdict` and `margin_db` are the worst beam's."""

    def __init__(self, check: PfdCheck) -> None:
        self._check = check
        rows = [(shapely.Point(row.worst_lon, row.worst_lat), row) for row in check.worst]
        self.worst = frames.new_frame(WORST_COLUMNS, rows)
        self.verdict, self.margin_db = check.verdict, check.least.margin_db
        self.map = Map(check.margin)

    def over_the_limit(self, *, progress: Progress = no_progress) -> GeoDataFrame:
        """For each satellite, the ground on which one of its beams exceeds the limit."""
        return frames.new_frame(OVER_COLUMNS, self._check.over_the_limit(progress))

    def by_area(self, areas: GeoDataFrame, *, progress: Progress = no_progress) -> GeoDataFrame:
        """Adds the worst place in each area. The least margin comes first."""
        kept, geometries, labels = frames.read(areas)
        found = self._check.by_area(list(geometries), labels, stage(progress, 0, 0.5))
        shares = self._check.shares_pct(list(geometries), stage(progress, 0.5, 1))
        rows = [[*row, *shares[i]] if row else [None] * len(AREA_COLUMNS) for i, row in found]
        numbers = {name: float for name, kind in AREA_COLUMNS.items() if kind is float}
        table = pd.DataFrame(rows, columns=list(AREA_COLUMNS))
        ordered = kept.iloc[[index for index, _ in found]].reset_index(drop=True)
        return frames.with_columns(ordered, table.astype({**numbers, "in_data": "boolean"}))

    def write_report(
        self,
        path: str | Path,
        areas: GeoDataFrame | None = None,
        *,
        progress: Progress = no_progress,
    ) -> None:
        """One self-contained HTML page, to attach to a filing."""
        from ..reports.pfd import pfd_page  # only reports need matplotlib

        named = []
        if areas is not None:
            _, geometries, labels = frames.read(areas)
            found = self._check.by_area(list(geometries), labels, stage(progress, 0, 0.5))
            named = [(labels[index], row) for index, row in found if row]
        page = pfd_page(self._check, named, stage(progress, 0.5, 1))
        with whole_file(path) as partial:
            partial.write_bytes(page.encode())


def pfd_check(
    beams: Beams,
    frequency_ghz: float | None,
    bandwidth_mhz: float,
    *,
    region: int | str | None = None,
    limit: frames.TableSource | None = None,
    reference_khz: float | None = None,
    outside_data: str = "keep",
    progress: Progress = no_progress,
) -> PfdStudy:
    """Each beam against Article 21, or against a table `limit` with `elev_deg` and `pfd_db`.

    This is a study. It is not the examination of the ITU's Bureau.
    """
    table = None if limit is None else frames.table_of(limit, "limit")
    where = REGIONS[0] if region is None else str(region)
    masks = pfd_limit_of(frequency_ghz, bandwidth_mhz, where, table, reference_khz)
    margin = PfdMargin(tuple(as_beams(beams)), masks, outside_data=outside_data)
    return PfdStudy(PfdCheck(margin, progress))
