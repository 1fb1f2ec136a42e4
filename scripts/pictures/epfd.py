"""What avoiding the geostationary arc does to epfd, for docs/non-geostationary.md."""

import numpy as np
from matplotlib.figure import Figure

from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.studies.epfd.article22 import Article22
from satbeam_qgis.studies.epfd.emission import Emission
from satbeam_qgis.studies.epfd.exceedance import Exceedance
from satbeam_qgis.studies.epfd.series import epfd_series
from satbeam_qgis.studies.epfd.walker import Walker, parse_shells
from satbeam_qgis.studies.stations.dish import Dish


def draw(path):
    figure = Figure((9, 3.6), layout="constrained")
    left, right = figure.subplots(1, 2)
    walker = Walker(parse_shells("550:53:1584/72/17"), 86400, 1)
    limit, dish, _ = Article22().at(Dish(1.2, 11, "s1428"), 45)
    for avoidance_deg, inside_db in ((0, None), (10, -170)):
        emission = Emission(-146, 0, avoidance_deg, None, True, inside_db)
        series = epfd_series(Satellite(13), 10, 45, dish, walker, emission)
        left.plot(series.time_s[:3600] / 60, series.epfd_db[:3600], linewidth=0.8)
        label = f"avoidance angle {avoidance_deg}°"
        right.semilogy(*Exceedance(series.epfd_db).curve(), label=label)
    levels, percents = np.transpose(limit.rows[1:])
    right.plot(levels, percents, "--", color="#b00020", label="Table 22-1A, 1.2 m")
    left.set(title="The first hour", xlabel="Time (minutes)", ylabel="epfd (dBW/m²)", xlim=(0, 60))
    right.set(title="The whole day", xlabel="epfd (dBW/m²)", ylabel="Time exceeded (%)")
    right.yaxis.set_major_formatter("{x:g}")
    right.legend()
    for axes in (left, right):
        axes.grid(color="0.9")
    figure.savefig(path, dpi=90)
