"""The names that a map puts in the sea."""

import shapely

from satbeam_qgis.reports.sheet.background import Background, name_offshore
from satbeam_qgis.reports.sheet.labels import Labeller
from satbeam_qgis.reports.sheet.paper import Paper
from satbeam_qgis.reports.sheet.projections import Azimuthal


def test_an_island_is_named_where_two_halves_of_a_footprint_meet_at_180_degrees(monkeypatch):
    intersects = shapely.intersects

    def strictly(a, b):  # the older GEOS of qgis_process may fail on an invalid shape
        assert shapely.is_valid(a).all() and shapely.is_valid(b).all()
        return intersects(a, b)

    monkeypatch.setattr(shapely, "intersects", strictly)
    halves = shapely.box([170, -180], [-25, -23], [180, -170], [-10, -12])
    projection = Azimuthal(180, -17)
    paper = Paper(projection, projection.project(halves), (200, 150))
    background = Background(shapely.box([179.2], -17.5, 179.8, -17), ["Isle"])
    # On the paper, such halves may share an edge.
    served = shapely.MultiPolygon([shapely.box(20, 10, 100, 140), shapely.box(100, 10, 180, 140)])
    labeller = Labeller(paper.frame)
    name_offshore(paper, background, paper.from_ground(background.shapes, 2), served, labeller)
    assert [label.words for label in labeller.labels] == ["Isle"]
