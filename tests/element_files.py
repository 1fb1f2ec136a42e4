"""Invented satellites, written in each form that their publishers use."""

import csv
import io
import json
from datetime import datetime, timedelta, timezone
from html import escape

START = datetime(2026, 3, 1, 12, tzinfo=timezone.utc)
# Vallado, Crawford, Hujsak and Kelso, "Revisiting Spacetrack Report #3", AIAA 2006-6753.
VANGUARD = (
    "1 00005U 58002B   00179.78495062  .00000023  00000-0  28098-4 0  4753\n"
    "2 00005  34.2682 348.7242 1859667 331.7664  19.3264 10.82419157413667\n"
)
MOLNIYA = (
    "1 08195U 75081A   06176.33215444  .00000099  00000-0  11873-3 0   813\n"
    "2 08195  64.1586 279.0717 6877146 264.7651  20.2257  2.00491383225656\n"
)


def record(number, age_days=0.25, **changes):
    epoch = START.replace(tzinfo=None) - timedelta(days=age_days)
    return {
        "OBJECT_NAME": f"TEST-{number}",
        "OBJECT_ID": "2026-001A",
        "EPOCH": epoch.isoformat(timespec="microseconds"),
        "MEAN_MOTION": 13.16596511,
        "ECCENTRICITY": 0.0002027,
        "INCLINATION": 87.9,
        "RA_OF_ASC_NODE": round(number * 30.1 % 360, 4),
        "ARG_OF_PERICENTER": 103.0966,
        "MEAN_ANOMALY": round(number * 137.5 % 360, 4),
        "EPHEMERIS_TYPE": 0,
        "CLASSIFICATION_TYPE": "U",
        "NORAD_CAT_ID": number,
        "ELEMENT_SET_NO": 999,
        "REV_AT_EPOCH": 35972,
        "BSTAR": -0.00034922,
        "MEAN_MOTION_DOT": 1.46e-06,
        "MEAN_MOTION_DDOT": 0,
    } | changes


def mixed_fleet():
    """Low, medium and Molniya orbits."""
    medium = {"MEAN_MOTION": 5.00115695, "INCLINATION": 0.0895}
    molniya = {"MEAN_MOTION": 2.00491383, "ECCENTRICITY": 0.72, "INCLINATION": 63.4}
    return [record(n, **(medium if n > 44 else molniya if n > 40 else {})) for n in range(1, 49)]


def with_checksum(line):
    return line + str(sum(int(c) if c.isdigit() else c == "-" for c in line) % 10)


def tle_lines(own):
    epoch, number = datetime.fromisoformat(own["EPOCH"]), own["NORAD_CAT_ID"]
    day = (epoch - datetime(epoch.year, 1, 1)) / timedelta(days=1) + 1
    number = "0123456789ABCDEFGHJKLMNPQRSTUVWXYZ"[number // 10_000] + f"{number % 10_000:04}"
    digits, power = f"{own['BSTAR']: .4e}".replace(".", "").split("e")
    first = (
        f"1 {number}U 26001A   {epoch:%y}{day:012.8f}  .00000146  00000+0 "
        f"{digits}{int(power) + 1:+} {own['EPHEMERIS_TYPE']}  999"
    )
    second = (
        f"2 {number} {own['INCLINATION']:8.4f} {own['RA_OF_ASC_NODE']:8.4f} "
        f"{own['ECCENTRICITY'] * 1e7:07.0f} {own['ARG_OF_PERICENTER']:8.4f} "
        f"{own['MEAN_ANOMALY']:8.4f} {own['MEAN_MOTION']:11.8f}{own['REV_AT_EPOCH']:5}"
    )
    return with_checksum(first), with_checksum(second)


def as_tle(records, name="{:24}\n"):
    return "".join(
        name.format(own["OBJECT_NAME"]) + "\n".join(tle_lines(own)) + "\n" for own in records
    )


def as_csv(records, **dialect):
    out = io.StringIO()
    writer = csv.DictWriter(out, list(records[0]), **dialect)
    writer.writeheader()
    writer.writerows(records)
    return out.getvalue()


def as_json(records):
    return json.dumps(records, indent=1)


def as_xml(records):
    messages = "".join(
        '<omm id="CCSDS_OMM_VERS" version="2.0"><header><CREATION_DATE/></header><body><segment>'
        + "".join(
            f"<{key}>{escape(str(value))}</{key}>"
            for key, value in own.items()
            if value is not None
        )
        + "</segment></body></omm>\n"
        for own in records
    )
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<ndm>\n{messages}</ndm>\n'


def as_kvn(records):
    return "".join(
        "CCSDS_OMM_VERS = 2.0\nCOMMENT MEAN_MOTION is in revolutions a day\n"
        + "".join(
            f"{key:20} = {value}{' [deg]' * (key == 'INCLINATION')}\n" for key, value in own.items()
        )
        for own in records
    )


def from_space_track(records):
    """Its values are all text, and it has more of them, with the TLE's own lines last."""
    return [
        {
            "CCSDS_OMM_VERS": "3.0",
            "COMMENT": "GENERATED VIA AN API",
            "CREATION_DATE": "2026-03-01T18:00:00",
            "CENTER_NAME": "EARTH",
            "REF_FRAME": "TEME",
            "TIME_SYSTEM": "UTC",
            "MEAN_ELEMENT_THEORY": "SGP4",
            **{key: str(value) for key, value in own.items()},
            "SEMIMAJOR_AXIS": "7575.893",
            "DECAY_DATE": None,
            "TLE_LINE0": f"0 {own['OBJECT_NAME']}",
            **dict(zip(("TLE_LINE1", "TLE_LINE2"), tle_lines(own), strict=True)),
        }
        for own in records
    ]
