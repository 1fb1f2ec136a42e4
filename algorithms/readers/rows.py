"""Reading parameters that take their value from each feature of a layer."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar

from qgis.core import QgsExpressionContextScope, QgsFeature, QgsProcessingParameters

from ...satbeam_qgis.choices import MOST_BEAMS
from ...satbeam_qgis.errors import SatBeamError, about, check_count
from ..layers.sources import Batch, Source, label
from ..running.run import Run

Value = TypeVar("Value")


def varying(run: Run) -> list[str]:
    """The parameters that come from a field, or from an expression that uses one."""
    context = run.context.expressionContext()
    return [
        name
        for name, value in run.parameters.items()
        if QgsProcessingParameters.isDynamic(run.parameters, name)
        and value.referencedFields(context, True)
    ]


def for_features(
    run: Run, source: Source, features: Iterable[QgsFeature], read: Callable[[], Value]
) -> list[Value]:
    """What `read` makes of the parameters, with each feature's values in turn."""
    names, context, out = varying(run), run.context.expressionContext(), []
    context.appendScope(QgsExpressionContextScope())
    try:
        context.setFields(source.fields)
        for feature in features:
            run.check_cancelled()
            context.setFeature(feature)
            with about(f"{source.name}, {label(feature, source.fields.lookupField('name'))}"):
                for name in names:
                    _refuse_null(run, name, source)
                out.append(read())
    finally:
        context.popScope()
    return out


def for_table(run: Run, make: Callable[[str], Value], default_name: str) -> list[Value]:
    """`make(default name)` for each row of TABLE, or once if there is none."""
    if not run.given("TABLE"):
        if names := varying(run):
            raise SatBeamError(f"{names[0]} comes from a field, but there is no TABLE. Give one.")
        return [make(default_name)]
    if not varying(run):
        raise SatBeamError(
            "No parameter comes from a field of TABLE, so every row would give the same beam. "
            "Choose fields with the buttons beside the parameters, or use Import table."
        )
    source = run.source("TABLE")
    with about("TABLE"):
        check_count(source.count, MOST_BEAMS, "rows")
    features = list(source.features())
    if not features:
        raise SatBeamError("TABLE has no rows. Check its filter, and the selection.")
    numbers = iter(range(1, len(features) + 1))
    return for_features(run, source, features, lambda: make(f"{default_name} {next(numbers)}"))


def alike(
    run: Run, source: Source, batch: Batch, groups: Sequence[Any] | None, read: Callable[[], Value]
) -> dict[Value, list[int]]:
    """The batch's features, by what `read` makes of the parameters. A group has one setting."""
    if not varying(run):
        return {read(): list(range(len(batch.features)))}
    members: dict[Value, list[int]] = {}
    first: dict[str, tuple[int, Value]] = {}
    for index, setting in enumerate(for_features(run, source, batch.features, read)):
        other, agreed = first.setdefault(str(groups[index]) if groups else "", (index, setting))
        if setting != agreed:
            raise SatBeamError(
                f"{batch.labels[other]} and {batch.labels[index]} share a beam, but differ in "
                f"{' or '.join(varying(run))}. Make them agree, or part them with GROUP_FIELD."
            )
        members.setdefault(setting, []).append(index)
    return members


def _refuse_null(run: Run, name: str, source: Source) -> None:
    """A default in place of a missing value would give a plausible wrong beam."""
    context = run.context.expressionContext()
    for field in run.parameters[name].referencedFields(context, True):
        source.field_index(field)
    definition = run.definition(name)
    optional = definition.flags() & type(definition).Flag.FlagOptional
    if not optional and not run.given(name):
        raise SatBeamError(f"{name} is NULL. Fill in its field.")
