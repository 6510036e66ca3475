import csv
import io

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rcdeg.errors import InputError, RcdegWarning
from rcdeg.files import limits, read_table

COLUMNS = ["id", "span_mm", "loss_pct"]


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("tables") / "beams.csv"

    def read(content, optional=()):
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(path, COLUMNS, optional)

    return read


def workbook(percent=(), **sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    for cell in percent:
        sheet[cell].number_format = "0.0%"
    book.save(stream)
    return stream.getvalue()


SAVED = {
    "clean": "id,span_mm,loss_pct\nB1,2860,12.5\nB2,900,0\n",
    "semicolons": "sep=;\nid;span_mm;loss_pct\r\nB1;2860;12,5\r\nB2;900;0\r\n;;\r\n",
    "thousands points": "id;span_mm;loss_pct\nB1;2.860;12,5\nB2;900;0",
    "thousands commas": 'id,span_mm,loss_pct\nB1,"2,860",12.5\nB2,900,0',
    "thousands spaces": "id;span_mm;loss_pct\nB1;2\u00a0860,0;12,5\nB2;900;0",
    "quoted decimal commas": 'id,span_mm,loss_pct\nB1,2860,"12,5"\nB2,900,0',
    "unicode text": "id\tspan_mm\tloss_pct\nB1\t2860\t12.5\nB2\t900\t0\n".encode("utf-16"),
    "aligned": "id   span_mm  loss_pct\nB1      2860      12.5\nB2       900         0\n",
    "title and words": "Beams, east deck\n\n ID , Span (mm),Loss [%]\nB1, 2860 ,12.5\n\n# second visit\nB2,900,0\n",
    "other order": "note,loss_pct,span_mm,id,\nx,1.25e1,2860,B1,\n,0,900.,B2,\n",
    "units row": "id,span_mm,loss_pct\n-,mm,%\nB1,2860,12.5\nB2,900,0\n",
    "units in cells": "id,span_mm,loss_pct\nB1,2860 mm,12.5%\nB2,９００mm,0 %\n",
    "workbook": workbook(
        Notes=[["read me"]], Data=[["Beams"], [], [None, *COLUMNS], [None, "B1", 2860, 12.5], [None, "B2", "900", 0]]
    ),
    "workbook of text": workbook(Data=[COLUMNS, ["B1", "2.860", "12,5"], ["B2", 900, 0]]),
    "workbook with percentages": workbook(["C2", "C3"], Data=[COLUMNS, ["B1", 2860, 0.125], ["B2", 900, 0]]),
}


@pytest.mark.parametrize("form", SAVED)
def test_every_way_of_saving_gives_the_same_table(read, form):
    table = read(SAVED[form])
    assert table.text("id") == ["B1", "B2"]
    assert table.numbers("span_mm").tolist() == [2860, 900]
    assert table.numbers("loss_pct").tolist() == [12.5, 0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("id,span_mm,loss_pct\n", "no rows"),
        ("B1,2860,12\n", "no header"),
        ("id,span_m,loss_pct\nB1,2.86,1\n", "no column 'span_mm' .the nearest is 'span_m'"),
        ("id,span_mm,Span (mm),loss_pct\nB1,1,2,3\n", "two columns are named 'span_mm'"),
        ("id,span_mm,loss_pct\nB1,2860,12,5\n", "line 2: 4 cells.*decimal comma"),
        ("id;span_mm;loss_pct\nB1;2.860;12\n", "line 2, column 'span_mm'.*could be 2.86 or 2860"),
        ("id;span_mm;loss_pct\nB1;2,860;1.5\nB2;1,5;0\n", "could be 2.86 or 2860"),
        ("id,span_mm,loss_pct\n\nB1,,1\n", "line 3, column 'span_mm': the cell is empty"),
        ("id,span_mm,loss_pct\n-,m,%\nB1,2.86,1\n", "'m' is not a number"),
        ('id,span_mm,loss_pct\n"B1,1,1\nB2,2,2\nB3",3,3\n', "quotation mark"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", r"\.xls"),
        (SAVED["workbook"][:900], "not a readable"),
        (workbook(A=[COLUMNS, ["B1", 1, 1]], B=[COLUMNS, ["B1", 2, 2]]), "both hold"),
        (workbook(A=[COLUMNS, ["B1", "=2*1430", 1]]), "formula with no saved value"),
        (workbook(["B2"], A=[COLUMNS, ["B1", 1, 1]]), "'100%' is not a number"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_ambiguous_and_broken_tables_are_refused_with_the_cause(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content).numbers("span_mm")


@pytest.mark.parametrize("cell", ["nan", "inf", "1e999", "#DIV/0!", "ca. 3", "2.86 m", "(5)", "1_000", "10³", "1 2"])
def test_a_bad_cell_is_refused_but_leaves_the_other_rows_readable(read, cell):
    table = read(f"id,span_mm,loss_pct\nB1,{cell},1\nB2,900,2\n")
    assert table.number(1, "span_mm") == 900
    with pytest.raises(InputError, match="beams.csv, line 2, column 'span_mm'"):
        table.numbers("span_mm")


def test_a_workbooks_numbers_are_not_swayed_by_its_text(read):
    assert read(workbook(A=[COLUMNS, ["B1", 1.125, "12,5"]])).number(0, "span_mm") == 1.125


def test_optional_columns_and_empty_cells(read):
    table = read("id,span_mm,loss_pct,FU MPa\nB1,1,1,600\nB2,2,2\n", ["fu_mpa", "cover_mm"])
    np.testing.assert_equal(table.numbers("fu_mpa", allow_empty=True), [600, np.nan])
    assert (table.number(0, "cover_mm"), "cover_mm" in table.columns, table.lines) == (None, False, (2, 3))
    with pytest.warns(RcdegWarning, match="'covr_mm' is not used"):
        read("id,span_mm,loss_pct,covr_mm\nB1,1,1,30\n", ["cover_mm"])


def test_a_row_of_totals_is_not_data(read):
    with pytest.warns(RcdegWarning, match="line 4.*totals"):
        assert len(read(SAVED["clean"] + "Total,3760,12.5\n")) == 2


def test_too_many_cells_are_refused(read, monkeypatch):
    monkeypatch.setattr(limits, "MAX_TABLE_CELLS", 5)
    for form in ("clean", "workbook"):
        with pytest.raises(InputError, match="limit of 5 cells"):
            read(SAVED[form])


@given(
    rows=st.lists(
        st.tuples(st.text('abé桥 ,;"|', min_size=1).map(lambda name: f"B{name}1"), st.floats(-1e9, 1e9)),
        min_size=1,
        max_size=6,
    ),
    style=st.sampled_from([(",", "."), (";", ","), (";", "."), ("\t", ","), ("\t", "."), (",", ",")]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    title=st.sampled_from(["", "Survey 3, deck; east\n\n"]),
)
def test_what_a_spreadsheet_writes_is_read_back(read, rows, style, encoding, title):
    separator, mark = style
    stream = io.StringIO(title)
    stream.seek(0, io.SEEK_END)
    cells = [[name, repr(value).replace(".", mark), f"0{mark}5"] for name, value in rows]
    csv.writer(stream, delimiter=separator).writerows([COLUMNS, *cells])
    table = read(stream.getvalue().encode(encoding))
    assert list(zip(table.text("id"), table.numbers("span_mm"), strict=True)) == rows


@pytest.mark.filterwarnings("ignore::rcdeg.errors.RcdegWarning")
@given(
    form=st.sampled_from(sorted(SAVED)), at=st.integers(0, 10_000), junk=st.binary(max_size=6), cut=st.integers(0, 4)
)
def test_a_damaged_table_gives_finite_numbers_or_a_refusal(read, form, at, junk, cut):
    data = SAVED[form] if isinstance(SAVED[form], bytes) else SAVED[form].encode()
    at %= len(data)
    try:
        assert np.isfinite(read(data[:at] + junk + data[at + cut :]).numbers("span_mm")).all()
    except InputError as error:
        assert "beams.csv" in str(error)
