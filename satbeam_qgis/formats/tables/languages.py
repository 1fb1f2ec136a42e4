"""Headings of coordinates in the UN's six languages, Portuguese and German, as English words.

The patterns are for text in lower case and without accents.
"""

import re

_CHINESE = {
    "\u4e1c\u7ecf|\u6771[\u7d93\u7d4c]": "east longitude",
    "\u897f[\u7ecf\u7d93\u7d4c]": "west longitude",
    "\u5317[\u7eac\u7def]": "north latitude",
    "\u5357\u7eac|\u5357\u7def": "south latitude",
    "\u7ecf\u5ea6|\u7d93\u5ea6": "longitude",
    "\u7eac\u5ea6|\u7def\u5ea6": "latitude",
    "\u536b\u661f|\u885b\u661f": "satellite",
    "\u540d\u79f0|\u540d\u7a31": "name",
    "\u5f27\u5ea6": "rad",
    "\u5ea6": "deg",
    "(?<!\\w)\u5206(?!\\w)": "min",
    "(?<!\\w)\u79d2(?!\\w)": "sec",
    "(?<!\\w)[\u4e1c\u6771](?!\\w)": "east",
    "(?<!\\w)\u897f(?!\\w)": "west",
    "(?<!\\w)\u5317(?!\\w)": "north",
    "(?<!\\w)\u5357(?!\\w)": "south",
}
# ruff: noqa: RUF001
_WORDS = {
    "longitude": "longitud|langengrad|laengengrad|lange|laenge|долгота|долг|(خط )?(ال)?طول",
    "latitude": "latitud|breitengrad|breite|широта|шир|(خط |دايرة )?(ال)?عرض",
    "east": r"o(e)?stl(iche?)?|восточн\w*|восток|в\W? ?д|(ال)?شرق(ا|ي|ية)?",
    "west": r"westl(iche?)?|ouest|oeste|западн\w*|запад|з\W? ?д|(ال)?غرب(ا|ي|ية)?",
    "north": r"no(e)?rdl(iche?)?|северн\w*|север|с\W? ?ш|(ال)?شمال(ا|ي|ية)?",
    "south": r"su(e)?dl(iche?)?|южн\w*|юг|ю\W? ?ш|(ال)?جنوب(ا|ي|ية)?",
    "rad": r"radian(es|os|t)|bogenmass|рад(иан\w*)?",
    "gon": "grades|neugrad",
    "deg": r"grados?|graus?|degres?|grad|град\w*|(بال)?درج(ة|ات)",
    "min": r"мин(ут\w*)?|دقيقة|دقايق",
    "sec": r"сек(унд\w*)?|ثانية|ثواني?",
    "decimal": r"decimal(e|es)|decimais|decimaux|dezimal(grad)?|десятичн\w*",
    "satellite": r"satelite|satellit(en)?|спутник\w*|(ال)?ساتل|(ال)?قمر",
    "name": "nombre|nom(?! ?_?(lon|pos|slot|loc))|nome|название|имя|(ال)?اسم",
}
_PATTERNS = [(re.compile(pattern), f" {word} ") for pattern, word in _CHINESE.items()] + [
    (re.compile(rf"(?<![^\W_])(?:{pattern})(?![^\W_])"), word) for word, pattern in _WORDS.items()
]
# These are a side only beside a coordinate: regions and beams have such names, too.
_SIDES = {
    "east": "eastern|orientale?|в",
    "west": "western|occidentale?|з",
    "north": "northern|boreale?|septentrionale?|с",
    "south": "southern|australe?|meridionale?|ю",
}
_SIDE_PATTERNS = [
    (re.compile(rf"(?<![^\W_])(?:{pattern})(?![^\W_])"), word) for word, pattern in _SIDES.items()
]
_LONE_O = re.compile(r"(?<![^\W_])o(?![^\W_])")
_WAVELENGTH = re.compile(r"longitud de onda|longueur d.onde")


def in_english(heading: str, of_a_coordinate: bool = False) -> str:
    """Only the words that tell a coordinate, its unit and its side are changed."""
    side, heading = side_of_o(heading), _WAVELENGTH.sub("wavelength", heading)
    for pattern, word in _PATTERNS:
        heading = pattern.sub(word, heading)
    if of_a_coordinate or re.search(r"(?<![a-z])l(on|at)", heading):
        for pattern, word in _SIDE_PATTERNS:
            heading = pattern.sub(word, heading)
        heading = _LONE_O.sub(side or "o", heading)
    return heading


def side_of_o(text: str) -> str:
    """O is Ost in German, and else Oeste or Ouest. Empty if nothing shows which."""
    letters = set(re.findall(r"(?<![^\W_])[welo](?![^\W_])", text))
    if re.search("l(a|ae|\u00e4)nge", text) or letters == {"o", "w"}:
        return "east"
    opposed = letters in ({"o", "e"}, {"o", "l"})
    return "west" if opposed or re.search("longitud(?!e)", text) else ""
