from pathlib import Path

import openpyxl
import pandas as pd
import pytest
import xlwt
from command import run

from textdbscan import InputError, load


def save(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save("a.xlsx")
    return book


def test_a_workbook_is_read_below_its_title():
    save(only=[["Export"], [], ["id", "text"], ["007", "a"], [], [8, None]])
    assert load("a.xlsx") == ["a", ""]
    assert load("a.xlsx", column="id") == ["007", "8"]


def test_an_archive_that_only_python_objects_to_is_read():
    save(only=[["text"], ["a"]])
    data = bytearray(Path("a.xlsx").read_bytes())
    data[data.index(b"PK\x01\x02") + 6] = 127  # the version that is needed to unpack a member
    Path("a.xlsx").write_bytes(data)
    assert load("a.xlsx") == ["a"]


def test_the_sheet_is_the_one_named_or_the_first_with_the_column():
    save(cover=[["text"], ["read me"]], data=[["id", "question"], [1, "why"]])
    assert "only the sheet 'data' is read" in run("dedup a.xlsx --column question").stderr
    assert load("a.xlsx", column="question") == load("a.xlsx", sheet="Data") == ["why"]
    with pytest.warns(UserWarning, match="only the sheet 'cover' is read, not 'data'.*--sheet"):
        assert load("a.xlsx") == ["read me"]
    with pytest.raises(InputError, match="Its sheets are 'cover', 'data'"):
        load("a.xlsx", sheet="dat")


@pytest.mark.parametrize("lines", [1, 3])
def test_a_cover_is_passed_over(lines):
    save(cover=[["Exported from the help desk"]] * lines, data=[["id", "text"], [1, "why"]])
    with pytest.warns(UserWarning, match="only the sheet 'data' is read, not 'cover'"):
        assert load("a.xlsx") == ["why"]


def test_older_and_open_workbooks_are_read():
    book = xlwt.Workbook()
    sheet = book.add_sheet("s")
    for row, cell in enumerate(["text", "a", "b"]):
        sheet.write(row, 0, cell)
    book.save("a.xls")
    pd.DataFrame({"text": ["a", "b"]}).to_excel("a.ods", index=False)
    assert load("a.xls") == load("a.ods") == ["a", "b"]


@pytest.mark.parametrize("cell", ["#DIV/0!", "=1+1"])
def test_cells_without_a_value_are_a_warning(cell):
    save(only=[["text"], ["a"], [cell], ["b"]])
    with pytest.warns(UserWarning, match="an error, or a formula.*lost: 1\\."):
        assert load("a.xlsx") == ["a", "b"]


@pytest.mark.parametrize("shown_as", ["[h]:mm:ss", "yyyy-mm-dd"])
@pytest.mark.parametrize("number", [1e10, 1e20, -1e20])
def test_a_time_out_of_range_is_a_row_or_an_error_of_one_line(shown_as, number, capfd):
    book = save(only=[["text", "at"], ["a", number]])
    book["only"]["B2"].number_format = shown_as
    book.save("a.xlsx")
    done = run("dedup a.xlsx -q")
    assert '"a"' in done.stdout or done.stderr.startswith("error: a.xlsx: cannot read")
    assert capfd.readouterr().err == ""
