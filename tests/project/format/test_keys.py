"""No key can load and do nothing: a change of any one changes the results, and `diff` names it."""

import copy
import json
from functools import cache

import pytest
import tomlkit
from helpers import load_text

import sifverify
from sifverify.project.format import keys, schema
from sifverify.project.format.declaration import Table, declaration_of, kind_of
from sifverify.reporting.pdf import fonts
from sifverify.studies.diff.changes import diff
from sifverify.units.kinds import Kind

PAIR = {"vote": "1oo2", "device": "rated", "tags": ["A", "B"]}
EVERY_SETTING = {
    "proof_test_interval": "1 y",
    "proof_test_coverage": 0.9,
    "partial_test_interval": "3 mo",
    "partial_test_coverage": 0.5,
    "beta": 0.05,
    "detected_faults": "degrade",
}
DIVERSE = {"vote": "1oo2", "members": [{"device": "total"}, {"device": "split"}], "sc": 3, "sc_reason": "Diverse"}
PLANT = {
    "project": {"name": "Plant", "revisions": [{"revision": "A"}]},
    "analysis": {"samples": 100},
    "report": {},
    "defaults": EVERY_SETTING,
    "devices": {
        "rated": {"lambda_du": "100 FIT", "lambda_dd": "200 FIT", "lambda_s": "300 FIT", "sc": 3},
        "total": {"lambda_d": "100 FIT", "dc": 0.6, "sc": 3},
        "mean": {"mttfd": "100 y", "dc": 0.6, "sc": 3},
        "cycled": {"b10d": 1e6, "operations": "100 /y", "dc": 0.6, "sc": 3},
        "split": {"lambda_du": "100 FIT", "lambda_sd": "10 FIT", "lambda_su": "20 FIT", "sc": 3},
        "certified": {"pfd_avg": 1e-4, "pfh": "1e-8 /h", "certified_interval": "1 y", "sc": 3},
    },
    "left_out": [{"text": "Doubted.", "devices": ["rated"], "reason": "Checked"}],
    "groups": {"single": {"device": "total"}, "other": {"device": "split"}},
    "sif": [
        {
            **{"id": "F", "target_sil": 1, "demand_rate": "0.1 /y", "mode": "low", "mode_reason": "Agreed"},
            **{
                "sensor": DIVERSE,
                "logic": {"device": "certified"},
                "final_element": PAIR,
                "layers": [{"use": "single"}, {"device": ["mean", "cycled"]}],
            },
            "common_cause": [{"device": "rated", "tags": ["A", "B"], "beta": 0.05}],
            "accepted": [{"code": "no-source", "subject": "rated", "reason": "Known"}],
            "specification": {},
        }
    ],
}
FILES = {
    "a.svg": b"<svg/>",
    "a.ttf": fonts.built_in("font:mono"),
    "a.css": b"",
    "own/cover.html": b"",
    "more.toml": b'[[sif]]\nid="G"\ntarget_sil=1\ndemand_rate="1 /y"',
}

# Where a table stands in PLANT.
HOMES = {
    schema.ProjectFile: (),
    schema.ProjectTable: ("project",),
    schema.RevisionTable: ("project", "revisions", 0),
    schema.AnalysisTable: ("analysis",),
    schema.ReportTable: ("report",),
    schema.Defaults: ("defaults",),
    schema.DeviceTable: ("devices", "rated"),
    schema.FunctionTable: ("sif", 0),
    schema.GroupTable: ("sif", 0, "final_element"),
    schema.CommonCauseTable: ("sif", 0, "common_cause", 0),
    schema.AcceptedTable: ("sif", 0, "accepted", 0),
    schema.SpecificationTable: ("sif", 0, "specification"),
    schema.LeftOutTable: ("left_out", 0),
}
ELSEWHERE = {
    **dict.fromkeys([(schema.DeviceTable, key) for key in ("lambda_d", "dc")], ("devices", "total")),
    **dict.fromkeys([(schema.DeviceTable, key) for key in ("lambda_sd", "lambda_su")], ("devices", "split")),
    **{(schema.DeviceTable, key): ("devices", "certified") for key in ("pfd_avg", "pfh", "certified_interval")},
    **dict.fromkeys([(schema.GroupTable, key) for key in ("sc", "sc_reason")], ("sif", 0, "sensor")),
    (schema.DeviceTable, "mttfd"): ("devices", "mean"),
    **dict.fromkeys([(schema.DeviceTable, key) for key in ("b10d", "operations")], ("devices", "cycled")),
    (schema.GroupTable, "use"): ("sif", 0, "layers", 0),
}
# A new key needs an entry only where the value for its kind does not suit it.
BY_KIND = {
    Kind.TIME: "7 mo",
    Kind.FAILURE_RATE: "77 FIT",
    Kind.HOURLY_RATE: "7e-8 /h",
    Kind.YEARLY_RATE: "0.07 /y",
    Kind.SHARE: "77 %",
    Kind.SHARES: [0.77, 0.23],
    Kind.PROBABILITY: 7e-4,
    Kind.NUMBER: 2,
    Kind.WEAR: {"shape": 2, "scale": "77 y"},
    Kind.FLAG: True,
    Kind.DATE: "2027-07-07",
    Kind.TEXT: "Changed",
    Kind.TEXT_BY_TAG: {"A": "Changed"},
    Kind.TEXTS: ["Changed"],
}
BY_KEY = {
    **{"mission_time": "7 y", "test_duration": "7 h", "samples": 200, "vote": "2oo2", "spurious_vote": "2oo2"},
    **{"ccf_model": "pds2013", "detected_faults": "repair", "hft_route": "route_1h", "test_regime": "staggered"},
    **{"type": "B", "mode": "high", "method": "iec61508", "mode_rule": "iec61508", "paper": "Letter"},
    **{"logo": "a.svg", "stylesheet": "a.css", "templates": "own", "include": ["more.toml"], "id": "G"},
    **{"mgl_factors": [0.07]},
    **{"font": "a.ttf", "use": "other", "code": "perfect-proof-test", "subject": "total", "device": ["rated", "total"]},
}
SHOCKS = {"ccf_model": "bfr", "shock_probability": 0.5}
MODELS = {
    "alpha_factors": {"ccf_model": "alpha_factor", "alpha_factors": [0.9, 0.1]},
    "mgl_factors": {"ccf_model": "mgl", "mgl_factors": [0.1]},
    **dict.fromkeys(("shock_probability", "lethal_share"), SHOCKS),
}
# What `diff` names in place of a key that only leads to others, or says what something is known by.
NAMED_BY = {"use": "device", "code": "accepted", "subject": "accepted", "include": "added", "id": "added"}


