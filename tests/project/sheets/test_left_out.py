"""What is not understood: when it blocks a pass, and how a user maps or accepts it."""

import pytest
from books import DEVICES, LIST, book, data, imported, included, verified
from helpers import codes, load_text, run, saved

import sifverify
from sifverify import InputError


def with_column(table, header, cell):
    """In its last row."""
    first, *between, last = table.splitlines()
    return "\n".join([f"{first},{header}", *between, f"{last},{cell}"])


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Derating", "2"),
        ("Prof test coverage", "60 %"),
        ("No. of valves", "12"),
        ("Severe service factor", "3"),
        ("Turnaround", "4 years"),
        ("Actual test interval", "48"),
        ("Wartungsintervall", "48"),
        ("Inspection", "annual"),
        ("Outlet", "2oo2"),
        ("Foo", "3e-7"),
        ("Интервал", "48"),
        ("Trip action", "Energise to trip"),
        ("Detected fault", "degrade"),
        ("Remarks", "Tested every 4 years only"),
        ("Service", "3 valves in series"),
        ("λhigh", "60 FIT"),
    ],
)
@pytest.mark.parametrize("in_devices", [True, False])
def test_a_column_with_figures_that_matter_blocks(header, cell, in_devices):
    tables = (with_column(DEVICES, header, cell), LIST) if in_devices else (DEVICES, with_column(LIST, header, cell))
    for project in (included(*tables), load_text(imported(*tables).text)):
        assert codes(verified(project)[0], "blocker") == {"unread-input"}


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("P&ID", "1234-P-001"),
        ("Colour", "red"),
        ("Price", "1200"),
        ("Line size", "6"),
        ("Trip setpoint", "80 %"),
        ("Test procedure", "TP-101"),
        ("Test method", "Full stroke"),
        ("Last test", "2026-03-01"),
        ("Cabinet", "3"),
        ("Unit", "200"),
        ("Fail action", "FC"),
        ("Trip action", "De-energise to trip"),
        ("Remarks", "See FMEDA report 2019 rev 2"),
        ("Service", "Closes within 10 s at 80 % level"),
        ("Achieved SIL", "2"),
    ],
)
def test_an_ordinary_column_does_not(header, cell):
    tables = with_column(DEVICES, header, cell), with_column(LIST, header, cell)
    assert verified(included(*tables))[0].verdict == "pass"


@pytest.mark.parametrize(
    ("text", "blocks"),
    [
        ("* Multiply by 3 in severe service", True),
        ("1. MTTR 72 h throughout", True),
        ("Note 1,Coverage is only 60 % without a leak test", True),
        ("Ventile werden alle 4 Jahre geprüft: Prüfintervall 4 Jahre", True),
        ("Notes:", False),
        ("All failure rates in FIT", False),
        ("Rates are from the FMEDA reports to IEC 61508:2010", False),
        ("Prepared by:,Made up", False),
    ],
)
def test_a_footnote_title_or_other_sheet_blocks_where_it_holds_figures(text, blocks):
    forms = [f"{DEVICES}\n{text}", f"{text}\n\n{DEVICES}"] + [book(Devices=DEVICES, Notes=text)] * ("FIT" not in text)
    assert [verified(included(form, LIST))[0].verdict for form in forms] == ["incomplete" if blocks else "pass"] * len(
        forms
    )


def test_it_blocks_only_the_functions_that_it_bears_on():
    assert verified(included(with_column(DEVICES + "spare,1,0,,,", "Derating", "2"), LIST))[0].verdict == "pass"


@pytest.mark.parametrize(
    "remedy",
    [
        '[columns]\nDerating = "ignore"',
        '[columns]\n"t0.csv!derating" = "ignore"',
        '[columns]\n"column G" = "hft"\n',
        "[[left_out]]\ntext = 'The column \"Derating\" is not read'\nreason = 'It is in the rates'",
    ],
)
def test_mapped_or_accepted_it_lets_the_function_pass(remedy):
    tables = with_column(DEVICES, "Derating", "2"), LIST
    remedy = remedy.replace("column G", "t0!column G")
    assert verified(included(*tables, more=remedy))[0].verdict == "pass"


def test_a_table_with_no_known_header_is_read_by_its_map():
    columns = {"Apparaat": "device", "Gevaarlijk (per 1e6 h)": "lambda_du", "Keuring": "proof_test_interval [months]"}
    found = data("Apparaat;Gevaarlijk (per 1e6 h);Keuring\nklep;0,9;6", columns=columns)
    assert found["devices"]["klep"] == {"lambda_du": "0.9 per 1e6 h", "proof_test_interval": "6 months"}
    assert found["columns"] == columns


def test_an_entry_may_be_for_one_sheet_and_keeps_the_subsystem_of_its_heading():
    headers = ",,,Sensor,\nSIF,SIL,Demand,Kind,TI\nF1,1,low,pt,1 y"
    found = data(book(List=headers, Devices=with_column(DEVICES, "Kind", "A")), columns={"List!Kind": "device"})
    assert (found["sif"][0]["sensor"]["device"], "type" in found["devices"]["valve"]) == ("pt", False)


@pytest.mark.parametrize(
    ("header", "key", "remedy"), [("PCT", "ignore", '"PTC"'), ("PTC", "lambda_duu", '"lambda_du"')]
)
def test_a_slip_in_the_map_is_refused(header, key, remedy):
    with pytest.raises(InputError, match=f"did you mean {remedy}"):
        imported(DEVICES, columns={header: key})
    with pytest.raises(InputError, match=f"project.toml:3.*did you mean {remedy}"):
        included(DEVICES, LIST, more=f'[columns]\n{header} = "{key}"')


def test_import_says_what_it_took_and_remembers_the_map(tmp_path):
    tables = saved(tmp_path, DEVICES, "d.csv"), saved(tmp_path, LIST.replace("TI (", "Turnaround (T = "), "f.csv")
    run("import", *tables, "-o", tmp_path, "--column", "Turnaround (T = months)=proof_test_interval [mo]")
    outcome = run("import", *tables, "-o", tmp_path, "--force")
    assert outcome.stdout.endswith("  Tags = tags\n  Turnaround (T = months) = proof_test_interval [mo]\n")
    assert run("verify", tmp_path).exit_code == 0


def test_a_blocker_survives_export_and_import(tmp_path):
    saved(tmp_path, imported(with_column(DEVICES, "Derating", "2"), LIST).text)
    run("export", tmp_path, "--to", "xlsx", "-o", tmp_path / "p.xlsx")
    assert sifverify.verify(sifverify.load(tmp_path / "p.xlsx")).sifs == sifverify.verify(sifverify.load(tmp_path)).sifs


OWN = '[[sif]]\nid="F"\ntarget_sil=1\ndemand_rate="low"\nsensor={device="pt",proof_test_interval="1 y"}'


@pytest.mark.parametrize(
    "content",
    [with_column(DEVICES, "Gebrauchsdauer", "lang"), book(Devices=DEVICES, Old="Parameter,pt\nλDU [FIT],5")],
    ids=["a column", "a sheet"],
)
def test_a_library_that_loads_by_its_usual_headers_keeps_loading(content):
    (found,) = verified(included(content, more=OWN))
    assert "unread-input" in codes(found, "blocker")


def test_an_unread_cell_that_names_a_device_of_the_project_file_blocks():
    own = '[devices.extra]\nlambda_du = "5000 FIT"'
    assert codes(verified(included(DEVICES, with_column(LIST, "Also", "extra"), more=own))[0], "blocker") == {
        "unread-input"
    }
