"""Article 22's limits. Figures are from the Radio Regulations, 2024 edition."""

import csv
from itertools import groupby

import numpy as np
import pytest
from common import sample

from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.studies.epfd.article22 import Article22
from satbeam_qgis.studies.epfd.article22_tables import TABLES
from satbeam_qgis.studies.epfd.exceedance import Exceedance
from satbeam_qgis.studies.stations.dish import Dish


def limit(diameter_m, ghz, pattern="s1428", lat=0, region="any"):
    return Article22(region).at(Dish(diameter_m, ghz, pattern), lat)[0]


def test_every_row_and_band_of_the_published_tables():
    with sample("../itu/article22_epfd.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["table"] <= "22-1D"]
    curves = 0
    keys = ("table", "diameter_m", "reference_khz", "pattern", "bands_ghz")
    for (name, size, khz, pattern, bands), own in groupby(rows, lambda r: [r[k] for k in keys]):
        above_db = {"40": 0, "1000": 14}[khz]  # more than 10 log(1000 / 40), so 40 kHz binds
        expected = [
            (float(row["epfd_db"]) - above_db, 100 - float(row["percent_not_exceeded"]))
            for row in own
        ]
        for span, regions in map(str.split, bands.split(";")):
            for ghz in map(float, span.split("-")):
                for region in regions[1:]:
                    kind = "s1428" if "1428" in pattern else "bo1443"
                    found = limit(float(size), ghz, kind, region=region)
                    assert found.name.startswith(f"Table {name}, {float(size):g} m")
                    assert np.allclose(found.rows[::-1], expected, rtol=0, atol=1e-9)
        curves += khz == "40"
    assert curves == sum(len(table.curves) for table in TABLES) == 19


@pytest.mark.parametrize(
    ("dish", "region", "table", "usual_db", "highest_db"),
    [
        ((0.6, 11, "bo1443"), "any", "22-1A", -175.4, -160),
        ((1.2, 12, "s1428"), "any", "22-1A", -181.9, -160),
        ((1.2, 12, "bo1443"), "any", "22-1D", -182.44, -160),
        ((1.2, 12, "bo1443"), "2", "22-1A", -181.9, -160),
        ((1.2, 12, "s1428"), "1", "22-1D", -182.44, -160),
        ((0.3, 12.6, "bo1443"), "3", "22-1D", -165.841, -158.33),
        ((2, 18, "s1428"), "1", "22-1B", -178.4, -164),
        ((0.9, 20, "s465"), "any", "22-1C", -190.4, -154),
    ],
)
def test_the_table_follows_the_band_the_dish_and_the_region(
    dish, region, table, usual_db, highest_db
):
    found, reference, notes = Article22(region).at(Dish(*dish), 40)
    assert found.name == f"Table {table}, {dish[0]:g} m (Radio Regulations, 2024 edition)"
    assert (found.rows[0], found.rows[-1]) == ((highest_db, 0), (usual_db, 100))
    assert reference == Dish(*dish[:2], "bo1443" if table == "22-1D" else "s1428")
    assert any("in place of" in note for note in notes) == (reference.pattern != dish[2])
    assert any("only in Region" in note for note in notes) == (region == "any" and dish[1] == 12)


@pytest.mark.parametrize(
    ("lat", "highest_db"), [(57.5, -160), (-60, -162.125), (63.75, -165.3125), (64, -165.3)]
)
def test_the_rule_by_latitude_is_for_the_larger_dishes(lat, highest_db):
    for dish in [(1.2, 11), (10, 11), (1.8, 12, "bo1443"), (3, 12, "bo1443")]:
        assert limit(*dish, lat=lat).rows[0] == pytest.approx((highest_db, 0))
    for dish in [(0.6, 11), (1.2, 12, "bo1443"), (5, 18), (5, 20)]:
        assert limit(*dish, lat=lat) == limit(*dish)


def test_the_rule_by_latitude_binds_beside_the_table_and_does_not_bend_it():
    random, binding = np.random.default_rng(22), set()
    for _ in range(40):
        dish = [(1.2, 11), (3, 11), (10, 11), (2.4, 12, "bo1443")][random.integers(4)]
        lat = random.uniform(57.5, 63.75)
        levels = np.full(100_000, -200.0)
        count = random.integers(1, 60)
        levels[:count] = random.uniform(-170, -160, count)
        spread = Exceedance(levels)
        both = spread.margin_db(limit(*dish)), -160 + 0.85 * (57.5 - lat) - levels.max()
        assert spread.margin_db(limit(*dish, lat=lat)) == pytest.approx(min(both), abs=1e-9)
        binding.add(np.argmin(both))
    assert binding == {0, 1}


@pytest.mark.parametrize(
    ("dish", "words"),
    [
        ((0.75, 11), r"22-1A for a dish of 0.75 m. That table has dishes of 0.6, 1.2, 3 and 10 m"),
        ((10, 12, "bo1443"), r"2.4 and 3 m. Table 22-1A, for the pattern s1428 in Region 2, has"),
        ((1.2, 12, "s465"), "s1428 for Table 22-1A or bo1443 for Table 22-1D"),
        ((1, 19), "at 19 GHz. Its tables cover 10.7 to 12.75, 17.3 to 17.7, 17.8 to 18.6 and 19.7"),
        ((1, 17.5, "s1428", 0, "1"), "in Region 1. Its tables cover 10.7 to 12.75, 17.8 to"),
        ((2.4, 4), "22-1E .* does not have the dish pattern"),
        ((1.2, 11, "s1428", 0, "4"), "REGION is '4'"),
    ],
)
def test_what_the_tables_lack_is_refused(dish, words):
    with pytest.raises(SatBeamError, match=words):
        limit(*dish)
