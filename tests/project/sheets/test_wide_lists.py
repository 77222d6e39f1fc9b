"""Function lists with a row for each function."""

import pytest
from books import DEVICES, data, imported, included, verified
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
