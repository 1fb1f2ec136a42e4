"""KML text for tests."""


def coordinates(lonlat):
    return f"<coordinates>{' '.join(f'{x:.6f},{y:.6f},0' for x, y in lonlat)}</coordinates>"


def placemark(name, lonlat, inner="", kind="Polygon"):
    shape = coordinates(lonlat)
    if kind == "Polygon":
        shape = f"<outerBoundaryIs><LinearRing>{shape}</LinearRing></outerBoundaryIs>"
    return f"<Placemark><name>{name}</name>{inner}<{kind}>{shape}</{kind}></Placemark>\n"


def folder(name, *content):
    return f"<Folder><name>{name}</name>\n{''.join(content)}</Folder>\n"


def kml(*content):
    head = '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">'
    return f"{head}<Document><name>Ku</name>\n{''.join(content)}</Document></kml>\n"
