"""The header of a GXT diagram in words."""

from collections.abc import Iterable, Iterator

_LABELS = {
    "sat_name": "Satellite network",
    "adm": "Administration",
    "ntc_id": "ITU notice number",
    "beam_id": "Beam designation",
    "emi_rcp": "Direction",
    "polar_disc": "Polarisation",
    "reason": "Reason for the filing",
    "srv_area": "Service area",
    "area_no": "Service area number",
}
_CODES = {
    "emi_rcp": {"E": "Emission (space to Earth)", "R": "Reception (Earth to space)"},
    "polar_disc": {"C": "Co-polar", "X": "Cross-polar"},
    "reason": {"A": "Advance publication", "C": "Coordination", "N": "Notification"},
}


def header_in_words(
    header: Iterable[tuple[str, str]], keys: Iterable[str] | None = None
) -> Iterator[tuple[str, str]]:
    """Labels and values, of `keys` or of all. A code that is not known stays as it was filed."""
    values = dict(header)
    for key in keys or {**_LABELS, **values}:
        if value := values.get(key, "").strip():
            if key in _CODES:
                value = _CODES[key].get(value.upper(), f"Code {value}")
            yield _LABELS.get(key, f"{key.replace('_', ' ').capitalize()}, as filed"), value
