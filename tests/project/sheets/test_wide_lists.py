"""Function lists with a row for each function."""

import pytest
from books import DEVICES, book, data, imported, included, verified
from helpers import codes

from sifverify import InputError


def wide(headers="", cells="", interval=("TI (months)", "12")):
    first = ("SIF,Target SIL,Demand rate (1/y),Sensor,Logic,Final element", interval[0], headers)
    return "\n".join(",".join(filter(None, row)) for row in (first, ("S1,2,0.1,pt,none,valve", interval[1], cells)))


def function(table, **columns):
    return data(DEVICES, table, **columns)["sif"][0]


def blockers(*tables, more=""):
    return codes(verified(included(*tables, more=more))[0], "blocker")


@pytest.mark.parametrize(
    ("header", "cell", "interval"),
    [
        ("Test frequency (per year)", "0.25", "4 y"),
        ("Tests per year", "2", "0.5 y"),
        ("Prüfhäufigkeit [1/a]", "0.5", "2 y"),
        ("TI (/y)", ">= 0.25", "4 y"),
        ("Tests per year", "0", "never"),
        ("Test frequency (per year)", "6 months", "6 months"),
    ],
)
@pytest.mark.parametrize("is_mapped", [True, False])
def test_a_frequency_is_turned_into_an_interval(header, cell, interval, is_mapped):
    table, columns = wide(interval=(header, cell)), {header: "proof_test_interval"} if is_mapped else {}
    assert function(table, columns=columns)["proof_test_interval"] == interval
    assert "1 over it" in imported(DEVICES, table, columns=columns).assumptions[0]


@pytest.mark.parametrize("header", ["Demand interval (years)", "Demand rate (years)", "Time between demands [y]"])
def test_the_time_between_demands_is_turned_into_a_rate(header):
    assert function(wide().replace("Demand rate (1/y)", header))["demand_rate"] == "10 /y"


@pytest.mark.parametrize(
    ("header", "key", "cell"),
    [
        ("Outage per year", "mttr", "2"),
        ("Testing (hours per year)", "proof_test_interval", "2"),
        ("Tests per year", "proof_test_interval", "< 2"),
    ],
)
def test_no_time_is_taken_out_of_a_rate(header, key, cell):
    with pytest.raises(InputError):
        function(wide(interval=(header, cell)), columns={header: key})


@pytest.mark.parametrize(
    ("headers", "cells", "columns", "chain"),
    [
        ("Solenoid,Actuator,Valve", "sov,ps,valve", {}, ["sov", "ps", "valve"]),
        ("Valve,Actuator", "valve,ps + sov", {}, ["valve", "ps", "sov"]),
        ("Magnetventil,Antrieb,Aktor", "sov,keine,valve", {}, ["sov", "valve"]),
        ("Final element,Électrovanne", "valve,sov", {}, ["valve", "sov"]),
        ("Final element,Relay", "valve,ps", {"Relay": "final_element.device"}, ["valve", "ps"]),
        ("Final element,Final element type,SOV", "XV-1,valve,sov", {}, ["valve", "sov"]),
    ],
)
def test_columns_of_devices_are_in_series(headers, cells, columns, chain):
    table = f"SIF,Target SIL,Transmitter,{headers}\nS1,2,pt,{cells}"
    found = function(table, columns=columns)
    assert (found["sensor"]["device"], found["final_element"]["device"]) == ("pt", chain)
    assert "in series" in imported(DEVICES, table, columns=columns).assumptions[0]


@pytest.mark.parametrize(
    ("header", "cell", "blocks"),
    [
        ("Sensor 2", "pt", True),
        ("Secondary final element", "XV-9", True),
        ("IS barrier type", "Z-728", True),
        ("Trennverstärker", "KFD2", True),
        ("Valves", "4", True),
        ("Also closes", "sov", True),
        ("Barrier", "No", False),
        ("Valve size", "6", False),
        ("Valve type", "Ball", False),
        ("Equipment class", "valve", False),
    ],
)
def test_a_column_of_devices_that_is_not_read_blocks(header, cell, blocks):
    table = wide(header, cell)
    for tables in ((DEVICES, table), (table, DEVICES), (book(Devices=DEVICES, List=table),)):
        assert blockers(*tables) == ({"unread-input"} if blocks else set())


def test_a_device_that_is_taken_for_a_tag_blocks():
    table = wide("TI (months)", "12", interval=("Pilot", "sov"))
    assert blockers(DEVICES, table, more='[columns]\nPilot = "final_element.device"') == {"unread-input"}


def test_a_second_vote_is_offered_to_its_subsystem():
    with pytest.raises(InputError, match=r"column F=final_element\.vote"):
        function("SIF,SIL,Sensor,Voting,Final element,Voting\nS1,2,pt,1oo1,valve,1oo1")


def test_a_setting_between_subsystems_is_refused_until_it_is_mapped():
    table = "SIF,Target SIL,Sensor,TI (months),Logic,Final element\nS1,2,pt,6,none,valve"
    with pytest.raises(InputError, match=r"TI \(months\)=sensor\.proof_test_interval"):
        function(table)
    assert "proof_test_interval" in function(table, columns={"TI (months)": "sensor.proof_test_interval"})["sensor"]
    assert "proof_test_interval" in function(table, columns={"TI (months)": "proof_test_interval"})


