"""Device tables as makers and handbooks print them."""

import pytest
from books import book, data, imported, included
from helpers import close

from sifverify import InputError

BY_MODE = """Item,Failure mode,Failure rate,Unit,Type
d,Dangerous undetected,30,FIT,B
,DU,0.01,per 1e6 h,
,Fail dangerous detected,160,FIT,
,Safe,100,FIT,
,No effect,999,FIT,
"""
FORMS = {
    "long names": "Device,Fail Safe (FIT),Fail Dangerous Detected (FIT),"
    "Undetected dangerous failure rate [FIT]\nd,100,160,40",
    "symbols in brackets": "Device,Safe (λS) [FIT],Dangerous detected (λDD) [FIT],λDU (note 1) [FIT]¹\nd,100,160,40",
    "German": "Gerät;Sichere Ausfälle [FIT];gefährlich erkannt [1/h];"
    "Gefährliche unerkannte Ausfälle [FIT]\nd;100;1,6E-7;40",
    "French": "Équipement;Défaillances sûres (FIT);Dangereuses détectées (FIT);"
    "Dangereuses non détectées (FIT)\nd;100;160;40",
    "a unit in the title": "Failure rates (per 10⁶ hour)\nMade up\nComponent,λS,λDD,λDU\nd,0.1,0.16,0.04",
    "a multiplier above": "Device,Failure rates (x 1E-6),,\n,λS (/h),λDD (/h),λDU (/h)\nd,0.1,0.16,0.04",
    "a multiplier beside": "Device,λS x 1E-9 (/h),λDD (x10^-6 per hour),λDU [E-9/h]\nd,100,0.16,40",
    "a column of units": "Device,λS,λDD,λDU,Unit\nd,0.1,0.16,0.04,1E-6/h",
    "a row for each mode": BY_MODE,
    "down the side": "Parameter,d,e\nλs [FIT],100,1\nλdd [FIT],160,1\nλdu [FIT],40,1",
    "down the side, with units": book(
        d="Made-up data sheet\n\nMeaning,Symbol,Value,Unit\nHidden,λDU,40,FIT\nFound,λDD,160,FIT\nSafe,λS,100,FIT"
    ),
    "down the side, named by its model": "Maker,Made up\nModel,d\nλS,100 FIT\nλDD,160 FIT\nλDU,40 FIT",
    "down the side, under headings": "Details,Values\nDevice,d\nλs [FIT],100\nλdd [FIT],160\nλdu [FIT],40",
    "units said twice": "Device,λS [FIT],λDD (FIT),λDU,Type\n,FIT,FIT,FIT,-\nd,100,160,40,B",
    "λD and λDU": "Device,λS,λD,λDU,DC,SFF\n,FIT,FIT,FIT,,\nd,100,200,40,80 %,87 %",
    "every derived column": "Device,λSD,λSU,λS,λDD,λDU,λD,DC,SFF,PFDavg (1 yr),PFH (1/h),MTTFd (years),SIL,Type\n"
    "d,30 FIT,70 FIT,100 FIT,160 FIT,40 FIT,200 FIT,80 %,86 %,1.8e-4,4e-8,571,2,Transmitter",
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_rates_without_a_blocker(form):
    assert imported(FORMS[form]).doubts == []
    device = included(FORMS[form], more='[[sif]]\nid="F"\ntarget_sil=1\ndemand_rate="low"').devices[0]
    assert (device.id, device.sff) == ("d", None)
    assert (device.undetected(), device.detected(), device.safe()) == (close(4e-8), close(1.6e-7), close(1e-7))


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("λD", "260 FIT"),
        ("DC", "90 %"),
        ("DC", "60 %"),
        ("MTTFd", "100 y"),
        ("PFH", "3e-7 /h"),
        ("PFD (1 y)", "4e-4"),
        ("B10d", "1e6"),
    ],
)
def test_a_derived_figure_that_disagrees_is_in_doubt(header, cell):
    """λD is 200 FIT, DC 80 %, MTTFd 571 years, and the PFDavg 1.8e-4 at yearly tests."""
    found = data(f"Device,λDU,λDD,{header}\nd,40 FIT,160 FIT,{cell}\ne,1 FIT,,")
    assert found["devices"]["d"] == {"lambda_du": "40 FIT", "lambda_dd": "160 FIT"}
    assert [entry["devices"] for entry in found["left_out"]] == [["d"]]