def cases():
    for table, home in HOMES.items():
        for name in table.model_fields:
            if kind_of(table.model_fields[name]) is not Kind.TABLE and name != "format":  # there is one format
                yield pytest.param(table, ELSEWHERE.get((table, name), home), name, id=f"{table.__name__}.{name}")


def change(project, table, home, name):
    """Gives the key another value. Returns the key that `diff` must name."""
    node = project
    for step in home:
        node = node[step]
    sif = project["sif"][0]
    if table is schema.CommonCauseTable and name in ("device", "tags"):  # the cause is known by these two
        node |= {"device": "total", "tags": ["C", "D"]} if name == "device" else {"tags": ["A", "C"]}
        return "beta"
    if table is schema.LeftOutTable and name in ("text", "place", "devices", "functions"):
        node |= {name: "Changed"} | ({"devices": []} if name == "functions" else {})
        return "accepted"
    if name == "tags":
        node[name] = sif["common_cause"][0][name] = ["A", "Z"]
    else:
        node[name] = BY_KEY[name] if name in BY_KEY else BY_KIND[keys.KINDS[name]]
    return NAMED_BY.get(name, name)


def before(table, name):
    """PLANT, changed where it has no room for the change."""
    project = copy.deepcopy(PLANT)
    sif = project["sif"][0]
    if name == "method":  # for a formula
        sif |= {"sensor": {"device": "total"}, "common_cause": []}
    elif table is schema.CommonCauseTable and name in ("device", "tags"):
        sif["layers"] += [{"device": ["total", "rated"], "tags": tag} for tag in "CD"]
    elif (table, name) == (schema.Defaults, "demand_rate"):
        project["defaults"][name] = sif.pop(name)
    elif name in MODELS:
        home = sif["common_cause"][0] if table is schema.CommonCauseTable else project["defaults"]
        sif["common_cause"][0]["ccf_model"] = "beta"
        home |= MODELS[name]
        if name.endswith("factors"):
            del home["beta"]
    return project


@cache
def verified(text):
    return sifverify.verify(load_text(text, **FILES))


@pytest.mark.parametrize(("table", "home", "name"), list(cases()))
def test_a_change_of_any_key_changes_the_results_and_diff_names_it(table, home, name):
    project = before(table, name)
    old = verified(tomlkit.dumps(project))
    wanted = change(project, table, home, name)
    new = verified(tomlkit.dumps(project))
    assert {**json.loads(old.to_json()), "inputs": None} != {**json.loads(new.to_json()), "inputs": None}
    found = diff(old, new, 0.01)
    moves = [*found.project, *(move for function in found.sifs for move in function.inputs)]
    named = {word for move in moves for word in move.key.replace(".", " ").split()}
    assert wanted in named | {function.status for function in found.sifs}


def test_every_table_is_tried():
    tables = {table for table in vars(schema).values() if isinstance(table, type) and issubclass(table, Table)}
    # tests/studies/diff/test_hazard_changes.py tries these.
    tables -= {schema.HazardTable, schema.CauseTable, schema.ConsequenceTable, schema.SafeguardTable}
    tables -= {schema.OperationTable}  # which `verify` ignores; tests/project/records/ tries it
    assert tables - set(HOMES) == {Table, schema.DeviceSettings, schema.Settings, schema.HardWired}


def test_one_name_has_one_title_and_one_dimension_in_every_table():
    for table in HOMES:
        for name, field in table.model_fields.items():
            if (table, name) == (schema.ProjectFile, "hazard"):  # a list of tables, which is never shown as a value
                continue
            assert declaration_of(field).title == keys.KEYS[name].title
            assert kind_of(field).value.dimension == keys.KINDS[name].value.dimension


def test_no_two_keys_share_the_name_of_a_column():
    columns = [column for key in keys.KEYS.values() for column in key.columns]
    assert len(columns) == len(set(columns))
