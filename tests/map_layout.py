"""Export map in the real desktop, for `in_qgis/test_export_map.py`: map_layout.py FOLDER TITLE."""

import sys
from concurrent.futures import ThreadPoolExecutor

import processing
from desktop_user import iface, open_dialog, run_dialog, settle, wait_until
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsLayoutExporter,
    QgsProject,
    QgsVectorLayer,
)

folder, title = sys.argv[1:]
project, beams = QgsProject.instance(), f"{folder}/beams.gpkg"
spot = {"SAT_LON": 170, "BORE_LON": 179, "BORE_LAT": -17, "MAJOR": 2, "MINOR": 1}
processing.run("satbeam:ellipticalbeam", {**spot, "OUTPUT": beams})
project.addMapLayer(QgsVectorLayer(beams))
job = {"BEAMS": beams, "LEVELS": "-3", "TITLE": title, "BACKGROUND": beams}
dialog = open_dialog("exportmap", **job)
run_dialog(dialog)
dialog.close()
wait_until(lambda: "layout" in getattr(iface.messageBar().currentItem(), "text", str)(), 10)
job["OUTPUT"] = f"{folder}/a.svg"
processing.run("satbeam:exportmap", {**job, "LAYOUT": False})
with ThreadPoolExecutor(1) as pool:  # as a model runs its steps
    step = pool.submit(processing.run, "satbeam:exportmap", {**job, "SPACE": "view"})
    wait_until(step.done)
    step.result()
settle()

assert project.write(f"{folder}/a.qgz")
project.clear()
assert project.read(f"{folder}/a.qgz")
settle()
assert not [item for item in iface.messageBar().items() if "transform" in item.text()]
assert len(iface.mapCanvas().layers()) == 1
layouts = project.layoutManager().printLayouts()
assert [layout.name() for layout in layouts] == [title, f"{title} (2)"]
for layout in layouts:
    assert layout.itemById("Title").currentText() == title
    labels, marks, *_ = layout.itemById("Map").layers()
    assert "-3 dB" in [feature["words"] for feature in labels.getFeatures()]
    (aim,) = marks.getFeatures("kind = 'Boresights'")
    to_earth = QgsCoordinateTransform(
        marks.crs(), QgsCoordinateReferenceSystem("EPSG:4326"), project
    )
    assert to_earth.transform(aim.geometry().asPoint()).distance(179, -17) < 1e-6
    image = QgsLayoutExporter(layout).renderPageToImage(0, dpi=50)
    middle = image.pixelColor(image.width() * 105 // 297, image.height() // 2)
    assert middle.red() > middle.blue() + 60  # the beam's colour
print("Checked.")
