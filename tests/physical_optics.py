"""Scalar physical optics of an offset reflector, by brute force and without the engine."""

import numpy as np
from common import unit
from scipy.special import roots_legendre


def gain_dbi(reflector, feeds, east, north):
    """Toward direction cosines. Gaussian feeds aim at the reflector's centre, in phase there."""
    size, focal, clear = reflector.diameter_m, reflector.focal_length_m, reflector.clearance_m
    k = 2 * np.pi * reflector.frequency_ghz / 0.299792458

    def surface(x, y):
        return np.stack([x, y, (x * x + y * y) / (4 * focal) - focal], axis=-1)

    def polar(radius, rings, spokes):
        r, w = roots_legendre(rings)
        r, turn = np.meshgrid((r + 1) * radius / 2, np.arange(spokes) * 2 * np.pi / spokes)
        return r.ravel(), turn.ravel(), np.tile(w, spokes) * radius * np.pi / spokes

    centre = surface(clear + size / 2, 0)
    rim = np.arccos(unit(centre) @ unit(surface(clear, 0)))
    frame = np.array([np.cross(unit(centre), [0, 1, 0]), [0, 1, 0], unit(centre)])
    r, turn, dr = polar(size / 2, 40, 100)
    points = surface(centre[0] + r * np.cos(turn), r * np.sin(turn))
    angle, around, da = polar(min(np.pi, rim * np.sqrt(-50 / reflector.edge_taper_db)), 160, 320)
    sine = np.sin(angle)
    sky = np.column_stack([sine * np.cos(around), sine * np.sin(around), np.cos(angle)]) @ frame
    lit = radiated = 0
    for x_mm, y_mm, power in feeds:
        place = (x_mm * frame[0] + y_mm * frame[1]) / 1000
        drive = np.sqrt(power) * np.exp(1j * k * np.linalg.norm(centre - place))
        distance = np.linalg.norm(points - place, axis=1)
        toward_dish, toward_sky = (
            10
            ** (reflector.edge_taper_db / 20 * (np.arccos(rays @ unit(centre - place)) / rim) ** 2)
            for rays in (unit(points - place), sky)
        )
        lit += drive * toward_dish * np.exp(-1j * k * distance) / distance
        radiated += drive * toward_sky * np.exp(1j * k * (sky @ place))
    rays = np.column_stack([north, east, np.sqrt(1 - east**2 - north**2)])
    field = np.exp(1j * k * (rays @ points.T)) @ (lit * r * dr)
    return 10 * np.log10(k**2 / np.pi * np.abs(field) ** 2 / (np.abs(radiated) ** 2 @ (sine * da)))
