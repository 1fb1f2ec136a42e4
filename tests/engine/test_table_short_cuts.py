"""Bare numbers take a short cut through a table. They read as the full rules read them."""

import re

import numpy as np
from common import heard

from satbeam_qgis.formats.tables import coordinates, places, table


def test_bare_numbers_read_as_they_do_the_long_way(tmp_path, monkeypatch):
    random = np.random.default_rng(1)
    odd = ["", "0", "-0", "046.5", "+12", "12 S", "1e1", "12.", ".5", "89.99999999999999999"]
    angles = [f"{x:.{random.integers(7)}f}" for x in random.uniform(-90, 90, 300)] + odd
    numbers = [f"{x:.{random.integers(6)}f}" for x in random.normal(0, 1e3, len(angles))]
    rows = (
        f"p{i};{a.rstrip('S')};{a};{n};{i}"
        for i, (a, n) in enumerate(zip(angles, numbers, strict=True))
    )
    path = tmp_path / "sites.csv"
    path.write_text("name;lon;lat;height;count\n" + "\n".join(rows))

    def read():
        with heard():
            found = places.table_points(table.read_table(path))
        return found.types, found.rows

    quick, never = read(), re.compile("(?!)")
    monkeypatch.setattr(coordinates, "_BARE_DEGREES", never)
    for module in (places, table):
        monkeypatch.setattr(module, "PLAIN_NUMBER", never)
    assert quick == read()
    assert list(quick[0].values()) == [str, float, float, float, int]
