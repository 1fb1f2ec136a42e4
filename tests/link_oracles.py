"""A link budget worked out one place at a time, straight from the Recommendations' equations."""

import math

import numpy as np
import pytest
from common import ROOT

C_M_S, BOLTZMANN = 299_792_458.0, 1.380649e-23
# P.838-3's own table of k and alpha, horizontal and vertical.
K_AND_ALPHA = {12: (0.02386, 1.1825, 0.02455, 1.1216), 20: (0.09164, 1.0568, 0.09611, 0.9847)}


def published(name):
    """A whole table of the ITU's or 3GPP's, which cannot be kept in the repository."""
    path = ROOT.parent / "shared" / "itu" / name
    if not path.exists():
        pytest.skip(f"the published table {name} is not beside the checkout")
    return np.genfromtxt(path, delimiter=",", names=True, dtype=None, encoding="utf-8")


def rain_db(f, lat, el, rate, depth, p, tilt=45):
    """P.618, section 2.2.1.1, step by step. The rounded k and alpha limit it to about 0.1 %."""
    if depth <= 0 or rate == 0:
        return 0.0
    (kh, ah, kv, av), s, c = K_AND_ALPHA[f], math.sin(math.radians(el)), math.cos(math.radians(el))
    q = c * c * math.cos(math.radians(2 * tilt))
    k = (kh + kv + (kh - kv) * q) / 2
    gamma = k * rate ** ((kh * ah + kv * av + (kh * ah - kv * av) * q) / (2 * k))
    slant = depth / s if el >= 5 else 2 * depth / (math.sqrt(s * s + 2 * depth / 8500) + s)
    ground = slant * c
    r = 1 / (1 + 0.78 * math.sqrt(ground * gamma / f) - 0.38 * (1 - math.exp(-2 * ground)))
    length = ground * r / c if math.degrees(math.atan2(depth, ground * r)) > el else depth / s
    chi = max(36 - abs(lat), 0)
    bracket = 31 * (1 - math.exp(-el / (1 + chi))) * math.sqrt(length * gamma) / f**2 - 0.45
    a01 = gamma * length / (1 + math.sqrt(s) * bracket)
    beta = 0 if p >= 1 or chi == 0 else 0.005 * chi + (1.8 - 4.25 * s if el < 25 else 0)
    power = 0.655 + 0.033 * math.log(p) - 0.045 * math.log(a01) - beta * (1 - p) * s
    return a01 * (p / 0.01) ** -power


def clear_cn_db(eirp_dbw, range_km, f_ghz, diameter_m, noise_k, bandwidth_mhz, efficiency=0.65):
    wavelength = C_M_S / (1e9 * f_ghz)
    path = (wavelength / (4 * np.pi * 1e3 * range_km)) ** 2
    gain = efficiency * (np.pi * diameter_m / wavelength) ** 2
    return eirp_dbw + 10 * np.log10(path * gain / (BOLTZMANN * noise_k * 1e6 * bandwidth_mhz))


def faded_cn_db(clear_db, fade_db, noise_k):
    return clear_db - fade_db - 10 * np.log10(1 + 275 * (1 - 10 ** (-fade_db / 10)) / noise_k)
