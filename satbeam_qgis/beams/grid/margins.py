"""Continuing a grid's data into empty nodes, so that a spline does not ring at its edge."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage

from ...geometry.types import Array

_LAYERS = 8
_TAPS = 8
_MOST_WINDOWS = 3000
_QUIET = 0.01  # of the highest value: windows under this count for less in the fit


def fill(values: Array, known: Array) -> None:
    """Fill (part, row, column) in place, layer by layer, by linear prediction.

    A far field ripples, so polynomials run away from it. A predictor fitted to it does not.
    """
    weights = {
        (axis, size): _predictors(values, axis, size)
        for axis in (0, 1)
        for size in range(1, _TAPS + 1)
    }
    most = 2 * np.nanmax(np.abs(values))
    for _ in range(_LAYERS):
        grown = ndimage.binary_dilation(known)
        rows, columns = np.nonzero(grown & ~known)
        for size in range(_TAPS, 0, -1):
            total, count = np.zeros((len(values), len(rows))), np.zeros(len(rows))
            back = np.arange(1, size + 1)[:, None]
            for down, across in ((0, 1), (0, -1), (1, 0), (-1, 0)):
                if (taps := weights[abs(across), size]) is None:
                    continue
                r, c = rows + down * back, columns + across * back
                usable = ((r >= 0) & (r < len(known)) & (c >= 0) & (c < known.shape[1])).all(axis=0)
                usable[usable] = known[r[:, usable], c[:, usable]].all(axis=0)
                before = values[:, r[:, usable], c[:, usable]]
                total[:, usable] += np.einsum("pk,pkn->pn", taps, before)
                count += usable
            done = count > 0
            values[:, rows[done], columns[done]] = np.clip(
                total[:, done] / count[done], -most, most
            )
            rows, columns = rows[~done], columns[~done]
        known = grown
    nearest = ndimage.distance_transform_cdt(~known, return_distances=False, return_indices=True)
    values[:, ~known] = values[:, nearest[0][~known], nearest[1][~known]]


def _predictors(values: Array, axis: int, size: int) -> Array | None:
    """Each part's weights that best give a node from the `size` next to it, along an axis."""
    stride = int(np.sqrt(values[0].size / _MOST_WINDOWS)) + 1
    view = sliding_window_view(values, size + 1, axis + 1)[:, ::stride, ::stride]
    parts = view[:, ~np.isnan(view).any(axis=(0, 3))]
    # Where the data leave the choice open, the prediction is a straight line.
    line = np.array([2.0, -1.0, *[0] * size][:size] if size > 1 else [1.0])
    weights = np.tile(line, (len(values), 1))
    if size <= 2 or parts.shape[1] < 4 * size:
        return weights if size <= 2 else None
    for index in np.flatnonzero(parts.any(axis=(1, 2))):
        windows = np.vstack([parts[index], parts[index, :, ::-1]])
        loudness = np.abs(windows).max(axis=1, keepdims=True)
        windows /= loudness + _QUIET * loudness.max()
        before, wanted = windows[:, 1:], windows[:, 0]
        weights[index] += np.linalg.lstsq(before, wanted - before @ line, rcond=1e-5)[0]
    return weights
