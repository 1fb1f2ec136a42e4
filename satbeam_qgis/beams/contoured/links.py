"""Open lines of one level that are pieces of one contour, as where a map's frame cut it."""

from collections.abc import Sequence

import numpy as np
import shapely

from ...geometry.parts import chains
from ...geometry.satellite import Satellite
from ...geometry.types import Array, Geometry
from .paths import ON_HORIZON_DEG, Path, closing_point, finished, ring_path, unit

_FAR_DEG = 100.0


def linked(paths: list[Path], given: Geometry, disc: Geometry, satellite: Satellite) -> list[Path]:
    """Joins ends whose extensions would meet. Past the meeting, high and low would change sides.

    A link crosses none of the `given` lines, of any level.
    """
    loose = [path for path in paths if path.extended]
    if len(loose) < 2:
        return paths
    lines = [shapely.get_coordinates(path.given) for path in loose]
    links = _links(loose, lines, given, disc, satellite)  # line i has ends 2i and 2i + 1
    out = [path for path in paths if not path.extended]
    for entries, closed in chains(len(lines), {end: link[0] for end, link in links.items()}):
        members = [loose[end // 2] for end in entries]
        if len(members) == 1:
            out += members
        else:
            chain = []
            for end in entries:
                chain += [lines[end // 2][:: -1 if end % 2 else 1], *links.get(end ^ 1, (0, []))[1]]
            xy = np.vstack(chain + [chain[0][:1]] * closed)
            whole = ring_path(xy) if closed else finished(xy, satellite)
            own = shapely.multilinestrings([path.given for path in members])
            out.append(Path(own, whole.whole, whole.one_side, True))
    return out


def _links(
    paths: list[Path], lines: Sequence[Array], given: Geometry, disc: Geometry, satellite: Satellite
) -> dict[int, tuple[int, list[Array]]]:
    """For each linked end, its partner and any vertex between them. The nearest go first."""
    ends = np.vstack([xy[[0, -1]] for xy in lines])
    headings = unit(ends - np.vstack([xy[[1, -2]] for xy in lines]))
    short = satellite.inside_limb_deg(*ends.T) > ON_HORIZON_DEG
    rays = shapely.linestrings(np.stack([ends, ends + _FAR_DEG * headings], axis=1))
    rays = shapely.intersection(rays, disc)
    rays[~short] = None
    tree = shapely.STRtree(rays)
    pairs = {(min(a, b), max(a, b)) for a, b in tree.query(rays, "intersects").T.tolist()}
    # An extension that runs into another line belongs with that line's nearer end.
    for line, a in tree.query([shapely.LineString(xy) for xy in lines], "intersects").T.tolist():
        b = 2 * line + int(np.hypot(*(ends[2 * line : 2 * line + 2] - ends[a]).T).argmin())
        pairs |= {(min(a, b), max(a, b))} if short[b] else set()
    pairs = {(a, b) for a, b in pairs if a // 2 != b // 2}
    pairs |= {(2 * i, 2 * i + 1) for i, path in enumerate(paths) if path.whole.is_closed}
    gaps = sorted((np.hypot(*(ends[a] - ends[b])), a, b) for a, b in pairs)
    links: dict[int, tuple[int, list[Array]]] = {}
    made: list[Geometry] = []
    for _, a, b in gaps:
        if a in links or b in links:
            continue
        for between in (closing_point(ends[[a, b]], headings[[a, b]]), []):
            link = shapely.LineString([ends[a], *between, ends[b]])
            inner = shapely.line_interpolate_point(link, [1e-6, 1 - 1e-6], normalized=True)
            start, stop = shapely.get_coordinates(inner)
            if not shapely.intersects(
                [given, *made], shapely.LineString([start, *between, stop])
            ).any():
                links[a], links[b] = (b, between), (a, between)
                made.append(link)
                break
    return links
