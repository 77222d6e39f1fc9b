"""Function lists as engineering firms keep them."""

import pytest
from books import DEVICES, book, data, imported, included, verified
from helpers import close, load_text

from sifverify import InputError

HEAD = "SIF,SIL,Demand rate (1/y),Subsystem,Voting,Device,Tags,Qty,β,TI (months)\n"


def rows(*cells):
    return HEAD + "".join(f"F1,2,0.1,Final element,{row}\n" for row in cells)


def final_element(*cells):
    group = data(DEVICES, rows(*cells))["sif"][0]["final_element"]
    return {key: value for key, value in group.items() if key not in ("beta", "proof_test_interval")}


PAIR = {"vote": "1oo2", "device": "valve", "tags": ["XV-1A", "XV-1B"]}
CHAINS = {"vote": "1oo2", "device": ["sov", "valve"], "tags": [["XY-1", "XV-1"], ["XY-2", "XV-2"]]}
UNTAGGED = {"device": "valve", "proof_test_interval": "12 months"}


@pytest.mark.parametrize(
    ("cells", "group"),
    [
        (["1oo2,valve,XV-1A/B,2,5 %,12"], PAIR),
        (["1oo2,valve,XV-1A XV-1B,,5 %,12"], PAIR),
        (["1oo2,valve,XV-1A,1,5 %,12", "1oo2,valve,XV-1B,1,5 %,12"], PAIR),
        (["1v2,valve,XV-1A,,5 %,12", ",valve,XV-1B,,,"], PAIR | {"vote": "1v2"}),
        (
            [
                f"1oo2,{d},{t},,5 %,12"
                for d, t in (("sov", "XY-1"), ("valve", "XV-1"), ("sov", "XY-2"), ("valve", "XV-2"))
            ],
            CHAINS,
        ),
        (
            [
                f"1oo2,{d},{t},,5 %,12"
                for d, t in (("sov", "XY-1"), ("sov", "XY-2"), ("valve", "XV-1"), ("valve", "XV-2"))
            ],
            CHAINS,
        ),
        (["1oo2,sov + valve,XY-1 + XV-1,,5 %,12", "1oo2,sov + valve,XY-2 + XV-2,,5 %,12"], CHAINS),
        (["1oo2,sov + valve,XY-1 to XY-2; XV-1 to XV-2,,5 %,12"], CHAINS),
        (
            ["1oo1,sov,XY-1,,,12", "1oo1,valve,XV-1,,,12"],
            {"vote": "1oo1", "device": ["sov", "valve"], "tags": ["XY-1", "XV-1"]},
        ),
        (["1oo2,valve,TBA,,5 %,12", "1oo2,valve,TBA,,5 %,12"], {"vote": "1oo2", "device": "valve"}),
        (["1oo2,valve,XV-1; TBD,,5 %,12"], PAIR | {"tags": [["XV-1"], [""]]}),
        ([",valve,TBA,,,12"] * 3, {"vote": "3oo3", "members": [UNTAGGED] * 3}),
        ([",valve,,12,,12"], {"vote": "12oo12", "device": "valve"}),
        (["1oo1,valve,,3,,12"], {"vote": "3oo3", "device": "valve"}),
        ([",valve,TBA; TBA,,,12"], {"vote": "2oo2", "device": "valve"}),
    ],
)
def test_rows_make_the_group_that_is_meant(cells, group):
    assert final_element(*cells) == group


def test_the_pairing_is_said():
    found = imported(
        DEVICES, rows(*(f"1oo2,{d},{t}-{i},,5 %,12" for i in (1, 2) for d, t in (("sov", "XY"), ("valve", "XV"))))
    )
    assert "paired in row order: XY-1 + XV-1 and XY-2 + XV-2" in found.assumptions[0]


def test_channels_that_differ_keep_their_own_settings_and_devices():
    members = final_element("1oo2,pt,PT-1A,,5 %,12", "1oo2,ps,PT-1B,,5 %,48")["members"]
    assert [(m["device"], m["proof_test_interval"]) for m in members] == [("pt", "12 months"), ("ps", "48 months")]


def test_a_vote_that_is_written_again_starts_another_group():
    group = final_element("1oo2,valve,A-1,,5 %,12", ",valve,A-2,,,", "1oo2,valve,B-1,,5 %,12", ",valve,B-2,,,")
    assert (group["vote"], [member["tags"] for member in group["members"]]) == (
        "2oo2",
        [["A-1", "A-2"], ["B-1", "B-2"]],
    )


