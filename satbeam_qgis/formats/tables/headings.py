"""What a column's heading says: its name, its unit, and which way its angles count."""

import re
import unicodedata
from functools import lru_cache

from ...errors import SatBeamError
from ..text import plain
from .languages import in_english

UNITS = {  # spelling: unit
    **{unit: unit for unit in ("mm", "cm", "m", "km", "in", "ft", "w", "mw", "kw", "rad", "deg")},
    **{unit: unit for unit in ("db", "dbi", "dbw", "dbm", "hz", "khz", "mhz", "ghz", "arcmin")},
    **dict.fromkeys(("degree", "degrees", "dd", "dms", "ddmm", "dddmm"), "deg"),
    **dict.fromkeys(("radian", "radians"), "rad"),
    **dict.fromkeys(("inch", "inches"), "in"),
    **dict.fromkeys(("foot", "feet"), "ft"),
    **dict.fromkeys(("mi", "mile", "miles"), "mi"),
    **dict.fromkeys(("lambda", "wavelengths"), "wavelengths"),
    **{unit: unit for unit in ("gon", "nm", "nmi", "mrad", "arcsec", "dbk", "dbd")},
    **{
        f"{prefix}{name}{plural}": f"{letter}{name[0]}"
        for prefix, letter in (("", ""), ("milli", "m"), ("centi", "c"), ("kilo", "k"))
        for name in ("metre", "meter", "watt")
        for plural in ("", "s")
    },
}
_COMPASS = (*"nsew", "north", "south", "east", "west")
LETTERS = {
    word: letter
    for letter, spellings in {
        "N": "n north nord norte",
        "S": "s south sud sur sul",
        "E": "e east est este leste ost",
        "W": "w west ouest oeste ovest",
    }.items()
    for word in spellings.split()
}
SIXTIETHS = {"minutes": r"m|min(s|ut\w*)?", "seconds": r"s|se(cs?|[ckg][ou]nd\w*)"}
_SIGNS = {
    **dict.fromkeys(("positive", "positivo", "positiva", "positif", "positiv", "pos", "plus"), 1),
    **dict.fromkeys(("negative", "negativo", "negativa", "negatif", "negativ", "neg", "minus"), -1),
}
# Words that make a column something else than a place's own degrees.
_NO_PLACE = re.compile(
    r"sat|satellite|orb(it\w*)?|slot|nom(inal)?|min\w*|se[ckg]\w*|max\w*|hem\w*|dir\w*|ref|side|"
    r"err\w*|tol\w*|accuracy|precision|delta|diff\w*|offset|term|range|ew|ns"
)
_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")


def spelled_out(heading: str) -> str:
    """With words for the signs of minutes and seconds."""
    heading = re.sub("\\(''\\)|\\([\"\u2033\u201d]\\)", "(sec)", heading)
    return re.sub("\\(['\u2032\u2019]\\)", "(min)", heading)


def words(name: str, of_a_coordinate: bool = False) -> list[str]:
    """The words of a column's name, without case or accents, and coordinates' in English."""
    name = re.sub("[\u00b0\u00ba]", " deg ", name[:200]).replace("%", " percent ")
    letters = unicodedata.normalize("NFKD", name.casefold())
    bare = "".join(c for c in letters if not unicodedata.combining(c))
    return re.findall(r"[^\W_]+", in_english(bare, of_a_coordinate))


@lru_cache(maxsize=4096)
def name_and_note(heading: str) -> tuple[str, tuple[str, ...]]:
    """`LATITUDE (deg N)` or `latitude_deg_n` as ("latitude", ("deg", "n"))."""
    heading = spelled_out(plain(heading))
    name, note = words(_BRACKETS.sub(" ", heading)), words(" ".join(_BRACKETS.findall(heading)))
    name = [word for word in name if word not in ("de", "del", "du", "do", "des")] or name
    if len(name) > 1 and name[-1] == "d" and name[-2].startswith(("lat", "lon")):
        name[-1] = "deg"
    while len(name) > 1 and name[-1] in (*UNITS, *_COMPASS, "decimal"):
        note.insert(0, name.pop())
    if len(name) == 2 and name[0] in _COMPASS and name[1].startswith(("lat", "lon")):
        note.insert(0, name.pop(0))
    return "".join(name), tuple(note)


def coordinate_in(heading: str) -> str:
    """`EW` for any heading that names a longitude, `NS` for a latitude, and else nothing."""
    own = words(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Za-z])(?=\d)", " ", plain(heading)))
    named = [
        sides
        for sides, pattern in (
            ("EW", r"\w*longitude\w*|long?(dd)?|lng"),
            ("NS", r"\w*latitude\w*|lat(dd)?"),
        )
        if any(re.fullmatch(pattern, word) for word in own)
    ]
    return named[0] if len(named) == 1 and not any(map(_NO_PLACE.fullmatch, own)) else ""


def heading_sign(heading: str, sides: str) -> int:
    """-1 for `Lon (deg W)` or `Lon (west positive)`; 1 for `Lon (west negative)` or `Lon (-W)`."""
    text = re.sub(r"(?i)^[^(\[]*?(?<![a-z])pos(?![a-z])", "", plain(heading))  # as in Orb. Pos.
    marked = re.sub(r"<\s*0", " negative ", re.sub(r">=?\s*0", " positive ", text))
    # A dash is a sign only where it joins no two words, and starts no number.
    marked = re.sub(r"(?<=\w)-(?=\w)| - |[+-](?=\s*\d)", " ", marked)
    marked = marked.replace("+", " positive ").replace("-", " negative ")
    tokens = words(marked, of_a_coordinate=True)
    if "o" in tokens and sides == "EW":
        raise SatBeamError(
            f"In the heading '{heading}', O may mean east (Ost) or west (Oeste, Ouest). "
            "Write E or W there."
        )
    named = [LETTERS[t] for t in tokens if LETTERS.get(t, "?") in sides]
    signs = [_SIGNS[t] for t in tokens if t in _SIGNS]
    if not named or not signs or (sorted(signs) == [-1, 1] and len(named) == 1):
        return -1 if set(named) == {sides[1]} else 1
    senses = {s if side == sides[0] else -s for side, s in zip(named, signs, strict=False)}
    if len(named) != len(signs) or len(senses) > 1:
        raise SatBeamError(
            f"The heading '{heading}' does not show clearly which direction is positive. Write it "
            f"like ({sides[0]} positive) or ({sides[1]} positive)."
        )
    return senses.pop()
