"""The HTML page of a non-geostationary study: epfd against the time for which it is exceeded."""

import re
from collections.abc import Sequence

import numpy as np

from ..studies.epfd.statistics import Curve, EpfdStatistics
from .page import figure, heading, page, paragraph, table
from .plots import Axis, Line, line_plot

_LIMIT_COLOUR = "#b00020"


def study_page(study: EpfdStatistics, notes: Sequence[str]) -> str:
    limit = study.limit.rows if study.limit else ()
    return epfd_page(study.curves, study.stations, study.settings(), limit, notes)


def epfd_page(
    curves: Sequence[Curve],
    stations: int,
    settings: Sequence[tuple[str, str]],
    limit: Sequence[tuple[float, float]] = (),
    notes: Sequence[str] = (),
) -> str:
    """`limit` has rows of epfd and percentage exceeded, the rarest first."""
    names = _short_names([curve[0] for curve in curves])
    curves = [Curve(name, *curve[1:]) for name, curve in zip(names, curves, strict=True)]
    lines = [Line(name, levels, percents) for name, levels, percents, *_ in curves]
    shown = [percents[0] for _, _, percents, *_ in curves] + [pct for _, pct in limit if pct > 0]
    floor = 10 ** np.floor(np.log10(min([*shown, 1])) - 0.01)
    if limit:
        levels, percents = np.transpose(limit)
        if percents[0] == 0:  # the level never to be exceeded runs down off the log axis
            least = min([*percents[percents > 0], 100])
            levels, percents = np.r_[levels[0], levels], np.r_[floor, np.maximum(percents, least)]
        lines.append(Line("Limit", levels, percents, _LIMIT_COLOUR, True, len(levels) == 1, 2.2))
    plot = line_plot(
        lines,
        Axis("epfd (dBW/m² in the pfd's bandwidth)"),
        Axis("Time exceeded (%)", floor, 100, log=True),
    )
    caption = "A station meets the limit if its curve stays left of it. " if limit else ""
    if not curves:
        caption += "No satellite counts at any station."
    elif len(curves) < stations:
        order = "least margin" if limit else "highest epfd"
        caption += f"Of {stations:,} stations, these are the {len(curves)} with the {order}."
    width = 4 if limit else 3
    header = ["Station", "Dish", "Highest epfd (dBW/m²)", "Margin (dB)"][:width]
    rows = [[name, dish, f"{db[0]:.2f}", f"{margin:+.2f}"] for name, db, _, margin, dish in curves]
    return page(
        "Interference from a non-geostationary system",
        [
            paragraph("This is a study. It does not follow Recommendation ITU-R S.1503."),
            *map(paragraph, notes),
            figure(plot, caption),
            table(header, [row[:width] for row in rows]),
            heading("What was studied"),
            table(["Setting", "Value"], settings),
        ],
    )


def _short_names(labels: Sequence[str]) -> list[str]:
    """Trieste for "feature 2 'Trieste'", unless that names another line on the page too."""
    pattern = re.compile(r"^(?:feature|row) .+? '(.*\S.*)'(, point \d+)?$", re.DOTALL)
    names = [pattern.sub(r"\1\2", label) for label in labels]
    taken = [*names, "Limit"]
    return [n if taken.count(n) == 1 else label for n, label in zip(names, labels, strict=True)]
