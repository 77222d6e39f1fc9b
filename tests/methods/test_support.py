"""Every field of the model is accounted for, and a method refuses the features that it does not list."""

import re
from dataclasses import fields, replace
from functools import partial

import pytest
from helpers import ROOT, function, project

import sifverify
from sifverify.errors import InputError, NotApplicableError
from sifverify.methods.fault_tree import averages, tree
from sifverify.methods.formulas import FORMULAS, iec61508, moon, pds, rule_of_thumb, textbook
from sifverify.methods.markov import solution
from sifverify.methods.petri import construction
from sifverify.methods.petri.simulation import BATCH, simulate
from sifverify.model import features
from sifverify.model.device import Device
from sifverify.model.features import FEATURES, Feature, Place, Searched, Support
from sifverify.model.function import Function
from sifverify.model.structure import Channel, CommonCause, Component, Group

METHODS = {
    "fault_tree": averages.measures,
    **FORMULAS,
    "markov": solution.solve,
    "petri": partial(simulate, seed=0, budget=BATCH),
}
SUPPORTS = {
    "fault_tree": tree.SUPPORT,
    "iec61508": iec61508.SUPPORT,
    "pds": pds.SUPPORT,
    "textbook": textbook.SUPPORT,
    "moon": moon.SUPPORT,
    "rule_of_thumb": rule_of_thumb.SUPPORT,
    "markov": solution.SUPPORT,
    "petri": construction.SUPPORT,
}

# What every function has, and so every method takes.
BASIC = {
    Device: "id lambda_du lambda_dd lambda_d dc",
    Component: "device mttr mrt proof_test_interval stated_mission",
    Channel: "components",
    CommonCause: "beta_d",
    Group: "path m channels common_cause",
    Function: "subsystems mission_time demand_rate",
}
# No project sets these. They make the variants of a function that its verdict is tried against.
VARIANTS = {Component: "untested_pace starts_new", Function: "ageing_together out_of_service time_out"}
# These do not change the PFDavg or PFH of the function itself.
NO_BEARING = {
    Device: """lambda_s lambda_sd lambda_su type sc sc_basis hft sff useful_life response_time
        description manufacturer model source mttfd b10d operations
        own_beta own_beta_d own_proof_test_coverage own_partial_test_coverage own_switch_over
        own_proof_test_interval own_mttr own_p_tif own_test_error
        own_diagnostic_interval""",
    Component: "p_tif assumes_switch_over settings",
    Channel: "tagged",
    CommonCause: "spurious_factor",
    Group: "spurious_m name written_with_d vote_is_stated hft_route sc sc_reason uses settings stated",
    Function: """id target_sil hard_wired layers accepted name description hazard safe_state references targets
        specification hazards own
        demand_class hold_failure_rate energise_to_trip
        demand_duration mode mode_reason settings stated not_stroked tag_conflicts left_out as_written""",
}


@pytest.mark.parametrize("record", [Device, Component, Channel, CommonCause, Group, Function])
def test_every_field_is_accounted_for(record):
    """Give a new field to a feature in model/features.py, or add it to NO_BEARING if it changes no dangerous figure."""
    prefix = f"{record.__name__}."
    of_features = {name.removeprefix(prefix) for one in FEATURES for name in one.fields if name.startswith(prefix)}
    declared = [name for table in (BASIC, VARIANTS, NO_BEARING) for name in table.get(record, "").split()]
    assert sorted([*of_features, *declared]) == sorted(field.name for field in fields(record))


DEVICES = {
    "d": {"lambda_du": "100 FIT"},
    "diagnosed": {"lambda_du": "100 FIT", "lambda_dd": "900 FIT"},
    "wearing": {"wear_out": {"shape": 2, "scale": "50 y"}},
    "certified": {"pfd_avg": 4e-5, "pfh": "1e-9 /h", "certified_interval": "10 y"},
}
PAIR = {"vote": "1oo2", "device": "d", "beta": 0.1}
PLAIN = {"sensor": PAIR}


def pair(**keys):
    return {"sensor": PAIR | keys}


def members(vote, second, **keys):
    return {"sensor": {"vote": vote, "beta": 0.1, "members": [{"device": "d"}, second], **keys}}


