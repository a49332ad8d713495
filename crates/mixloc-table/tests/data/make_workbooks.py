"""Writes the test workbooks, with writers that share no code with the reader.

Run it in this directory. It needs openpyxl, xlwt and odfpy. penguins.csv is the Palmer penguins
data (Horst, Hill and Gorman 2020; CC0).
"""

import csv
import datetime

import openpyxl
import xlwt
from odf import opendocument, table, text


def value(cell):
    try:
        return float(cell)
    except ValueError:
        return None if cell == "NA" else cell


with open("penguins.csv") as file:
    PENGUINS = [[value(cell) for cell in row] for row in csv.reader(file)][:61]

# Each sheet is its rows, and its merged ranges as (top, bottom, left, right) from 0.
DAY = datetime.date(2024, 5, 1)
BOOKS = {
    "penguins": {
        "Notes": ([["Measured at Palmer Station"], ["See the next sheet"]], []),
        "Data": ([[None, "Penguins"], []] + [[None] + row for row in PENGUINS], [(0, 0, 1, 8)]),
    },
    "oddities": {
        "merged": ([["g", "x"], ["A", 1], [None, 2], [None, 3], ["B", 4], [None, 5]], [(1, 3, 0, 0), (4, 5, 0, 0)]),
        "two tiers": ([["g", "bill"], [None, "x", "y"], ["A", 1, 2], ["B", 3, 4]], [(0, 1, 0, 0), (0, 0, 1, 2)]),
        "dates": ([["g", "x"], [DAY, 1.25], [DAY, 2.5], ["later", DAY]], []),
        "text": ([["g", "x"], [True, 1.234], [False, "2,5"], [True, " 3,25 "], [False, "n/a"]], []),
        "errors": ([["g", "x"], ["A", 1], ["A", "#N/A"], ["B", "#DIV/0!"]], []),
        "formula": ([["g", "x"], ["A", 1], ["B", "=B2*2"]], []),
    },
}


def write_xlsx(sheets, path):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, (rows, merges) in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for top, bottom, left, right in merges:
            sheet.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(path)


def write_xls(sheets, path):
    book = xlwt.Workbook()
    date = xlwt.easyxf(num_format_str="yyyy-mm-dd")
    for name, (rows, merges) in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for merge in merges:
            sheet.merge(*merge)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if cell is not None:
                    sheet.write(r, c, cell, *([date] if cell == DAY else []))
    book.save(path)


def ods_cell(cell, **span):
    if isinstance(cell, bool):
        return table.TableCell(valuetype="boolean", booleanvalue=str(cell).lower(), **span)
    if isinstance(cell, (int, float)):
        return table.TableCell(valuetype="float", value=cell, **span)
    if cell == DAY:
        return table.TableCell(valuetype="date", datevalue=cell.isoformat(), **span)
    if cell is None:
        return table.TableCell()
    element = table.TableCell(valuetype="string", **span)
    element.addElement(text.P(text=cell))
    return element


def write_ods(sheets, path):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, (rows, merges) in sheets.items():
        sheet = table.Table(name=name)
        spans = {
            (top, left): {"numberrowsspanned": bottom - top + 1, "numbercolumnsspanned": right - left + 1}
            for top, bottom, left, right in merges
        }
        for r, row in enumerate(rows):
            element = table.TableRow()
            for c, cell in enumerate(row or [None]):
                element.addElement(ods_cell(cell, **spans.get((r, c), {})))
            sheet.addElement(element)
        book.spreadsheet.addElement(sheet)
    book.save(path)


for stem, book in BOOKS.items():
    write_xlsx(book, stem + ".xlsx")
    write_xls(book, stem + ".xls")
    write_ods(book, stem + ".ods")
