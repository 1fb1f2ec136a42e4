"""The kinds of row in scripts/screenshots/GUIDE.py. Each row is one thing that the reader does.

A guide's rows run in order, in a new project that has only QGIS's world map. A row's `picture`
is the name of its PNG file, without the suffix. A row with no picture only prepares later rows.
"""

from dataclasses import dataclass


class Dialog:
    """Fills in an algorithm's dialog. With `gives`, it also presses Run.

    `gives` names the layer in OUTPUT, so that a later row can use it as "@name". Its other layers
    are then "@name.OUTPUT_CONTOURS" and so on. "@countries" is the world map. A path is relative
    to the plugin's folder. `advanced` opens the advanced parameters.
    """

    def __init__(self, algorithm, picture=None, gives=None, advanced=False, **values):
        self.algorithm, self.picture, self.values = algorithm, picture, values
        self.gives, self.advanced = gives, advanced


class Selected:
    """A value for a dialog: these countries are selected, and the box for that is ticked."""

    def __init__(self, *names):
        self.names = names


@dataclass
class Window:
    """The main window, with the layers in `show` (the top one first) over the countries."""

    picture: str
    show: list[str]
    extent: tuple[float, float, float, float]  # west, south, east and north, in degrees
    crs: str = "EPSG:4326"


@dataclass
class Table:
    """A layer's attribute table, with only these fields."""

    picture: str
    layer: str
    fields: list[str]
