"""Small xlsx files, written from ECMA-376's element names."""

import io
import zipfile

_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'
# Cell styles 1 to 4.
FORMATS = ("yyyy\\-mm\\-dd", "[h]\u00b0mm\\'ss\\&quot;", "0.0&quot; W&quot;", "0%")


def parts(**sheets):
    """Each sheet is a list of rows. A cell is None, a number, a text, or XML that starts `<c`."""
    strings, files = [], {}

    def cell(value, reference):
        if isinstance(value, str) and value.startswith("<c"):
            return f'<c r="{reference}"{value[2:]}'
        if isinstance(value, str):
            strings.append(f"<si><r><t>{value[:2]}</t></r><r><t>{value[2:]}</t></r></si>")
            return f'<c r="{reference}" t="s"><v>{len(strings) - 1}</v></c>'
        return "" if value is None else f'<c r="{reference}"><v>{value}</v></c>'

    for name, rows in sheets.items():
        data = "".join(
            f'<row r="{r}">{"".join(cell(v, f"{chr(65 + c)}{r}") for c, v in enumerate(row))}</row>'
            for r, row in enumerate(rows, 1)
            if row
        )
        files[f"xl/{name}.xml"] = f"<worksheet {_MAIN}><sheetData>{data}</sheetData></worksheet>"
    kinds = {**dict.fromkeys(sheets, "worksheet"), "strings": "sharedStrings", "styles": "styles"}
    links = "".join(
        f'<Relationship Id="{n}" Type="{_OFFICE}/{kind}" Target="{n}.xml"/>'
        for n, kind in kinds.items()
    )
    listed = "".join(f'<sheet name="{n}" sheetId="1" r:id="{n}"/>' for n in sheets)
    codes = "".join(
        f'<numFmt numFmtId="{164 + i}" formatCode="{f}"/>' for i, f in enumerate(FORMATS)
    )
    styles = "".join(f'<xf numFmtId="{i}"/>' for i in (0, 164, 165, 166, 167))
    return files | {
        "xl/_rels/workbook.xml.rels": f"<Relationships>{links}</Relationships>",
        "xl/workbook.xml": f'<workbook xmlns:r="{_OFFICE}"><sheets>{listed}</sheets></workbook>',
        "xl/strings.xml": f"<sst {_MAIN}>{''.join(strings)}</sst>",
        "xl/styles.xml": f"<s><numFmts>{codes}</numFmts><cellXfs>{styles}</cellXfs></s>",
    }


def packed(files, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as archive:
        for name, text in files.items():
            archive.writestr(zipfile.ZipInfo(name), text, method)
    return data.getvalue()
