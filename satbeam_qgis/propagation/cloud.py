"""Cloud attenuation (Recommendation ITU-R P.840-8)."""

_THETA = 300 / 273.15  # the maps' water content is reduced to 0 degrees Celsius


def zenith_db_per_kg_m2(frequency_ghz: float) -> float:
    """Rayleigh scattering, with the permittivity of water as two Debye relaxations."""
    static = 77.66 + 103.3 * (_THETA - 1)
    middle, optical = 0.0671 * static, 3.52
    principal_ghz = 20.2 - 146 * (_THETA - 1) + 316 * (_THETA - 1) ** 2
    permittivity = (
        optical
        + (static - middle) / (1 - 1j * frequency_ghz / principal_ghz)
        + (middle - optical) / (1 - 1j * frequency_ghz / (39.8 * principal_ghz))
    )
    return 0.819 * frequency_ghz * permittivity.imag / abs(permittivity + 2) ** 2