@pytest.mark.parametrize(("stated", "used"), [("95 %", None), ("87 %", None), ("70 %", "70 %")])
def test_an_sff_never_betters_that_of_the_rates(stated, used):
    """That of the rates is 260/300."""
    assert data(f"Device,λDU,λDD,λS,SFF\nd,40 FIT,160 FIT,100 FIT,{stated}")["devices"]["d"].get("sff") == used


@pytest.mark.parametrize(
    "table",
    [
        "Device,Proof test interval,PFDavg,PFH\nd,5 y,5e-5,2e-9 /h",
        "Device,PFH (T1 = 20 a) (1/h),PFDavg (T1 = 2 a),PFDavg (T1 = 5 y)\nd,2e-9,2e-5,5e-5",
        "Device,PFH [1/h],PFDavg,,\n,,1 year,5 y,10 years\nd,2e-9,1e-5,5e-5,-",
    ],
)
def test_the_interval_beside_a_certified_figure_is_the_certificates(table):
    device = data(table)["devices"]["d"]
    assert (device["pfd_avg"], device["certified_interval"], "proof_test_interval" in device) == (5e-5, "5 y", False)


def test_nor_is_that_beside_rates_and_their_pfd_the_plants():
    assert data("Device,λDU,T1,PFDavg\nd,100 FIT,1 y,4.4e-4")["devices"]["d"] == {"lambda_du": "100 FIT"}


def test_the_key_itself_is_taken_at_its_word():
    device = data("device,pfd_avg,pfh,proof_test_interval\nd,5e-5,2e-9 /h,1 y")["devices"]["d"]
    assert device["proof_test_interval"] == "1 y"


def test_a_score_is_not_taken_for_beta():
    found = data("Device,λDU [FIT],CCF (%)\nd,1,80\ne,1,5")
    assert [device.get("beta") for device in found["devices"].values()] == [None, "5 %"]
    assert found["left_out"][0]["devices"] == ["d"]


def test_a_multiplier_that_does_not_fit_the_header_is_in_doubt():
    assert "x 1E-6" in imported("Rates x 1E-6\nDevice,λDU [FIT]\nd,1").doubts[0]


def test_any_figure_of_a_data_sheet_that_is_not_read_is_in_doubt():
    assert "“Hoog” is not read" in imported("Device,d\nλDU [FIT],40\nHoog,60").doubts[0]


def test_a_failure_mode_of_no_known_class_is_in_doubt():
    assert "“Fail high” is not read" in imported(BY_MODE + ",Fail high,50,FIT,").doubts[0]


@pytest.mark.parametrize(
    ("table", "place"),
    [
        ("Device,λDU [FIT],Unit\nd,0.9,1E-6/h", "row 2, column C"),
        ("Device,λDU,Unit\nd,900 FIT,per year", "row 2, column C"),
        ("Rates per 1e6 h\nMade up\nDevice,λDU [FIT]\nd,1", "row 3, column B"),
        ("Parameter,d,e\nλDU [FIT],1,x", "row 2, column C"),
    ],
)
def test_a_problem_is_placed_in_its_cell(table, place):
    with pytest.raises(InputError) as refusal:
        imported(table)
    assert str(refusal.value).startswith(f"t0.csv:{place}")


@pytest.mark.parametrize(
    "table",
    [
        "Failure rates according to IEC 61508 in FIT\nDevice,λDU\npt,32",
        "Device,λDU\npt,32\n\nAll failure rates in FIT",
        "Device,λDU\npt,32\nNote 1,Rates are given in FIT",
        "Device,λDU [FIT],Certificate No.,Route,MTBF (years)\npt,32,968/V 1234.00/20,2H,150",
        "Device,λDU [FIT],Certificate No.,Route,MTBF\npt,32,ABC 15/02-031 C001,1H,1.2e6 h",
    ],
)
def test_an_ordinary_vendor_table_is_read_without_a_doubt(table):
    found = data(table)
    assert (found["devices"]["pt"], "left_out" in found) == ({"lambda_du": "32 FIT"}, False)


def test_a_heading_over_ignored_columns_is_no_doubt():
    table = ",,With PST every 3 months,\nDevice,λDU [FIT],DU,DD\npt,32,10,22"
    assert "left_out" not in data(table, columns={"DU": "ignore", "DD": "ignore"})


def test_a_hint_beside_a_unit_is_named():
    with pytest.raises(InputError, match='"per channel" is no unit'):
        data("Device,λDU (per channel) [FIT]\npt,32")


@pytest.mark.parametrize("header", ["Max SIL", "Demand interval (years)"])
def test_a_loose_header_makes_no_function_list_of_certified_devices(header):
    assert list(data(f"ID,PFDavg,{header}\nplc,1e-4,3")["devices"]) == ["plc"]