EXAMPLES = {
    "shared_tags": {"sensor": {"device": "d", "tags": "A"}, "logic": {"device": "d", "tags": "A"}},
    "causes_across_groups": pair(tags=["A", "B"])
    | {"common_cause": [{"device": "d", "tags": ["A", "B"], "beta": 0.1}]},
    "members_in_series": members("2oo2", {"device": "diagnosed"}),
    "unlike_members": members("1oo2", {"device": "diagnosed"}),
    "offset_pairs": members("1oo2", {"device": "d", "first_proof_test": "3 mo"}),
    "degrading_members": members("1oo2", {"device": "diagnosed"}, detected_faults="degrade"),
    "bypass": pair(test_duration="2 h"),
    "independent_tests": pair(test_regime="independent"),
    "staggered_tests": pair(test_regime="staggered"),
    "staggered_beyond_pairs": pair(vote="2oo3", test_regime="staggered"),
    "demands_as_tests": pair(demands_as_tests=True),
    "no_common_cause": pair(beta=0),
    "common_cause_factors": pair(vote="2oo3", ccf_model="pds2013"),
    "cause_subsets": pair(vote="1oo3", ccf_model="pds2013", test_regime="staggered"),
    "subset_models": pair(vote="2oo3", ccf_model="mgl", mgl_factors=[0.1, 0.3]),
    "many_subsets": pair(vote="2oo8", ccf_model="bfr", shock_probability=0.5),
    "imperfect_tests": pair(proof_test_coverage=0.9),
    "partial_tests": pair(partial_test_interval="3 mo", partial_test_coverage=0.6),
    "overhauls": pair(overhaul_interval="4 y"),
    "early_first_test": pair(first_proof_test="3 mo"),
    "late_first_test": pair(first_proof_test="2 y"),
    "detected_repair": pair(device="diagnosed"),
    "detected_degrade": pair(device="diagnosed", detected_faults="degrade"),
    "detected_vote_to_trip": pair(device="diagnosed", detected_faults="vote_to_trip"),
    "self_test_wait": pair(device="diagnosed", diagnostic_interval="4 h"),
    "switch_over": pair(device="diagnosed", vote="1oo2D", switch_over=0.98),
    "test_errors": pair(test_error=1e-3),
    "never_repaired": pair(mttr="never"),
    "wear_out": pair(device="wearing"),
    "certificates": {"logic": {"device": "certified"}},
}


@pytest.mark.parametrize("feature", FEATURES, ids=lambda feature: feature.name)
def test_a_feature_is_refused_only_where_it_is_used(feature):
    all_others = Support(set(FEATURES) - {feature})
    all_others.require(function(PLAIN, DEVICES))
    with pytest.raises(NotApplicableError, match="It has no form for"):
        all_others.require(function(EXAMPLES[feature.name], DEVICES))


@pytest.mark.parametrize("example", EXAMPLES)
def test_a_method_takes_a_function_if_it_lists_all_its_features(example):
    sif = function(EXAMPLES[example], DEVICES)
    used = {feature for feature in FEATURES if feature.find(Searched.of(sif))}

    def takes(method):
        try:
            method(sif)
        except NotApplicableError:
            return False
        return True

    assert {name: takes(method) for name, method in METHODS.items()} == {
        name: used <= support.features for name, support in SUPPORTS.items()
    }


def test_subsets_of_unlike_members_are_a_feature_too():
    three = [{"device": "d"}, {"device": "d"}, {"device": "diagnosed"}]
    sensor = {"vote": "1oo3", "beta": 0.1, "members": three, "ccf_model": "pds2013", "test_regime": "staggered"}
    with pytest.raises(NotApplicableError, match="only some channels"):
        solution.solve(function({"sensor": sensor}, DEVICES))


@pytest.fixture
def wear(monkeypatch):
    """A feature that every function uses and no method lists."""
    feature = Feature("wear", "wear, as in {group}", (), lambda searched: Place("sensor"))
    monkeypatch.setattr(features, "FEATURES", [*FEATURES, feature])
    return feature


@pytest.mark.parametrize("name", METHODS)
def test_a_new_feature_is_refused_by_every_method(wear, name):
    with pytest.raises(NotApplicableError, match=r"It has no form for wear, as in sensor\."):
        METHODS[name](function(PLAIN, DEVICES))


def test_a_feature_that_the_fault_tree_lacks_stops_the_run(wear):
    with pytest.raises(InputError, match="no form for wear"):
        sifverify.verify(project(PLAIN, DEVICES))


def test_a_feature_that_only_the_fault_tree_lists_leaves_the_others_not_applicable(wear, monkeypatch):
    monkeypatch.setattr(tree, "SUPPORT", replace(tree.SUPPORT, features={*tree.SUPPORT.features, wear}))
    monkeypatch.setattr(averages, "SUPPORT", tree.SUPPORT)
    methods = sifverify.verify(project(PLAIN, DEVICES), cross_check=True).sifs[0].methods
    reasons = {name: getattr(result, "not_applicable", None) for name, result in methods.items()}
    assert reasons == dict.fromkeys(METHODS, "It has no form for wear, as in sensor.") | {"fault_tree": None}


def test_the_first_group_with_an_unlisted_feature_is_named():
    sif = {"sensor": PAIR | {"first_proof_test": "2 y"}, "logic": PAIR | {"test_duration": "2 h"}}
    with pytest.raises(NotApplicableError, match="late, as in sensor"):
        FORMULAS["pds"](function(sif, DEVICES))


def test_the_manual_says_which_methods_support_each_feature():
    manual = (ROOT / "docs/methods/README.md").read_text("utf-8")
    rows = re.findall(r"^\| `(\w+)` \|[^|]*\|([^|]*)\|$", manual, re.MULTILINE)
    stated = {name: {"fault_tree", "petri", *re.findall(r"`(\w+)`", others)} for name, others in rows}
    listing = {one.name: {name for name, support in SUPPORTS.items() if one in support.features} for one in FEATURES}
    assert listing.pop("many_subsets") == {"fault_tree"}  # said above the table
    assert stated == {name: methods for name, methods in listing.items() if methods != set(METHODS)}
