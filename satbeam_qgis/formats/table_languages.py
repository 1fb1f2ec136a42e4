"""Headings of coordinates in the UN's six languages, Portuguese and German, as English words.

The patterns are for text in lower case and without accents.
"""

import re

_CHINESE = {
    "\u4e1c\u7ecf|\u6771\u7d93": "east longitude",
    "\u897f\u7ecf|\u897f\u7d93": "west longitude",
    "\u5317\u7eac|\u5317\u7def": "north latitude",
    "\u5357\u7eac|\u5357\u7def": "south latitude",
    "\u7ecf\u5ea6|\u7d93\u5ea6": "longitude",
    "\u7eac\u5ea6|\u7def\u5ea6": "latitude",
    "\u536b\u661f|\u885b\u661f": "satellite",
    "\u540d\u79f0|\u540d\u7a31": "name",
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
    "east": r"o(e)?stl(iche?)?|восточн\w*|восток|в\W? ?д|(ال)?شرق[اي]?",
    "west": r"westl(iche?)?|ouest|oeste|западн\w*|запад|з\W? ?д|(ال)?غرب[اي]?",
    "north": r"no(e)?rdl(iche?)?|северн\w*|север|с\W? ?ш|(ال)?شمال[اي]?",
    "south": r"su(e)?dl(iche?)?|южн\w*|юг|ю\W? ?ш|(ال)?جنوب[اي]?",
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
_GERMAN = re.compile("la(e)?nge")
_LONE_O = re.compile(r"(?<![^\W_])o(?![^\W_])")


def in_english(heading: str) -> str:
    """Only the words that tell a coordinate, its unit and its side are changed."""
    side = "east" if _GERMAN.search(heading) else "west"  # O is Ost there, and else Oeste or Ouest
    for pattern, word in _PATTERNS:
        heading = pattern.sub(word, heading)
    return _LONE_O.sub(side, heading) if re.search(r"(?<![a-z])lon", heading) else heading
