"""Writes the workbooks that are easy to misread.

Run it in this directory. It needs XlsxWriter, xlwt, odfpy and pandas.
"""

import datetime
from typing import Any, NamedTuple

import pandas as pd
import xlsxwriter
import xlwt
from odf import namespaces, opendocument, table, text

EXTENSION = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0"
namespaces.nsdict[EXTENSION] = "calcext"


class Formula(NamedTuple):
    """A formula, and the result that is saved with it."""

    result: float | None


class ErrorCell(NamedTuple):
    """An error as LibreOffice saves it."""

    shown: str


HEADER = ["g", "x"]
SHEETS: dict[str, list[list[Any]]] = {
    "never run": [HEADER, ["A", 1], ["B", Formula(None)]],
    "zeros": [HEADER, ["A", 1], ["B", Formula(0)], ["B", Formula(0)]],
    "results": [HEADER, ["A", 1], ["B", Formula(2)], ["B", Formula(0)]],
    "covered": [HEADER, ["A", 1], ["B", 2], ["B", 3]],
    "hidden": [HEADER, ["A", 1], ["B", 2], ["B", 3], ["A", 4]],
    "times": [HEADER, [datetime.time(8, 30), 1], [datetime.time(17, 5, 9), 2]],
}
ERRORS: dict[str, list[list[Any]]] = {
    "not available": [HEADER, ["A", 1], [ErrorCell("#NV"), 2]],
    "foreign": [HEADER, ["A", 1], [ErrorCell("#ODD"), 2]],
}
# The merged row of "covered", and the hidden rows of "hidden", from 0.
MERGED, HIDDEN = 2, (2, 3)


def write_xlsx(path: str, sheets: dict[str, list[list[Any]]]) -> None:
    book = xlsxwriter.Workbook(path)
    chart = book.add_chart({"type": "bar"})
    chart.add_series({"values": "=hidden!$B$2:$B$3"})
    book.add_chartsheet("chart").set_chart(chart)
    clock = book.add_format({"num_format": "hh:mm:ss"})
    for name, rows in sheets.items():
        sheet = book.add_worksheet(name)
        if name == "covered":
            sheet.merge_range(MERGED, 0, MERGED, 1, "")
        for r, row in enumerate(rows):
            if name == "hidden" and r in HIDDEN:
                sheet.set_row(r, None, None, {"hidden": True})
            for c, cell in enumerate(row):
                if isinstance(cell, Formula):
                    result = "" if cell.result is None else cell.result
                    sheet.write_formula(r, c, "=B2*2", None, result)
                else:
                    is_time = isinstance(cell, datetime.time)
                    sheet.write(r, c, cell, clock if is_time else None)
    if "zeros" in sheets:
        sheet = book.add_worksheet("array")
        sheet.write_row(0, 0, ["g", "w", "x"])
        sheet.write_column(1, 0, ["A", "B"])
        sheet.write_array_formula("B2:C3", "{=zeros!A2:B3}")
    book.close()


def write_xls() -> None:
    book = xlwt.Workbook()
    for name, rows in SHEETS.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        if name == "covered":
            sheet.merge(MERGED, MERGED, 0, 1)
        for r, row in enumerate(rows):
            sheet.row(r).hidden = name == "hidden" and r in HIDDEN
            for c, cell in enumerate(row):
                if isinstance(cell, Formula):
                    sheet.write(r, c, xlwt.Formula("B2*2"))
                elif isinstance(cell, datetime.time):
                    sheet.write(r, c, cell, xlwt.easyxf(num_format_str="hh:mm:ss"))
                else:
                    sheet.write(r, c, cell)
    book.save("traps.xls")


def ods_attributes(cell: object) -> dict[str, Any]:
    if isinstance(cell, Formula):
        saved = {"valuetype": "float", "value": cell.result}
        return {"formula": "of:=[.B2]*2", **({} if cell.result is None else saved)}
    if isinstance(cell, ErrorCell):
        return {"formula": "of:=[.Z9]", "valuetype": "string", "stringvalue": ""}
    if isinstance(cell, datetime.time):
        return {"valuetype": "time", "timevalue": cell.strftime("PT%HH%MM%SS")}
    if isinstance(cell, str):
        return {"valuetype": "string", "stringvalue": cell}
    return {"valuetype": "float", "value": cell}


def write_ods() -> None:
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in (SHEETS | ERRORS).items():
        sheet = table.Table(name=name)
        for r, row in enumerate(rows):
            is_hidden = name == "hidden" and r in HIDDEN
            line = table.TableRow(visibility="filter" if is_hidden else "visible")
            is_merged = name == "covered" and r == MERGED
            for c, cell in enumerate(row):
                kind = table.CoveredTableCell if is_merged and c else table.TableCell
                element = kind(**ods_attributes(cell))
                if is_merged and not c:
                    element.setAttribute("numbercolumnsspanned", 2)
                if isinstance(cell, ErrorCell):
                    element.setAttrNS(EXTENSION, "value-type", "error")
                    element.addElement(text.P(text=cell.shown))
                line.addElement(element)
            sheet.addElement(line)
        book.spreadsheet.addElement(sheet)
    book.save("traps.ods")


write_xlsx("traps.xlsx", SHEETS)
write_xlsx("charted.xlsx", {"hidden": [HEADER, ["A", 1], ["B", 2]]})
write_xls()
write_ods()
LEVELS = {"g": list("AAABCC"), "h": list("uuvvuu"), "k": list("pppqpp")}
frame = pd.DataFrame(LEVELS | {"row": range(6), "x": range(1, 7)})
frame.set_index(["g", "h", "k", "row"]).to_excel("pandas.ods")
