"""Measurements as Markdown."""

import os
import platform
import re
from importlib import metadata
from pathlib import Path
from typing import Any

from .measures import Row, Scale

ROWS_HEADER = """\
| Name | Work | Baseline | Its time | One core | All cores | Target | Results |
|---|---|---|--:|--:|--:|---|---|"""
SCALES_HEADER = """\
| Name | Work | Size | Time | Memory | Growth of size, time, memory |
|---|---|--:|--:|--:|---|"""
_START, _END = "<!-- measured -->", "<!-- end of measured -->"


def machine() -> str:
    names = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    packages = ", ".join(f"{p} {metadata.version(p)}" for p in ("numpy", "scipy", "shapely"))
    return (
        f"{len(os.sched_getaffinity(0))} cores of {names[0] if names else platform.machine()}; "
        f"Python {platform.python_version()}, {packages}, GDAL {metadata.version('GDAL')}."
    )


def row_line(row: Row, measured: dict[str, Any]) -> str:
    def ratio(seconds: float, baseline_s: float) -> float:
        return seconds / baseline_s if row.at_most else baseline_s / seconds

    one = ratio(measured["one_s"], measured["baseline_one_s"])
    every = ratio(measured["all_s"], measured["baseline_s"])
    if row.at_most:
        target = f"at most {row.target:g} x as long: {_verdict(every <= row.target)}"
    else:
        target = f"{row.target:g} x as fast: {_verdict(every >= row.target)}"
    return _line(
        f"`{row.name}`",
        row.work,
        row.baseline,
        _time(measured["baseline_s"]),
        f"{_time(measured['one_s'])}, {one:.1f} x",
        f"{_time(measured['all_s'])}, **{every:.1f} x**",
        target,
        measured["agreement"],
    )


def scale_line(scale: Scale, measured: list[dict[str, Any]]) -> str:
    """The line of the last measurement, which is compared with the first."""
    first, last = measured[0], measured[-1]
    growth = [last[key] / max(first[key], 1e-3) for key in ("size", "seconds", "memory_mb")]
    return _line(
        *((f"`{scale.name}`", scale.work) if last is first else ("", "")),
        f"{last['size']:,} {scale.unit}",
        _time(last["seconds"]),
        f"{last['memory_mb']:.0f} MB",
        "" if last is first else ", ".join(f"{factor:.1f} x" for factor in growth),
    )


def write_into(page: Path, text: str) -> None:
    before, rest = page.read_text().split(_START)
    page.write_text(f"{before}{_START}\n{text}\n{_END}{rest.split(_END)[1]}")


def _verdict(met: bool) -> str:
    return "met" if met else "**missed**"


def _time(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1e3:.3g} ms"


def _line(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"
