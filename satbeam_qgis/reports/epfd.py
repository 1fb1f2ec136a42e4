"""The HTML page of a non-geostationary study: epfd against the time for which it is exceeded."""

import re
from collections.abc import Sequence

import numpy as np

from ..studies.epfd import summary
from ..studies.epfd.constellation import Remark
from ..studies.epfd.exceedance import Limit
from ..studies.epfd.statistics import Curve, EpfdStatistics
from .page import Html, figure, heading, page, paragraph, table
from .plots import COLOURS, Axis, Line, line_plot

_LIMIT_COLOUR = "#b00020"
_NOT_THE_BUREAU = (
    "This is a study. It is not the examination that the ITU Radiocommunication Bureau makes "
    "under Recommendation ITU-R S.1503."
)


def study_page(study: EpfdStatistics, notes: Sequence[str]) -> str:
    remarks, verdict = study.constellation.remarks, summary.verdict(study)
    doubts = [*notes, *(remark.sentence for remark in remarks)]
    names = _short_names([curve.station for curve in study.curves])
    curves = [c._replace(station=name) for name, c in zip(names, study.curves, strict=True)]
    return page(
        "Interference from a non-geostationary system",
        [
            *map(paragraph, filter(None, [verdict, _NOT_THE_BUREAU])),
            *([heading("Warnings"), *map(paragraph, doubts)] if doubts else []),
            heading("Results"),
            *_results(curves, study.stations - study.quiet),
            heading("What was studied"),
            table(["Setting", "Value"], summary.settings(study)),
            *_named_satellites(remarks),
        ],
    )


def _results(curves: Sequence[Curve], stations: int) -> list[Html]:
    if not curves:
        return [paragraph("No satellite counts at any station.")]
    limits = list(dict.fromkeys(curve.limit for curve in curves))
    order = "least margin" if limits[0] else "highest epfd"
    chosen = f"Of {stations:,} stations, these are the {len(curves)} with the {order}."
    width = 3 if limits[0] is None else 5 if limits[0].name else 4
    header = ["Station", "Dish", "Highest epfd (dBW/m²)", "Margin (dB)", "Limit"]
    rows = [
        [c.station, c.dish, f"{c.epfd_db[0]:.2f}", f"{c.margin_db:+.2f}", c.limit and c.limit.name]
        for c in curves
    ]
    return [
        *[paragraph(chosen)] * (len(curves) < stations),
        table(header[:width], [row[:width] for row in rows]),
        Html("<div>" + "\n".join(_plot(curves, limit) for limit in limits) + "</div>"),
    ]


def _plot(curves: Sequence[Curve], limit: Limit | None) -> Html:
    """Those of the curves that have this limit. A station keeps its colour on every plot."""
    own = [(c, colour) for c, colour in zip(curves, COLOURS, strict=False) if c.limit == limit]
    lines = [Line(c.station, c.epfd_db, c.exceeded_pct, colour) for c, colour in own]
    shown = [c.exceeded_pct[0] for c, _ in own] + [p for _, p in getattr(limit, "rows", ()) if p]
    floor = 10 ** np.floor(np.log10(min([*shown, 1])) - 0.01)
    caption = "The share of the time for which each level is exceeded."
    if limit:
        levels, percents = np.transpose(limit.rows)
        if percents[0] == 0:  # the level never to be exceeded runs down off the log axis
            least = min([*percents[percents > 0], 100])
            levels, percents = np.r_[levels[0], levels], np.r_[floor, np.maximum(percents, least)]
        lines.append(Line("Limit", levels, percents, _LIMIT_COLOUR, True, len(levels) == 1, 2.2))
        caption += " A station meets the limit if its curve stays to the left of it."
        caption += f" The limit is {limit.name}." * bool(limit.name)
    bandwidth = "40 kHz" if limit and limit.name else "the pfd's bandwidth"
    x, y = Axis(f"epfd (dBW/m² in {bandwidth})"), Axis("Time exceeded (%)", floor, 100, log=True)
    return figure(line_plot(lines, x, y), caption)


def _named_satellites(remarks: Sequence[Remark]) -> list[Html]:
    parts = [heading("Satellites that the warnings are about")] if remarks else []
    for remark in remarks:
        parts += [paragraph(remark.sentence), table(["Satellite"], zip(remark.satellites))]
    return parts


def _short_names(labels: Sequence[str]) -> list[str]:
    """Trieste for "feature 2 'Trieste'", unless that names another line on the page too."""
    pattern = re.compile(r"^(?:feature|row) .+? '(.*\S.*)'(, point \d+)?$", re.DOTALL)
    names = [pattern.sub(r"\1\2", label) for label in labels]
    taken = [*names, "Limit"]
    return [n if taken.count(n) == 1 else label for n, label in zip(names, labels, strict=True)]
