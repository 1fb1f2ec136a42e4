"""Putting a sampled field in the form that a spline follows best. No node's gain changes."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from ...beams.grid.axes import GridAxes
from ...geometry.types import Array

_STRONGEST_PAIRS = 20_000  # of neighbouring nodes, to find a phase centre from


class Form(NamedTuple):
    values: Array
    as_power: bool  # whether their squares are to be interpolated
    roughness: float


def smoothest_form(component: Array, directions: Array) -> Form:
    """The complex field is smooth through its nulls. Without a usable phase, only power is."""
    size = np.abs(component)
    fields = (component, _without_tilt(component, directions), size)
    # An error in power is one in the field, times twice the field thereabouts.
    scale = 2 * ndimage.uniform_filter(np.nan_to_num(size), 3) + 1e-9
    forms = [Form(values, False, _roughness(values, 1)) for values in fields]
    forms.append(Form(size, True, _roughness(size**2, scale)))
    return min(forms, key=lambda form: form.roughness)


def ludwig_3(field: Array, axes: GridAxes, directions: Array) -> Array:
    """Components along x and y, from those along theta and phi, which jump at the boresight."""
    if axes.kind == "polar":
        return _turned(field, np.radians(axes.start[0] + axes.step[0] * np.arange(axes.count[0])))
    turned = _turned(field, np.arctan2(directions[1], directions[0]))
    # On the boresight the file does not say what phi was. Take the one that suits the neighbours.
    on_axis = np.hypot(*directions[:2]) < 1e-3 * np.radians(min(axes.steps_deg))
    for row, column in np.argwhere(on_axis)[:4]:
        turned[:, row, column] = 0
        near = turned[:, max(row - 1, 0) : row + 2, max(column - 1, 0) : column + 2]
        tried = _turned(field[:, row, column], np.radians(np.arange(0, 360, 45)))
        match = (np.nansum(near, axis=(1, 2)).conj() @ tried).real
        turned[:, row, column] = tried[:, match.argmax()]
    return turned


def _turned(field: Array, phi_rad: Array) -> Array:
    cos, sin = np.cos(phi_rad), np.sin(phi_rad)
    return np.array([field[0] * cos - field[1] * sin, field[0] * sin + field[1] * cos])


def _without_tilt(component: Array, directions: Array) -> Array:
    """The same magnitudes, with the phase referred to the antenna's own centre.

    A field referred to a point far from the aperture turns too fast between nodes for a spline.
    """
    pairs = []
    for values, vectors in ((component, directions), (component.T, directions.swapaxes(1, 2))):
        turns = np.nan_to_num(values[1:] * values[:-1].conj()).ravel()
        kept = np.argsort(np.abs(turns))[-_STRONGEST_PAIRS:]
        pairs.append((turns[kept], np.diff(vectors, axis=1).reshape(3, -1)[:, kept]))
    longest, offset = max(np.linalg.norm(moves, axis=0).max() for _, moves in pairs), np.zeros(3)
    # Close neighbours come first: between them the phase cannot have gone round.
    for reach in longest / 2.0 ** np.arange(8, -2, -1):
        normal, right = np.zeros((3, 3)), np.zeros(3)
        for turns, moves in pairs:
            left = turns * np.exp(-1j * (offset @ moves)) * (np.linalg.norm(moves, axis=0) < reach)
            weighted = moves * np.abs(left) ** 2
            # Angles are taken round their mean, so that those near 180 degrees do not cancel.
            mean = np.angle((left * np.abs(left)).sum())
            normal += weighted @ moves.T
            right += weighted @ (mean + np.angle(left * np.exp(-1j * mean)))
        offset += np.linalg.lstsq(normal + 1e-20 * np.eye(3), right, rcond=1e-8)[0]
    return component * np.exp(-1j * np.tensordot(offset, directions, 1))


def _roughness(values: Array, scale: Array | float) -> float:
    """The size of high differences, which a spline's error follows."""
    total = 0.0
    for axis in (0, 1):
        size = values.shape[axis]
        order = min(6, size - 1)
        middle = np.broadcast_to(scale, values.shape).take(
            np.arange(size - order) + order // 2, axis
        )
        total += np.nansum(np.abs(np.diff(values, order, axis) / middle) ** 2)
    return float(total)
