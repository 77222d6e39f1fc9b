"""Generated operating records. All are made up."""

import datetime
import random
import tomllib

START, AS_OF = datetime.date(2018, 1, 1), datetime.date(2026, 1, 1)
_MONTHS = {"3 mo": 3, "6 mo": 6, "1 y": 12, "2 y": 24, "3 y": 36}
_OTHER_EVENTS = {"failure": 40, "bypass": 40, "spurious trip": 15, "demand": 5}  # by weight
_CLASSES = {"DU": 5, "DD": 25, "safe": 30, "no effect": 40}


def operation(file):
    return f'\n[operation]\nstart = {START}\nas_of = {AS_OF}\nrecords = ["{file}"]\n'


def records(site, count):
    """The text of a CSV file: the site's tests, each up to ten days early, and other events up to `count`."""
    pick = random.Random(0)
    groups = [sif[name] for sif in tomllib.loads(site)["sif"] for name in ("sensor", "logic", "final_element")]
    rows = {row: None for group in groups for row in _tests(group, pick)}
    if len(rows) > count:
        raise ValueError(f"The tests alone are {len(rows)} records")
    while len(rows) < count:
        rows[_other(pick.choice(groups), pick)] = None
    return "\n".join(["date,tag,event,device,class,duration", *sorted(rows), ""])


def _tests(group, pick):
    for event, key in (("proof test", "proof_test_interval"), ("partial test", "partial_test_interval")):
        months, day = _MONTHS.get(group.get(key)), START
        while months and (day := day + datetime.timedelta(days=months * 365 // 12 - pick.randint(2, 10))) <= AS_OF:
            yield from (f"{day},{tag},{event},,," for tag in group["tags"])


def _other(group, pick):
    day = START + datetime.timedelta(days=pick.randrange((AS_OF - START).days - 1))
    (event,) = pick.choices(list(_OTHER_EVENTS), list(_OTHER_EVENTS.values()))
    (kind,) = pick.choices(list(_CLASSES), list(_CLASSES.values()))
    details = {"failure": f"{pick.choice(group['device'])},{kind},", "bypass": f",,{pick.randint(1, 8)} h"}
    return f"{day},{pick.choice(group['tags'])},{event},{details.get(event, ',,')}"
