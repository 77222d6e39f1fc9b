"""Made-up lists in the layouts of SAP PM and Maximo."""

import pytest
from project.records.logs import column, days, problems, read, refused, remarks, rows, said, table

ORDERS = """\
Order;Order Type;Description;Functional Loc.;Equipment;System status;Bas. start date;Actual finish;Created on;Costs
4001;PM02;Yearly test;PT-1;10001;TECO CNF  PRT  NMAT PRC  SETC;01.03.2022;03.03.2022;01.02.2022;1.200,00
4002;PM02;Yearly test;PT-2;10002;REL  NMAT PRC;01.03.2023;;01.02.2023;0,00
4003;PM02;Yearly test;PT-1;10001;CLSD NCMP NMAT PRC;01.03.2023;00.00.0000;01.02.2023;0,00
"""
NOTIFICATIONS = """\
24.12.2023        Dynamic List Display        1
---------------------------------------------------------------------------------------------------------
|Notification|Typ|Notif.date|Functional Location|Malfunct. start|Start of Malfn (T)|Breakdown|Breakdown dur.|Unit|
|-------------------------------------------------------------------------------------------------------|
|100001      |M2 |14.03.2022|PT-1               |13.03.2022     |10:00:00          |X        |        48,00 |H   |
|100002      |M2 |15.04.2022|PT-2               |               |00:00:00          |         |        90,00 |MIN |
---------------------------------------------------------------------------------------------------------
"""
WORK_ORDERS = """\
Work Order,Location,Asset,Work Type,Status,Status Date,Target Start,Actual Start,Actual Finish,Failure Class
1001,PT-1,11430,PM,CLOSE,3/20/22 9:00 AM,3/10/22 12:00 AM,3/14/22 8:00 AM,3/15/22 2:30 PM,
1002,PT-2,11431,CM,COMP,4/20/22 9:00 AM,,4/1/22 8:00 AM,4/5/22 2:30 PM,INSTR
1003,PT-1,11430,PM,WSCH,3/20/23 9:00 AM,3/10/23 12:00 AM,,,
"""
TYPES = {"PM": "proof test", "CM": "failure"}


def test_sap_orders():
    assert refused(ORDERS) == [("unknown-name", "row 2, column B")]
    records = read(ORDERS, words={"PM02": "proof test"})
    assert (days(records), column(records, "tag")) == (["2022-03-03"], ["PT-1"])
    assert "rows 3 and 4" in said(records, "records-skipped")


def test_sap_notifications_as_a_printed_list():
    records = read(NOTIFICATIONS, words={"M2": "failure"})
    assert days(records) == ["2022-03-13", "2022-04-15"]
    assert rows(records, "tag", "event", "duration") == [("PT-1", "failure", 48), ("PT-2", "failure", 1.5)]
    assert remarks(records) == ["records-skipped"]


def with_status(status):
    return table(f"2022-03-14,PT-1,proof test,{status}", header="date,tag,event,System status")


@pytest.mark.parametrize(
    ("status", "words", "count"),
    [
        ("REL  CNF  PRT", {}, 1),
        ("NOCO ORAS", {}, 1),
        ("TABG RÜCK KKMP", {}, 1),
        ("CRTD MANC", {}, 0),
        ("TECO PCNF", {}, 0),
        ("TECO DLFL", {}, 0),
        ("TECO NMAT", {"TECO": "not done"}, 0),
        ("TECO CNF ZCAN", {"ZCAN": "ignore"}, 0),
    ],
)
def test_a_list_of_sap_statuses(status, words, count):
    assert len(read(with_status(status), words=words).frame) == count


def test_a_site_s_own_code_among_them_may_tell_of_a_failure():
    assert column(read(with_status("TECO ZNOK"), words={"ZNOK": "failed"}), "event") == ["proof test", "failure"]


@pytest.mark.parametrize("status", ["TECO ZCAN", "NMAT PRC"])
def test_statuses_that_do_not_tell(status):
    assert refused(with_status(status)) == [("unknown-name", "row 2, column D")]


def test_maximo_is_read_once_each_message_is_followed():
    (problem,) = problems(WORK_ORDERS, words=TYPES)
    assert '"column C" = "ignore"' in problem.message
    columns = {"column C": "ignore"}
    assert refused(WORK_ORDERS, words=TYPES, columns=columns) == [("unknown-name", "row 3, column J")]
    records = read(WORK_ORDERS, words=TYPES, columns=columns | {"Failure Class": "ignore"})
    assert days(records) == ["2022-03-15", "2022-04-01"]
    assert rows(records, "tag", "event", "failure_class") == [("PT-1", "proof test", ""), ("PT-2", "failure", "")]
    assert "row 4" in said(records, "records-skipped")


def test_maximo_s_own_names_of_fields():
    content = table(
        "1,PT-1,PM,COMP,2022-03-20T09:00:00+01:00,2022-03-01T00:00:00+01:00,2022-03-14T10:00:00+01:00",
        "2,PT-1,PM,WAPPR,2023-02-01T09:00:00+01:00,2023-03-01T00:00:00+01:00,",
        header="WONUM,LOCATION,WORKTYPE,STATUS,STATUSDATE,TARGSTARTDATE,ACTFINISH",
    )
    assert days(read(content, words=TYPES)) == ["2022-03-14"]
