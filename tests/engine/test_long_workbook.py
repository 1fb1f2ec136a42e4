import pytest
import workbooks

from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.tables import read_table


def test_too_many_rows_are_refused_before_any_is_parsed(tmp_path):
    """The sheet's XML is broken from its start, so parsing would give another error."""
    files = workbooks.parts(sheet=[["lon", "lat"]])
    files["xl/sheet.xml"] = "<<" + "<row><c><v>1</v></c><c/></row>" * 600_000
    (path := tmp_path / "long.xlsx").write_bytes(workbooks.packed(files))
    with pytest.raises(SatBeamError, match="more than 500,000 rows"):
        read_table(path)
