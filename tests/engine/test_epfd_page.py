"""What the page of a non-geostationary study says."""

import html
import re

import numpy as np
from common import heard

from satbeam_qgis.geometry.satellite import Satellite
from satbeam_qgis.reports.epfd import study_page
from satbeam_qgis.studies.epfd.article22 import Article22
from satbeam_qgis.studies.epfd.emission import Emission
from satbeam_qgis.studies.epfd.statistics import EpfdStatistics
from satbeam_qgis.studies.epfd.walker import Shell, Walker
from satbeam_qgis.studies.stations.dish import Dish


def page_of(names, lat_deg, dishes, pfd_db=-150, limit=None):
    """One satellite starts on the axis of a dish at 0 N 0 E, and is never seen from 70 S."""
    walker = Walker([Shell(550, 53, 1, 1)], 100, 1)
    study = EpfdStatistics(Satellite(0), walker, Emission(pfd_db), limit=limit)
    with heard():
        study.values(np.zeros(len(names)), np.array(lat_deg, float), dishes, names)
        return study_page(study, study.report())


def test_a_station_goes_by_its_name_alone_if_that_is_unique():
    twins = ["feature 4 'Rome'", "feature 5 'Rome'", "feature 6"]
    labels = ["feature 2 'Trieste'", "row 0 'Bari', point 2", *twins]
    texts = re.findall(r">([^<>]+)<", html.unescape(page_of(labels, range(5), Dish(0.6, 12))))
    assert {"Trieste", "Bari, point 2", *twins} <= set(texts)
    assert not set(labels[:2]) & set(texts)


def test_each_limit_has_a_plot_and_its_edition():
    dishes = [Dish(size, 11, "s1428") for size in (0.6, 1.2, 1.2, 1.2)]
    page = page_of(list("abcd"), [0, 0, 0, -70], dishes, limit=Article22())
    assert page.count("<svg") == 2 and page.count("Radiocommunication Bureau") == 1
    assert "exceeded at 3 of 3 stations" in page
    for size in (0.6, 1.2):
        assert f"The limit is Table 22-1A, {size} m (Radio Regulations, 2024 edition)." in page


def test_a_station_that_no_satellite_reaches_is_never_a_pass():
    options = {"dishes": Dish(0.6, 11, "s1428"), "pfd_db": -200, "limit": Article22()}
    assert "There is no verdict" in page_of(["a"], [-70], **options)
    page = page_of(["a", "b"], [0, -70], **options)
    assert (
        "met at 1 of 1 station. Read the warnings" in page
        and "at 1 more, which have no verdict" in page
    )