@pytest.mark.parametrize(
    ("headers", "cells", "target"),
    [
        ("PFDavg (LOPA),Achieved PFDavg", "0.002,0.008", {"target_pfd": 0.002}),
        ("LOPA PFD,Achieved SIL", "0.002,2", {"target_pfd": 0.002}),
        ("PFDavg max,Achieved SIL", "0.002,2", {"target_pfd": 0.002}),
        ("RRF (LOPA),Achieved PFDavg", "500,0.002", {"target_rrf": 500}),
        ("SIL (LOPA),Achieved SIL", "2,3", {}),
        ("PFDavg,RRF", "1.46e-3,684", {}),
        ("PFDavg,Achieved SIL", "1.46e-3,2", {}),
        ("PFD,Achieved PFD", "0.00213,0.008", None),
        ("PFD,Achieved SIL", "0.002,2", None),
        ("PFDavg,RRF", "0.002,500", None),
        ("PFDavg,RRF", "0.00333,300", None),
    ],
)
def test_a_target_is_never_taken_for_a_result(headers, cells, target):
    found = data(DEVICES, wide(headers, cells))
    targets = {key: value for key, value in found["sif"][0].items() if key in ("target_pfd", "target_rrf")}
    assert (targets, "left_out" in found) == (target or {}, target is None)


def test_a_heading_marks_targets_and_results():
    found = data(
        DEVICES, ",,LOPA,,,Verification,,\nSIF,Sensor,SIL,RRF,PFD,SIL,RRF,PFD\nS1,pt,2,500,0.002,3,2000,0.0005"
    )
    assert [found["sif"][0][f"target_{key}"] for key in ("sil", "rrf", "pfd")] == [2, 500, 0.002]
    assert "left_out" not in found


INDEX = "Tag,Model,Service\nPT-1A/B,pt,Inlet\nPS-1,ps,\nXY-1,sov,\nXY-2,sov,\nXV-1,valve,\nXV-2,valve,"


@pytest.mark.parametrize(
    ("cells", "group"),
    [
        ("PT-1A/B,1oo2", {"device": "pt", "tags": ["PT-1A", "PT-1B"]}),
        ("XY-1 + XV-1,1oo1", {"device": ["sov", "valve"], "tags": ["XY-1", "XV-1"]}),
        ("XY-1 + XV-1; XY-2 + XV-2,1oo2", {"device": ["sov", "valve"], "tags": [["XY-1", "XV-1"], ["XY-2", "XV-2"]]}),
        ("PT-1A; PS-1,1oo2", {"members": [{"device": "pt", "tags": ["PT-1A"]}, {"device": "ps", "tags": ["PS-1"]}]}),
    ],
)
@pytest.mark.parametrize("start", ["Initiators,Sensor voting\nS1,2", "Subsystem,Tags,Voting\nS1,2,Sensor"])
def test_tags_take_their_devices_from_an_index(start, cells, group):
    table = f"SIF,SIL,{start},{cells}"
    for tables in ((book(List=table, Index=INDEX, Devices=DEVICES),), (table, INDEX, DEVICES)):
        assert data(*tables)["sif"][0]["sensor"] == {"vote": cells[-4:], **group}
        assert any("take theirs from" in text for text in imported(*tables).assumptions)


@pytest.mark.parametrize(
    ("index", "message"),
    [
        ("Tag,Model\nPT-1A,pt", '"PT-1B" has no device'),
        (f"{INDEX}\nPT-1B,ps", "two devices"),
        ("", "Sensors=sensor.tags"),
    ],
)
def test_a_tag_whose_device_is_not_sure_is_refused(index, message):
    with pytest.raises(InputError, match=message):
        data(book(List="SIF,SIL,Sensors,Sensor voting\nS1,2,PT-1A/B,1oo2", Index=index, Devices=DEVICES))


def test_a_kind_of_equipment_names_its_subsystem():
    table = "SIF,SIL,I/O type,Model\nS1,2,Pressure transmitter,pt\nS1,2,CPU,ps\nS1,2,DO,valve"
    found = function(table, columns={"I/O type": "subsystem"})
    assert [found[key]["device"] for key in ("sensor", "logic", "final_element")] == ["pt", "ps", "valve"]


def test_a_header_over_two_unknown_ones_is_refused_with_its_map():
    table = "SIF,SIL,Sensor,Test interval (months),\n,,,Required,Actual\nS1,2,pt,12,48"
    columns = {"Test interval (months) Required": "ignore", "Test interval (months) Actual": "proof_test_interval"}
    with pytest.raises(InputError) as refusal:
        function(table)
    (problem,) = refusal.value.problems
    assert all(f'"{header}={key}"' in problem.message for header, key in columns.items())
    found = data(DEVICES, table, columns=columns)
    assert (found["sif"][0]["proof_test_interval"], "left_out" in found) == ("48 months", False)


@pytest.mark.parametrize("tables", [(INDEX,), (DEVICES, "Tag,Model,SIF No.,Voting\nPT-1,pt,S1,1oo1")])
def test_an_index_is_no_function_list(tables):
    with pytest.raises(InputError, match="holds no table that is understood"):
        data(*tables)
