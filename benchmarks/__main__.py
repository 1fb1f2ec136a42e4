"""Measures SatBeam's speed beside baselines, and its time and memory at scale."""

import argparse
import json
import signal
import subprocess
import sys
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from . import tables, timing
from .measures import Row, Scale

_PAGE = Path(__file__).parents[1] / "docs" / "performance.md"
_SUBJECTS = "shaped view ellipse spots countries interference ngso links planning readout largest"
_MODULES = [import_module(f".{name}", __package__) for name in _SUBJECTS.split()]
ROWS = {row.name: row for module in _MODULES for row in module.ROWS}
SCALES = {scale.name: scale for module in _MODULES for scale in module.SCALES}


def main() -> None:
    parser = argparse.ArgumentParser("scripts/benchmark", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"by default all: {', '.join([*ROWS, *SCALES])}")
    parser.add_argument("--share", type=float, default=1.0, help="of the full size, for tuning")
    parser.add_argument("--profile", action="store_true", help="show where SatBeam's time goes")
    parser.add_argument("--write", action="store_true", help="update docs/performance.md")
    parser.add_argument("--coverage", action="store_true", help="instead, coverage's worst errors")
    parser.add_argument("--interpolation", action="store_true", help="instead, its median errors")
    parser.add_argument("--footprints", type=Path, help="for that: KML files, and satellites.csv")
    parser.add_argument("--measure", type=int, help=argparse.SUPPRESS)  # the index of a size
    options = parser.parse_args()
    if unknown := set(options.names) - {*ROWS, *SCALES}:
        parser.error(f"there is no {', '.join(sorted(unknown))}; --help lists the names")
    if not 0 < options.share <= 1:
        parser.error("--share must be above 0, and at most 1")
    if options.write and (options.names or options.share != 1 or options.profile):
        parser.error("--write needs a whole run")
    names = options.names or [*ROWS, *SCALES]
    if options.coverage:
        from .coverage_accuracy import report

        report(options.share)
    elif options.interpolation:
        from . import interpolation_accuracy

        interpolation_accuracy.report(options.share, options.footprints)
    elif options.measure is not None:
        print(json.dumps(_measure(names[0], options.measure, options.share, options.profile)))
    elif options.profile:
        for name in names:
            _in_new_process(name, 0, options.share, "--profile")
    else:
        lines = []
        for line in _report(names, options.share):
            print(line, flush=True)
            lines.append(line)
        if options.write:
            tables.write_into(_PAGE, "\n".join(lines))


def _report(names: list[str], share: float) -> Iterator[str]:
    rows: list[Row] = [ROWS[name] for name in names if name in ROWS]
    scales: list[Scale] = [SCALES[name] for name in names if name in SCALES]
    yield tables.machine() + (f" At {share:g} of the full size." if share < 1 else "")
    yield f"\n{tables.HEADER}"
    for row in rows:
        yield tables.row_line(row, _in_new_process(row.name, 0, share))
    for scale in scales:
        measured = [_in_new_process(scale.name, index, share) for index in range(len(scale.sizes))]
        yield tables.scale_line(scale, measured)


def _in_new_process(name: str, index: int, share: float, *flags: str) -> dict[str, Any]:
    """So that no measurement inherits another's memory, and pyproj never meets QGIS."""
    command = [sys.executable, "-X", "faulthandler", "-m", __package__, name]
    command += [f"--measure={index}", f"--share={share}"]
    done = subprocess.run([*command, *flags], stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode < 0:
        sys.exit(f"The benchmark {name} was ended by {signal.Signals(-done.returncode).name}.")
    if done.returncode:
        sys.exit(f"The benchmark {name} failed.")
    return json.loads(done.stdout.splitlines()[-1])


def _measure(name: str, index: int, share: float, profile: bool) -> dict[str, Any]:
    if name in ROWS:
        row = ROWS[name]
        return (
            timing.profile(row.prepare(share).ours) if profile else timing.measure_row(row, share)
        )
    scale = SCALES[name]
    size = max(round(scale.sizes[index] * share), 1)
    if profile:
        return timing.profile(scale.prepare(size))
    return {"size": size, **timing.measure_scale(scale, size)}


main()
