import re

import numpy as np

from satbeam_qgis.reports.epfd import epfd_page


def test_a_station_goes_by_its_name_alone_if_that_is_unique():
    twins = ["feature 4 'Rome'", "feature 5 'Rome'", "feature 6"]
    labels = ["feature 2 'Trieste'", "row 0 'Bari', point 2", *twins]
    curves = [(s, np.array([-160.0, -170]), np.array([1.0, 100]), 0.0, "dish") for s in labels]
    texts = re.findall(r">([^<>]+)<", epfd_page(curves, 5, []).replace("&#x27;", "'"))
    assert {"Trieste", "Bari, point 2", *twins} <= set(texts)
    assert not set(labels[:2]) & set(texts)
