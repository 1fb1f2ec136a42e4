"""What scripts rely on may grow, and never change. `tests/stored` has the record."""

import inspect
import json
import os
from pathlib import Path

import satbeam_qgis as sb

RECORD = Path(__file__).parents[1] / "stored" / "signatures.json"


def described(value):
    """Its arguments, and the members of it or of the named tuple that it returns."""
    is_class = inspect.isclass(value)
    if is_class and issubclass(value, Exception):
        return {"arguments": [], "members": [base.__name__ for base in value.__mro__]}
    signature = inspect.signature(value)
    arguments = [
        [
            p.name,
            p.kind.name,
            None if p.default is p.empty else getattr(p.default, "__name__", repr(p.default)),
        ]
        for p in signature.parameters.values()
    ]
    members = dir(value) if is_class else getattr(signature.return_annotation, "_fields", [])
    return {"arguments": arguments, "members": [m for m in members if not m.startswith("_")]}


def positional(arguments):
    return [argument for argument in arguments if argument[1] != "KEYWORD_ONLY"]


def test_nothing_released_has_changed():
    surface = {name: described(getattr(sb, name)) for name in sb.__all__}
    for name, old in json.loads(RECORD.read_text()).items():
        new, kept = surface[name], positional(old["arguments"])
        assert positional(new["arguments"])[: len(kept)] == kept, name
        assert all(argument in new["arguments"] for argument in old["arguments"]), name
        assert all(a[2] is not None for a in new["arguments"] if a not in old["arguments"]), name
        assert set(old["members"]) <= set(new["members"]), name
    if os.environ.get("SATBEAM_RECORD"):
        lines = (f"{json.dumps(name)}: {json.dumps(own)}" for name, own in sorted(surface.items()))
        RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n")
    assert json.loads(RECORD.read_text()).keys() == surface.keys(), "Run with SATBEAM_RECORD=1."
