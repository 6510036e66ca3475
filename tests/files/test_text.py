import codecs

import pytest

from rcdeg.errors import InputError, RcdegWarning
from rcdeg.files import limits, read_text
from rcdeg.files.units import in_g, quantity_of, unit_in_name

TEXT = 'title = "Viadotto più alto"\narea = "3 mm²"\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends_give_the_same_text(tmp_path, encoding, line_end):
    (tmp_path / "a").write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    assert read_text(tmp_path / "a") == TEXT


def test_a_code_page_is_read_with_a_warning_that_names_the_line(tmp_path):
    (tmp_path / "a").write_bytes(b"\n" + TEXT.encode("cp1252"))
    with pytest.warns(RcdegWarning, match="line 2.*Windows-1252"):
        assert read_text(tmp_path / "a") == "\n" + TEXT


@pytest.mark.parametrize(
    ("data", "cause"),
    [(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"), (codecs.BOM_UTF16_LE + b"a\0b", "cut-off")],
)
def test_other_bytes_are_refused(tmp_path, data, cause):
    (tmp_path / "a").write_bytes(data)
    with pytest.raises(InputError, match=cause):
        read_text(tmp_path / "a")


def test_missing_files_folders_and_huge_files_are_refused(tmp_path):
    with (tmp_path / "huge").open("wb") as stream:
        stream.truncate(limits.MAX_FILE_BYTES + 1)
    for name, cause in (("absent", "absent: no such file"), ("", "is a folder"), ("huge", "limit of 100 MB")):
        with pytest.raises(InputError, match=cause):
            read_text(tmp_path / name)


@pytest.mark.parametrize(
    ("spellings", "metres"),
    [
        (["g", "G", "(g)"], 9.80665),
        (["m/s2", "m/s^2", "m/s²", "m/s/s", "m/s**2", "m s-2", "M/SEC2"], 1),
        (["cm/s2", "gal", "Gal", "CM/SEC/SEC", "cm/sec2."], 0.01),
        (["in/s2"], 0.0254),
        (["ft/s^2"], 0.3048),
        (["%g"], 0.0980665),
    ],
)
def test_units_of_acceleration(spellings, metres):
    assert [in_g(unit) * 9.80665 for unit in spellings] == pytest.approx([metres] * len(spellings))


def test_units_in_names_tell_the_quantity():
    names = ["Acc [m/s^2]", "acc_cm_s2", "PGA, g", "v (cm/s)", "vel_m_s", "u_mm", "SA(1.0) (g)", "north"]
    found = [quantity_of(unit_in_name(name) or "") for name in names]
    assert found == ["acceleration"] * 3 + ["velocity"] * 2 + ["displacement", "acceleration", None]