def test_a_merged_vote_holds_for_its_rows():
    def merge(workbook):
        for column in "EIJ":
            workbook["List"].merge_cells(f"{column}2:{column}3")

    content = book(merge, List=rows("1oo2,valve,XV-1A,,5 %,12", ",valve,XV-1B,,,"), Devices=DEVICES)
    assert data(content)["sif"][0]["final_element"] == PAIR | {"beta": "5 %", "proof_test_interval": "12 months"}


@pytest.mark.parametrize(
    "cells",
    [
        ["1oo2,valve,XV-1,,5 %,12"],
        ["2oo3,valve,XV-1,,5 %,12", "2oo3,valve,XV-2,,5 %,12"],
        [f"1oo2,valve,XV-{i},,5 %,12" for i in range(4)],
        ["1oo2,sov,XY-1,,5 %,12", "1oo2,valve,XV-1,,5 %,12"],
        ["1oo2,valve,,4,5 %,12"],
        [",valve,XV-1,3,,12"],
        [",valve,XV-1 (x3),,,12"],
    ],
)
def test_rows_that_do_not_make_up_their_vote_are_refused_in_a_cell(cells):
    with pytest.raises(InputError) as refusal:
        imported(DEVICES, rows(*cells))
    assert all("t1.csv:row 2, column" in str(problem) for problem in refusal.value.problems)


def test_several_tags_ask_for_their_vote_in_its_cell():
    (gap,) = imported(DEVICES, rows(",valve,XV-101 to XV-112,,,12")).gaps
    assert str(gap).startswith("t1.csv:row 2, column E: F1.final_element.vote: is missing")
    assert "12oo12" in gap.message


def test_a_tag_that_serves_two_functions_counts_in_both():
    table = (
        HEAD
        + "F-1,2,0.1,Sensor,,pt,PT-1,,,12\nF-2,2,0.1,Sensor,,pt,PT-2,,,12\nF-1; F-2,,,Final element,,valve,XV-1,,,12"
    )
    assert [sif["final_element"]["tags"] for sif in data(DEVICES, table)["sif"]] == [["XV-1"]] * 2


@pytest.mark.parametrize(
    ("headers", "cells", "targets"),
    [
        ("Target SIL,PFDavg,RRF", "1,1.46e-3,684", {"target_sil": 1}),
        ("Target SIL,Total PFD,RRF,SIL", "1,1.46e-3,684,2", {"target_sil": 1}),
        ("SIL,RRF,SIL (achieved),Achieved RRF", "2,250,1,80", {"target_sil": 2, "target_rrf": 250}),
        ("SIL target,Required RRF,PFDavg,RRF", "2,250,1.46e-3,684", {"target_sil": 2, "target_rrf": 250}),
        ("SIL,RRF", "2,250", {"target_sil": 2, "target_rrf": 250}),
        ("SIL target,PFD target", "SIL 2,< 1E-02", {"target_sil": 2, "target_pfd": 0.01}),
    ],
)
def test_what_was_achieved_is_no_target(headers, cells, targets):
    found = data(f"SIF,Demand rate,{headers}\nF1,0.1 /y,{cells}")
    stated = {key: value for key, value in found["sif"][0].items() if key.startswith("target")}
    assert ({key: 2 if value == "SIL 2" else value for key, value in stated.items()}, found.get("left_out")) == (
        targets,
        None,
    )


@pytest.mark.parametrize("table", ["SIL,PFDavg\nF1,0.1 /y,2,1e-3", "Target SIL,RRF,PFDavg\nF1,0.1 /y,2,250,1e-3"])
def test_what_may_be_either_is_asked(table):
    with pytest.raises(InputError, match="may be a target or what was achieved"):
        imported(f"SIF,Demand rate,{table}")


@pytest.mark.parametrize(
    ("rate", "mode", "stated"),
    [
        ("", "Low demand", {"demand_rate": "low"}),
        ("", "hoch", {"demand_rate": "high"}),
        ("0.1 /y", "Low", {"demand_rate": "0.1 /y"}),
        ("0.1 /y", "Demand", {"demand_rate": "0.1 /y"}),
        ("0.1 /y", "High", {"demand_rate": "0.1 /y", "mode": "High"}),
    ],
)
def test_a_mode_stands_in_for_a_rate_and_never_hides_one(rate, mode, stated):
    sif = data(f"SIF,SIL,Demand rate,Mode (Demand / Continuous)\nF1,1,{rate},{mode}")["sif"][0]
    assert {key: sif[key] for key in ("demand_rate", "mode") if key in sif} == stated


