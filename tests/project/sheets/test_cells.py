"""Cells that are read as Excel shows them, and those that cannot be trusted."""

import pytest
from books import DEVICES, LIST, book, data, imported, included, patched, verified
from helpers import codes
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from sifverify import InputError

RAISED, STRUCK = InlineFont(vertAlign="superscript"), InlineFont(strike=True)
SECOND = LIST + "F2,1,0.1,Sensor,pt,PT-2,12\nF2,,,Logic,none,,\nF2,,,Final element,sov,XY-2,12\n"


def with_rate(value, **style):
    """The valve's λDU."""

    def change(workbook):
        cell = workbook["Devices"]["B5"]
        cell.value = value
        for name, setting in style.items():
            setattr(cell, name, setting)

    return book(change, Devices=DEVICES)


def stored(formula, value):
    return patched(with_rate(formula), r"</f><v ?/>|</f><v></v>", f"</f><v>{value}</v>")


@pytest.mark.parametrize(
    ("content", "rate"),
    [
        (with_rate(CellRichText(["10", TextBlock(RAISED, "4")])), "10000 FIT"),
        (with_rate(CellRichText(["9×10", TextBlock(RAISED, "-7"), " h", TextBlock(RAISED, "-1")])), "9×10⁻⁷ h⁻¹"),
        (with_rate(CellRichText([TextBlock(STRUCK, "800"), TextBlock(InlineFont(), "900")])), "900 FIT"),
        (with_rate(CellRichText(["800", TextBlock(InlineFont(), " 900")]), font=Font(strike=True)), "900 FIT"),
        (with_rate(9000, number_format="#,##0"), "9000 FIT"),
        (stored("=450*2", 900), "900 FIT"),
        (with_rate("< 900"), "900 FIT"),
    ],
    ids=["a power", "powers in a unit", "struck beside", "struck by the cell", "grouped", "calculated", "a bound"],
)
def test_a_figure_is_read_as_it_is_shown(content, rate):
    assert data(content)["devices"]["valve"]["lambda_du"] == rate


UNTRUSTED = {
    "a stored 0": stored("=450*2", 0),
    "never calculated": patched(stored("=450*2", 9), "<calcPr ", '<calcPr calcMode="manual" calcOnSave="0" '),
    "a footnote": with_rate(CellRichText(["90", TextBlock(RAISED, "2")])),
    "in thousands": with_rate(900, number_format="#,##0,"),
    "digits in the format": with_rate(9, number_format='0"00"'),
    "struck out alone": with_rate(900, font=Font(strike=True)),
}


@pytest.mark.parametrize("case", UNTRUSTED)
def test_import_refuses_a_cell_that_cannot_be_trusted(case):
    with pytest.raises(InputError) as refusal:
        imported(UNTRUSTED[case])
    assert [problem.line for problem in refusal.value.problems] == ["sheet Devices, row 5, column B"]


@pytest.mark.parametrize("case", UNTRUSTED)
def test_included_it_blocks_each_function_that_uses_the_device(case):
    assert [codes(found, "blocker") for found in verified(included(UNTRUSTED[case], SECOND))] == [
        {"unread-input"},
        set(),
    ]


def test_a_zero_that_a_spreadsheet_program_calculated_is_trusted():
    content = patched(stored("=B2-B2", 0), ' fullCalcOnLoad="1"', "", "Microsoft Excel", "LibreOffice")
    assert data(content)["devices"]["valve"]["lambda_du"] == "0 FIT"


def strike(sheet, row):
    def change(workbook):
        for cell in workbook[sheet][row]:
            cell.font = Font(strike=True)

    return change


def test_a_row_that_is_struck_out_is_left_out_and_said():
    found = imported(book(strike("List", 5), List=LIST + "F1,,,Final element,valve,XV-2,12", Devices=DEVICES))
    assert "XV-2" not in found.text
    assert found.unread == ["t0.xlsx:sheet List, row 5: row 5, which is struck out"]


def test_an_included_device_that_is_struck_out_gives_way_or_blocks():
    replaced = book(strike("Devices", 5), Devices=DEVICES + "valve,700,0,100 %,3,Made up")
    assert included(replaced, LIST).devices[-1].undetected() == 7e-7
    (found,) = verified(included(book(strike("Devices", 5), Devices=DEVICES), LIST))
    assert codes(found, "blocker") == {"unread-input"}


def test_strict_open_xml_and_escapes_are_read():
    usual, strict = "schemas.openxmlformats.org/{}/2006/{}", "purl.oclc.org/ooxml/{}/{}"
    names = [
        form.format(*parts)
        for parts in (("spreadsheetml", "main"), ("officeDocument", "relationships"))
        for form in (usual, strict)
    ]
    content = patched(book(Devices=DEVICES), *names, "Made up", "one_x000B_two _x005F_x0041_ _x0026_")
    assert data(content)["devices"]["valve"]["source"] == "one\ntwo _x0041_ &"


@pytest.mark.parametrize(
    ("header", "cell", "is_read"),
    [
        ("λDU", "< 5 FIT", True),
        ("λDU", "> 5 FIT", False),
        ("λDU,λDD", "5 FIT,< 9 FIT", False),
        ("λDU,PTC (%)", "5 FIT,>99", True),
        ("λDU,PTC (%)", "5 FIT,up to 99", False),
        ("λDU,SC", "5 FIT,≥ 2", True),
        ("λDU,SC", "5 FIT,≤ SIL 3", False),
    ],
)
def test_a_bound_counts_only_on_its_safe_side(header, cell, is_read):
    if is_read:
        assert data(f"Device,{header}\nd,{cell}")["devices"]["d"]["lambda_du"] == "5 FIT"
    else:
        with pytest.raises(InputError, match="how bad it can be"):
            imported(f"Device,{header}\nd,{cell}")


@pytest.mark.parametrize(
    "content",
    [
        DEVICES.encode("cp1252", "replace"),
        DEVICES.encode("cp1253"),
        DEVICES.encode("gbk"),
        DEVICES.replace("λ", "lambda ").replace("Made up", "Сертификат").encode("cp1251"),
    ],
    ids=["lost", "Greek", "Chinese", "Cyrillic"],
)
def test_an_encoding_that_cannot_be_told_is_named_as_the_cause(content):
    with pytest.raises(InputError, match="encoding"):
        imported(content)
