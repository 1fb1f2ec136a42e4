"""Measurements as Markdown."""

import os
import platform
import re
from importlib import metadata
from pathlib import Path
from typing import Any

from .measures import Row, Scale

HEADER = """\
| Name | Work | Time | Compared with | Ratio (processor) | Target | Notes |
|---|---|--:|---|--:|---|---|"""
_QUICK_S, _CANCEL_S = 5.0, 1.0
_MOST_GROWTH = 1.3  # times that of the job; runs differ by as much
_START, _END = "<!-- measured -->", "<!-- end of measured -->"


def machine() -> str:
    names = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    packages = ", ".join(f"{p} {metadata.version(p)}" for p in ("numpy", "scipy", "shapely"))
    return (
        f"{len(os.sched_getaffinity(0))} cores of {names[0] if names else platform.machine()}; "
        f"Python {platform.python_version()}, {packages}, GDAL {metadata.version('GDAL')}."
    )


def row_line(row: Row, measured: dict[str, Any]) -> str:
    pairs = zip(measured["ours_s"], measured["baseline_s"], strict=True)
    clock, processor = (ours / base if row.at_most else base / ours for ours, base in pairs)
    if row.at_most:
        target = f"at most {row.target:g} x as long: {_verdict(clock <= row.target)}"
    else:
        target = f"{row.target:g} x as fast: {_verdict(clock >= row.target)}"
    return _line(
        f"`{row.name}`",
        row.work,
        _time(measured["ours_s"][0]),
        f"{row.baseline}: {_time(measured['baseline_s'][0])}",
        f"**{clock:.1f} x** ({processor:.1f} x)",
        target,
        measured["agreement"],
    )


def scale_line(scale: Scale, measured: list[dict[str, Any]]) -> str:
    """Of the largest size, which is compared with the usual one if there are two."""
    first, last = measured[0], measured[-1]
    notes = f"{last['memory_mb']:.0f} MB"
    if last["cancel_s"] is not None:
        notes += f"; a cancel waits up to {last['cancel_s']:.1f} s"
    if last is first:
        quick = _verdict(last["seconds"] <= _QUICK_S)
        felt = _verdict((last["cancel_s"] or 0) <= _CANCEL_S)
        target = f"{_QUICK_S:g} s: {quick}; cancel in {_CANCEL_S:g} s: {felt}"
        took = _time(last["seconds"]) if last["finished"] else f"over {last['seconds']:.0f} s"
        return _line(f"`{scale.name}`", scale.work, took, "", "", target, notes)
    size, time = (last[key] / first[key] for key in ("size", "seconds"))
    memory = last["memory_mb"] / max(first["memory_mb"], 1)
    return _line(
        f"`{scale.name}`",
        f"{scale.work}: {last['size']:,} {scale.unit}",
        _time(last["seconds"]),
        f"{first['size']:,}: {_time(first['seconds'])}",
        f"**{time:.1f} x**",
        f"grows like the job: {_verdict(max(time, memory) <= _MOST_GROWTH * size)}",
        f"{memory:.1f} x the memory, {notes}",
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
