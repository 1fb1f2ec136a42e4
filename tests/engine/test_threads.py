"""Beams that several threads ask at once. `conftest` fails any use of GEOS without the lock."""

import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
import shapely
from common import STORED, reference_beam

from satbeam_qgis.formats.records.beams import from_record
from satbeam_qgis.parallel import job_property

RECORDS = {item["record"]["model"]: item["record"] for item in STORED["beams"]}


def answers(beam, view):
    gain_db = beam.gain_db(*view)
    beam.chart()
    return gain_db, beam.ceiling_db(*view, 0.1), beam.is_extrapolated(*view, gain_db)


@pytest.mark.parametrize("name", ["main-lobe", *RECORDS])
def test_threads_that_first_ask_a_beam_together_get_what_one_thread_gets(name):
    beam = from_record(RECORDS["shaped" if name == "main-lobe" else name])
    beam = replace(beam, interpolation=name) if name == "main-lobe" else beam
    view = np.random.default_rng(0).uniform(-6, 6, (2, 5000))
    with ThreadPoolExecutor(8) as pool:
        together = list(pool.map(answers, [beam] * 8, [view] * 8))
    alone = answers(replace(beam), view)
    assert all(np.array_equal(own, alone) for own in together)


def test_the_shapes_that_a_beam_hands_out_are_not_prepared():
    beam = reference_beam("nested")
    answers(beam, np.random.default_rng(0).uniform(-6, 6, (2, 5000)))
    shapes = [own.area for own in (*beam.contour_set.regions, *beam.contour_set.islands)]
    assert len(shapes) > 2 and not shapely.is_prepared(shapes).any()


def test_jobs_do_not_wait_for_each_others_properties():
    both = threading.Barrier(2, timeout=30)

    class Job:
        @job_property
        def place(self):
            return both.wait()

    jobs = Job(), Job()
    with ThreadPoolExecutor(2) as pool:
        places = list(pool.map(lambda job: job.place, jobs))
    assert sorted(places) == [0, 1] and [job.place for job in jobs] == places
