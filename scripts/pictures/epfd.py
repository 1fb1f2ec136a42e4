"""What avoiding the geostationary arc does to epfd, for docs/non-geostationary.md."""

from matplotlib.figure import Figure

from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.studies.epfd.emission import Emission
from satbeam_qgis.studies.epfd.exceedance import Exceedance
from satbeam_qgis.studies.epfd.series import epfd_series
from satbeam_qgis.studies.epfd.walker import Walker, parse_shells
from satbeam_qgis.studies.stations.dish import Dish


def draw(path):
    figure = Figure((9, 3.6), layout="constrained")
    left, right = figure.subplots(1, 2)
    walker = Walker(parse_shells("550:53:1584/72/17"), 86400, 1)
    for avoidance_deg in (0, 10):
        emission = Emission(-146, 25, avoidance_deg)
        series = epfd_series(Satellite(13), 10, 45, Dish(0.6, 12), walker, emission)
        left.plot(series.time_s[:3600] / 60, series.epfd_db[:3600], linewidth=0.8)
        label = f"avoidance angle {avoidance_deg}°"
        right.semilogy(*Exceedance(series.epfd_db).curve(), label=label)
    left.set(title="The first hour", xlabel="Time (minutes)", ylabel="epfd (dBW/m²)", xlim=(0, 60))
    right.set(title="The whole day", xlabel="epfd (dBW/m²)", ylabel="Time exceeded (%)")
    right.yaxis.set_major_formatter("{x:g}")
    right.legend()
    for axes in (left, right):
        axes.grid(color="0.9")
    figure.savefig(path, dpi=90)