def test_pst_is_told_by_its_size():
    table = "SIF,SIL,Demand,PST,Subsystem,Device,TI\nF1,1,low,30 s,Sensor,pt,1 y\nF1,,,3 mo,Final element,valve,1 y"
    sif = data(DEVICES, table)["sif"][0]
    assert (sif["process_safety_time"], sif["final_element"]["partial_test_interval"]) == ("30 s", "3 mo")


PLANT = """[project]
name = "Test"
[defaults]
demand_rate = "0.1 /y"
[[sif]]
id = "F1"
target_sil = 2
sensor = { vote = "2oo3", device = "pt", beta = "5 %", proof_test_interval = "1 y" }
logic = "none"
final_element = { vote = "1oo2", device = ["sov", "valve"], beta = "10 %", proof_test_interval = "2 y" }
"""
REGISTER = """Project:,Gas plant,,Doc No:,REG-1,Rev:,B
Client: Made-up client

SIF No.,SIL,Sensors,,,,,Logic solver,Final elements,,,,
,,Tag(s),Type,Voting,β (%),PTI (months),Type,Tag(s),Type,Voting,β (%),PTI (months)
F1,SIL 2,PT-1A/B/C,pt,2oo3,5,12,none,XV-1 & XV-2,sov + valve,1oo2,10,24
"""
LISTS = {
    "a register": book(List=REGISTER),
    "an index": "Tag No,Service,SIF,Target SIL,Subsystem,Voting,Model,Beta,Proof Test Interval (months)\n"
    + "".join(f"PT-1{x},Inlet,F1,2,Sensor,2oo3,pt,5 %,12\n" for x in "ABC")
    + ",,F1,2,Logic Solver,,none,,\n"
    + "".join(
        f"{t}-{i},Inlet,F1,2,Final Element,1oo2,{d},10 %,24\n"
        for i in (1, 2)
        for t, d in (("XY", "sov"), ("XV", "valve"))
    ),
    "a column of units": "SIF,SIL,Part,Item,Qty,Architecture,TI,Unit,CCF (%)\nF1,2,Sensor,pt,3,2oo3,12,months,5\n"
    ",,Logic,none,,,,,\n,,Final element,sov + valve,2,1oo2,2,years,10",
    "German": "Sicherheitsfunktion;Ziel-SIL;Teilsystem;Gerät;Architektur;Prüfintervall [Jahre];Beta [%]\n"
    "F1;2;Sensorik;pt;2v3;1,0;5,0\nF1;;Logik;keine;;;\nF1;;Aktorik;sov + valve;1v2;2,0;10,0".encode("cp1252"),
    "French": "Fonction;SIL requis;Sous-système;Équipement;Architecture;Périodicité;Facteur β\n"
    "F1;2;Capteurs;pt;2 sur 3;1 an;5 %\nF1;;Logique;aucune;;;\nF1;;Actionneurs;sov + valve;1oo2;24 mois;10 %",
}


@pytest.mark.parametrize("form", LISTS)
def test_each_list_gives_the_results_of_the_project_file(form):
    (meant,) = verified(load_text('include = ["d.csv"]\n' + PLANT, **{"d.csv": DEVICES.encode()}))
    (found,) = verified(included(DEVICES, LISTS[form], more='[defaults]\ndemand_rate = "0.1 /y"'))
    assert (found.verdict, found.pfd_avg, found.pfh) == ("pass", close(meant.pfd_avg), close(meant.pfh))


def test_the_title_block_of_the_function_list_describes_the_project():
    about = {"name": "Gas plant", "document": "REG-1", "revision": "B", "client": "Made-up client"}
    assert data("Rev: Z\n" + DEVICES, LISTS["a register"])["project"] == about
    stated = included("Rev: Z\n" + DEVICES, LISTS["a register"], more='[defaults]\ndemand_rate = "low"').about.stated()
    assert stated == about | {"name": "Test"}


def test_a_total_under_an_index_is_left_out():
    found = imported(DEVICES, "Tag,SIF,SIL,Subsystem,Device,TI [mo]\nPT-1,F1,2,Sensor,pt,12\nTotal,,2,,,12")
    assert found.unread == ["t1.csv:row 3: row 3, which is a total"]
