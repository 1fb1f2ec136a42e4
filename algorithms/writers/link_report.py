"""The page of one station's link budget."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...satbeam_qgis.errors import SatBeamError
from ...satbeam_qgis.reporting import warn
from ...satbeam_qgis.reports.link import link_page
from ...satbeam_qgis.studies.links.quantity import LinkQuantity
from ..layers.sources import Points
from ..running.run import Run
from .text_files import write_text


class StationReport:
    """Watches the stations go by for the one that STATION names, or else for the first in sight."""

    def __init__(self, run: Run, quantity: LinkQuantity, own: Callable[[Points], Any]) -> None:
        self._run, self._quantity, self._own = run, quantity, own
        self._wanted = run.text("STATION").strip().casefold()
        self._found: list[tuple[str, float, float, Any]] = []

    def watch(self, at: Points) -> Any:
        """Returns the stations' own figures."""
        rows = self._own(at)
        if self._run.given("OUTPUT_REPORT") and len(self._found) < (3 if self._wanted else 1):
            for row in self._matching(at)[:3]:
                label = at.batch.labels[at.owners[row]]
                name = label.partition(" '")[2][:-1] or self._run.text("STATION").strip() or label
                self._found.append(
                    (name, at.lon_deg[row], at.lat_deg[row], rows[row] if rows else {})
                )
        return rows

    def write(self) -> None:
        if not self._run.given("OUTPUT_REPORT"):
            if self._wanted:
                warn("STATION is not used. To get its budget, set OUTPUT_REPORT.")
            return
        if not self._found:
            raise SatBeamError(
                f"No station has '{self._run.text('STATION')}' in a text field, or as its feature "
                "number. Correct STATION."
                if self._wanted
                else "No station has a satellite in sight, so there is no budget to report."
            )
        if self._wanted and len(self._found) > 1:
            warn(f"Several stations match STATION. The report is for {self._found[0][0]}.")
        write_text(self._run, "OUTPUT_REPORT", link_page(self._quantity, *self._found[0]))

    def _matching(self, at: Points) -> list[int]:
        if not self._wanted:
            seen = [s.sees(at.lon_deg, at.lat_deg) for s in self._quantity.satellites]
            return np.flatnonzero(np.any(seen, axis=0)).tolist()
        words = [
            {str(f.id()), *(v.strip().casefold() for v in f.attributes() if isinstance(v, str))}
            for f in at.batch.features
        ]
        return [row for row, owner in enumerate(at.owners) if self._wanted in words[owner]]
