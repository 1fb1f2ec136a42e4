"""Tables past a limit are refused before they are parsed, and those within it are not.

The limits are those of docs/tables.md. A refused file is broken too, so parsing it would give
another error.
"""

import io
import random
import string
from itertools import product

import pytest
import workbooks

from satbeam_qgis.errors import SatBeamError
from satbeam_qgis.formats.tables.table import read_table
from satbeam_qgis.formats.tables.xlsx_size import check_sheet

COLUMNS = ["".join(p) for n in (1, 2, 3) for p in product(string.ascii_uppercase, repeat=n)]
ROW = "<row><c><v>1</v></c><c/></row>"


def row_to(column, content="><v>1</v></c>"):
    return f'<row><c r="{COLUMNS[column - 1]}7" s="1"{content}</row>'


def saved(folder, **sheets):
    files = workbooks.parts(**{name: [["lon", "lat"]] for name in sheets})
    files |= {f"xl/{name}.xml": xml for name, xml in sheets.items()}
    (folder / "a.xlsx").write_bytes(workbooks.packed(files))
    return folder / "a.xlsx"


@pytest.mark.parametrize("prefix", ["", "x:"])
@pytest.mark.parametrize(
    ("rows", "last_column", "limit"),
    [(500_001, 1, "500,000 rows"), (5, 1001, "1,000 columns"), (10_001, 1000, "10,000,000 cells")],
)
def test_a_sheet_just_past_a_limit(tmp_path, prefix, rows, last_column, limit):
    xml = "<sheetData>" + ROW * rows + row_to(last_column)
    xml = xml.replace("<", f"<{prefix}").replace(f"<{prefix}/", f"</{prefix}")
    with pytest.raises(SatBeamError, match=f"Sheet 'big': It has more than {limit}"):
        read_table(saved(tmp_path, first="<<", big="<<" + xml))


def test_a_sheet_on_a_limit_and_cells_with_only_a_style():
    styled = row_to(16_384, "/>") + row_to(16_384, "></c>")
    check_sheet(io.BytesIO((ROW * 500_000 + row_to(20) + styled * 9).encode()))
    check_sheet(io.BytesIO((ROW * 10_000 + row_to(1000) + styled * 9).encode()))


def test_the_widest_cell_is_found_in_any_order():
    draw = random.Random(1)
    for widest in (26, 27, 52, 53, 702, 703, *draw.sample(range(100, 1000), 8)):
        columns = [widest, *draw.choices(range(1, widest + 1), k=30)]
        draw.shuffle(columns)
        xml = "".join(map(row_to, columns)) + ROW * (10_000_000 // widest + 1 - len(columns))
        check_sheet(io.BytesIO(xml.encode()))
        with pytest.raises(SatBeamError, match="cells"):
            check_sheet(io.BytesIO((xml + ROW).encode()))


def test_sheets_that_unpack_to_too_much_together(tmp_path, monkeypatch):
    monkeypatch.setattr("satbeam_qgis.formats.tables.xlsx.MAX_UNPACKED_MB", 1)
    with pytest.raises(SatBeamError, match="unpacks to more than 1 MB"):
        read_table(saved(tmp_path, a="<" * 600_000, b="<" * 600_000))


@pytest.mark.parametrize(
    ("rows", "columns", "last", "limit"),
    [
        (500_000, 2, "", "500,000 rows"),
        (10_000, 1000, "", "10,000,000 cells"),
        (300, 2, "1," * 1000 + "1\n", "1,000 columns"),
    ],
)
def test_text_just_past_a_limit(tmp_path, rows, columns, last, limit):
    header, row = "lon,lat" + ",a" * (columns - 2) + "\n", "1" + ",1" * (columns - 1) + "\n"
    broken = '"1\n"1,1\n'
    (tmp_path / "a.csv").write_text(header + row * 250 + broken + row * (rows - 251) + last)
    with pytest.raises(SatBeamError, match=f"more than {limit}"):
        read_table(tmp_path / "a.csv")


def test_a_spreadsheets_million_empty_rows_do_not_count(tmp_path):
    (tmp_path / "a.csv").write_text("lon;lat;note\n10;45;\n" + ";;\r\n" * 1_048_574)
    table = read_table(tmp_path / "a.csv")
    assert (table.longitudes().tolist(), table.latitudes().tolist()) == ([10], [45])
