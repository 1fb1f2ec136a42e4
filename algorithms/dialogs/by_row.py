"""Parameters that can take their value from a field or an expression."""

from qgis.core import QgsPropertyDefinition

from ..translation import tr
from . import parameters as p


def by_row(table: str, parameters: list[p.Parameter]) -> list[p.Parameter]:
    """Lets the numbers and texts among `parameters` vary with the features of layer `table`."""
    templates = QgsPropertyDefinition.StandardPropertyTemplate
    for parameter in parameters:
        template = {"number": templates.Double, "string": templates.String}.get(parameter.type())
        if template is not None:
            definition = QgsPropertyDefinition(parameter.name(), parameter.description(), template)
            parameter.setIsDynamic(True)
            parameter.setDynamicLayerParameterName(table)
            parameter.setDynamicPropertyDefinition(definition)
    return parameters


def with_table(parameters: list[p.Parameter]) -> list[p.Parameter]:
    """For an algorithm that makes a beam from numbers alone: one beam a row of TABLE."""
    help_text = tr(
        "Makes one beam a row. Use the button beside a parameter to take it from a field."
    )
    table = p.source("TABLE", tr("Table of beams"), help_text, [p.TABLE], optional=True)
    return [table, *by_row("TABLE", parameters)]
