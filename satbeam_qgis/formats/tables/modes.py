"""A user's table of modulation and coding modes."""

from ...errors import SatBeamError, about, check_range
from ...studies.links.modes import Mode, Modes
from .table import Table

_NAME = ("modcod", "mode", "name", "modcod_name")
_RATE = ("rate", "code_rate", "fec", "coding")
_THRESHOLD = (
    *(f"{name}_db" for name in ("esn0", "esno", "required_esn0", "ideal_esn0", "required_esno")),
    *(f"{name}_db" for name in ("cn", "required_cn", "snr", "threshold")),
)
_EFFICIENCY = (
    "bits_per_symbol",
    "bit_per_symbol",
    "bits_symbol",
    "spectral_efficiency",
    "efficiency",
)


def read_modes(table: Table) -> Modes:
    """A name, or a modulation and a rate; the Es/N0 needed; and the bits for each symbol."""
    if table.has("modulation") and table.has(*_RATE) and not table.has("modcod"):
        parts = zip(table.texts("modulation"), table.texts(*_RATE), strict=True)
        names = [" ".join(part).strip() for part in parts]
    else:
        names = table.texts(*_NAME)
    if not table.has(*_THRESHOLD) and any("eb" in h.lower()[:12] for h in table.header):
        raise SatBeamError(
            f"{table.name} seems to give Eb/N0. Add 10 log(bits per symbol) to it, and name the "
            "column esn0_db."
        )
    figures = table.numbers(*_THRESHOLD).tolist(), table.numbers(*_EFFICIENCY).tolist()
    modes: dict[str, Mode] = {}
    for label, mode in zip(table.labels, map(Mode, names, *figures), strict=True):
        with about(f"{table.name}, {label}"):
            if not mode.name:
                raise SatBeamError("The mode has no name. Fill it in.")
            check_range("Its Es/N0", mode.esn0_db, -50, 50, "dB")
            check_range("Its efficiency", mode.bits_per_symbol, 1e-4, 16, "bits for each symbol")
            if modes.setdefault(mode.name, mode) != mode:
                raise SatBeamError(f"Another mode is named '{mode.name}' too. Rename one of them.")
    return Modes(table.name, tuple(modes.values()))
