"""Layer of protection analysis. Expected values are products of the inputs, or closed forms that each test names."""

from types import SimpleNamespace

import pytest
import tomlkit
from helpers import IDEAL, SOUND, YEAR, close, codes, document, load_text, refused, run, saved, whole

import sifverify
from sifverify import pipeline
from sifverify.studies.audit.recomputing import compare

PFD = 1e-7 * YEAR / 2  # λT/2 of `part`, to 0.03 %
DEVICES = {**IDEAL, "part": {**SOUND, "lambda_du": "100 FIT", "hft": 2}}


def cause(rate="0.1 /y", name="Cause", **keys):
    return {"name": name, "rate": rate, **keys}


def hazard(causes=None, tolerable="1e-3 /y", modifiers=None, **keys):
    harm = {"name": f"Harm of {keys.get('id')}", "tolerable_rate": tolerable, "modifiers": modifiers or {}}
    table = {"id": "H", "sif": "F", "causes": causes or [cause()], "consequences": [harm], **keys}
    return {key: value for key, value in table.items() if value is not None}


def toml(*hazards, safeguards=None, sif=None, analysis=None, defaults=None, **top):
    data = document([], DEVICES, defaults, analysis, hazard=list(hazards), safeguards=safeguards or {}, **top)
    named = any("sif" in table for table in hazards)
    function = whole({"device": "part", "tags": ["PT-1"]}) if sif is None else sif
    return tomlkit.dumps(data | {"sif": [{"id": "F", **function}] * named})


def verified(*hazards, **keys):
    results = sifverify.verify(project := load_text(toml(*hazards, **keys)))
    assert pipeline.hazard_results(project, results.sifs) == results.hazards  # as the workbench has them
    return results


def own(**keys):
    return whole({"device": "part", "tags": ["PT-1"]}, **keys)


def test_causes_are_summed():
    causes = [cause(f"{n}e-4 /y", f"Cause {n}") for n in (6, 5, 4)]
    results = verified(hazard(causes, "1e-5 /y"))
    (found,), (function,) = results.hazards, results.sifs
    assert (found.required_rrf, found.target_sil, found.verdict) == (150, 2, "pass")
    assert (function.sil.target, function.targets) == (2, {"target_rrf": 150})
    assert function.demand_rate * YEAR == close(1.5e-3, 1e-5)
    assert found.consequences[0].mitigated_rate * YEAR == close(1.5e-3 * PFD, 1e-3)


def test_each_factor_acts_where_it_should():
    layers = {"early": {"pfd_avg": 0.2}, "late": {"pfd_avg": 0.05}}
    causes = [cause(enabling={"Filling": 0.5}, before=["early"], after=["late"]), cause("1e-5 /y", "B", covered=False)]
    (found,) = verified(hazard(causes, "1e-5 /y", {"ignition": 0.3}), safeguards=layers).hazards
    assert found.demand_rate * YEAR == close(0.01, 1e-5)
    assert found.required_rrf == close(1.5e-4 / (1e-5 - 3e-6), 1e-5)
    assert found.consequences[0].unmitigated_rate * YEAR == close(1.53e-4, 1e-5)
    assert found.consequences[0].mitigated_rate * YEAR == close(3e-6 + 1.5e-4 * PFD, 1e-4)


@pytest.mark.parametrize(
    ("rrf", "sil"), [(0.5, 0), (10, 0), (10.001, 1), (100, 1), (100.01, 2), (1e3, 2), (1e5, 4), (100_001, None)]
)
def test_the_bands_of_the_required_rrf(rrf, sil):
    (found,) = verified(hazard([cause(f"{rrf * 1e-6:.6e} /y")], "1e-6 /y", sif=None)).hazards
    assert (found.target_sil, found.verdict) == (sil, "pass" if rrf < 1 else "fail")


def test_no_function_helps_where_the_uncovered_part_is_not_tolerable():
    results = verified(hazard([cause(), cause("2e-3 /y", "B", covered=False)]))
    assert (results.hazards[0].required_rrf, results.hazards[0].verdict, results.sifs[0].verdict) == (
        None,
        "fail",
        "fail",
    )


@pytest.mark.parametrize(
    ("stated", "demand", "sil", "rrf"),
    [
        ({"demand_rate": "0.01 /y", "target_sil": 0, "target_rrf": 20}, 0.3, 2, 200),
        ({"demand_rate": "0.5 /y", "target_sil": 3, "target_rrf": 2000}, 0.5, 3, 2000),
        ({"demand_rate": "low"}, 0.3, 2, 200),
    ],
)
def test_the_stricter_of_what_is_stated_and_what_the_hazards_ask_for_counts(stated, demand, sil, rrf):
    two = hazard(), hazard([cause("0.2 /y")], id="G")
    (function,) = verified(*two, sif=own(**stated), defaults={"demand_rate": "9 /y"}).sifs
    assert (function.demand_rate * YEAR, function.sil.target) == (close(demand, 1e-5), sil)
    assert function.targets == {"target_rrf": rrf}


def test_equipment_is_averaged_together_with_the_function():
    """The mean of (λt)² is (λT)²/3, which is 4/3 of the product of the means: enough to miss the hazard."""
    with_relief = hazard([cause(after=["relief"])], f"{0.1 * PFD**2 * 1.2} /y")
    results = verified(with_relief, safeguards={"relief": {"device": "part"}})
    (harm,) = results.hazards[0].consequences
    assert harm.mitigated_rate * YEAR == close(0.1 * PFD**2 * 4 / 3, 2e-3)
    assert all(entry.met for entry in results.sifs[0].requirements)
    assert (harm.met, results.sifs[0].verdict) == (False, "fail")


def test_a_tag_in_the_function_and_in_equipment_is_one_item():
    layers = {"relief": {"device": "part", "tags": ["PT-1"]}}
    (found,) = verified(hazard([cause(after=["relief"])]), safeguards=layers).hazards
    assert (found.consequences[0].mitigated_rate * YEAR, codes(found, "blocker")) == (close(0.1 * PFD, 1e-3), set())


def test_equipment_takes_no_setting_of_the_function():
    layers = {"relief": {"device": "part"}}
    (found,) = verified(
        hazard([cause(after=["relief"])]), safeguards=layers, sif=own(proof_test_interval="1 mo")
    ).hazards
    assert found.safeguards[0].pfd_avg == close(PFD, 1e-3)


def test_an_alarm_of_equipment_earns_a_tenth_at_best():
    (found,) = verified(hazard([cause(before=["a"])]), safeguards={"a": {"device": "part", "kind": "alarm"}}).hazards
    assert (found.demand_rate * YEAR, found.safeguards[0].credited_pfd_avg) == (close(0.01, 1e-5), 0.1)
    assert found.consequences[0].mitigated_rate * YEAR == close(0.01 * PFD + 0.1 * PFD**2 / 3, 1e-3)


@pytest.mark.parametrize(("tolerable", "sil", "verdict"), [("2e-3 /y", 2, "pass"), ("5e-4 /y", 3, "fail")])
def test_at_high_demand_the_hazard_rate_takes_the_place_of_the_pfd(tolerable, sil, verdict):
    """At 1,000 demands a year it is nearly λ: w·PFD·λ/(λ + w·PFD). A stated rate lowers nothing."""
    for stated in ({}, {"demand_rate": "1e4 /y"}):
        results = verified(hazard([cause("1000 /y")], tolerable), sif=own(**stated))
        (found,), (function,) = results.hazards, results.sifs
        assert found.consequences[0].mitigated_rate == close(1e-7, 3e-3)
        assert (found.target_sil, found.verdict, function.verdict) == (sil, verdict, verdict)
        assert set(function.targets) == {"tolerable_hazard_rate"}


def test_a_stated_low_mode_does_not_hold_against_frequent_demands():
    (function,) = verified(hazard([cause("100 /y")], "1 /y"), sif=own(mode="low", mode_reason="Made up")).sifs
    assert (function.measure, "mode-overruled" in codes(function)) == ("pfh", True)


def test_a_confidence_reaches_the_hazard():
    results = verified(hazard(), analysis={"samples": 500, "confidence": "90 %"})
    (function,), (harm,) = results.sifs, results.hazards[0].consequences
    assert harm.mitigated_rate * YEAR == close(0.1 * function.judged_pfd_avg, 1e-5)
    assert function.judged_pfd_avg > 1.5 * PFD


def test_a_function_without_a_design_leaves_its_hazard_incomplete():
    results = verified(hazard(), sif={})
    (harm,) = results.hazards[0].consequences
    assert (results.hazards[0].verdict, harm.mitigated_rate, harm.met) == ("incomplete", None, None)
    assert (results.sifs[0].verdict, results.sifs[0].sil.target) == ("incomplete", 1)


ALARM, LOOP = {"kind": "alarm", "pfd_avg": 0.1}, {"kind": "bpcs", "pfd_avg": 0.1}
BLOCKED = {
    "rare control failure": ("control-failure-rate", "Cause", cause("0.08 /y", kind="bpcs"), {}),
    "good alarm": ("control-credit", "a", cause(before=["a"]), {"a": ALARM | {"pfd_avg": 0.09}}),
    "three layers": ("control-layers", "Cause", cause(before=["a", "b"], after=["c"]), dict.fromkeys("abc", ALARM)),
    "two after a loop": ("control-layers", "Cause", cause(kind="bpcs", before=["a", "b"]), {"a": ALARM, "b": LOOP}),
    "cause and function": ("not-independent", "pt 1", cause(tags=["pt 1"]), {}),
    "cause of two tags": ("not-independent", "PT-1", cause(tags=["PT-1/PT-2"]), {}),
    "cause and equipment": (
        "not-independent",
        "V",
        cause(tags=["V"], after=["a"]),
        {"a": {"device": "part", "tags": ["V"]}},
    ),
    "figure and function": ("not-independent", "PT-1", cause(after=["a"]), {"a": ALARM | {"tags": ["PT-1"]}}),
    "two figures": ("not-independent", "V", cause(after=["a", "b"]), dict.fromkeys("ab", ALARM | {"tags": ["V"]})),
    "equipment at high demand": (
        "not-independent",
        "PT-1",
        cause("50 /y", after=["a"]),
        {"a": {"device": "part", "tags": ["PT-1"]}},
    ),
    "no common cause": (
        "no-common-cause",
        "safeguards.a",
        cause(after=["a"]),
        {"a": {"device": "part", "vote": "1oo2", "beta": 0}},
    ),
}


@pytest.mark.parametrize(("code", "subject", "one", "layers"), BLOCKED.values(), ids=BLOCKED)
def test_a_blocker_holds_back_the_hazard_and_its_function_until_it_is_accepted(code, subject, one, layers):
    results = verified(hazard([one], "0.01 /y"), safeguards=layers)
    assert [(entry.code, entry.subject) for entry in results.hazards[0].open_findings("blocker")] == [(code, subject)]
    assert (results.hazards[0].verdict, results.sifs[0].verdict) == ("incomplete", "incomplete")
    accepted = [{"code": code, "subject": subject, "reason": "Made up"}]
    results = verified(hazard([one], "0.01 /y", accepted=accepted), safeguards=layers)
    assert (results.hazards[0].verdict, results.sifs[0].verdict) == ("pass", "pass")


def test_a_shared_group_without_tags_is_not_two_layers():
    groups, layers = {"g": {"device": "part"}}, {"a": {"use": "g"}}
    (found,) = verified(hazard([cause(after=["a"])]), safeguards=layers, sif=whole({"use": "g"}), groups=groups).hazards
    assert [(entry.code, entry.subject) for entry in found.open_findings("blocker")] == [("not-independent", "g")]


def test_one_harm_in_two_hazards_is_warned_of_with_its_sum():
    (function,) = verified(hazard(), hazard() | {"id": "G"}).sifs
    (warning,) = (entry for entry in function.findings if entry.code == "hazard-split")
    assert "8.8e-5 /y" in warning.message


def test_a_safeguard_that_is_not_credited_gets_a_note():
    assert "unused-safeguard" in codes(verified(hazard(), safeguards={"idle": ALARM}))


@pytest.mark.parametrize(("tolerable", "code"), [("1e-3 /y", 1), ("0.1 /y", 0)])
def test_a_missed_hazard_decides_the_exit_code_even_without_a_function(tmp_path, tolerable, code):
    assert run("verify", saved(tmp_path, toml(hazard(tolerable=tolerable, sif=None)))).exit_code == code


REFUSED = {
    "unknown safeguard": ([hazard([cause(before=["alrm"])])], "unknown-name", "before"),
    "credited twice": ([hazard([cause(before=["alarm"], after=["alarm"])])], "duplicate", "after"),
    "probability above 1": ([hazard([cause(enabling={"Filling": 1.5})])], "bad-value", "enabling"),
    "probability of 0": ([hazard(modifiers={"ignition": 0})], "bad-value", "modifiers"),
    "unknown function": ([hazard(), hazard(id="G", sif="E")], "unknown-name", "sif"),
    "same id": ([hazard(), hazard()], "duplicate", "id"),
    "same cause": ([hazard([cause(), cause()])], "duplicate", "name"),
    "no consequence": ([hazard(consequences=[])], "missing", "consequences"),
    "key of a cause": ([hazard(rate="1 /y")], "misplaced-key", "rate"),
    "no demand at all": ([hazard([cause(covered=False)])], "missing", "demand_rate"),
}


@pytest.mark.parametrize(("hazards", "code", "key"), REFUSED.values(), ids=REFUSED)
def test_bad_input_is_refused_once_with_its_place(hazards, code, key):
    (problem,) = refused(toml(*hazards, safeguards={"alarm": ALARM}))
    assert (problem.code, problem.key.rpartition(".")[2], bool(problem.line)) == (code, key, True)


@pytest.mark.parametrize("table", [{}, ALARM | {"device": "part"}, ALARM | {"vote": "1oo2"}, {"device": "nothing"}])
def test_a_safeguard_is_either_a_figure_or_equipment_even_if_unused(table):
    assert [problem.key.split(".")[:2] for problem in refused(toml(hazard(), safeguards={"a": table}))] == [
        ["safeguards", "a"]
    ]


def blockers(results):
    return [{entry.code for entry in found.open_findings("blocker")} for found in results.hazards]


def test_a_frequent_harmless_hazard_does_not_make_a_rare_one_pass():
    fatal = hazard(tolerable="1e-5 /y")
    assert verified(fatal).hazards[0].verdict == "fail"
    results = verified(fatal, hazard([cause("100 /y")], "50 /y", id="G"))
    assert (blockers(results), results.sifs[0].verdict) == ([{"tested-by-other-demands"}, set()], "incomplete")


def test_nor_does_a_frequent_cause_that_a_safeguard_stops_afterwards():
    both = hazard([cause(), cause("10 /y", "B", after=["a"])], "3e-5 /y")
    assert blockers(verified(both, safeguards={"a": {"pfd_avg": 1e-3}})) == [{"tested-by-other-demands"}]


def test_the_function_s_own_equipment_as_a_safeguard_does_not_take_its_sil_away():
    """An RRF of 2,000 needs SIL 3, and the part is capable of SIL 1."""
    data = toml(hazard([cause(after=["a"])], "5e-5 /y"), safeguards={"a": {"device": "part", "tags": ["PT-1"]}})
    assert blockers(sifverify.verify(load_text(data))) == [set()]
    assert blockers(sifverify.verify(load_text(data.replace("sc = 4", "sc = 1")))) == [{"not-independent"}]


def test_nor_its_confidence():
    layers, analysis = {"a": {"device": "part", "tags": ["PT-1"]}}, {"samples": 500, "confidence": "90 %"}
    assert (
        verified(hazard([cause(after=["a"])], "5e-5 /y"), safeguards=layers, analysis=analysis).hazards[0].verdict
        == "fail"
    )


def test_one_loop_does_not_earn_a_tenth_twice():
    layers = {kind: {"kind": kind, "device": "part", "tags": ["LT-1"]} for kind in ("bpcs", "alarm")}
    assert blockers(verified(hazard([cause(before=list(layers))], "2e-3 /y", sif=None), safeguards=layers)) == [
        {"not-independent"}
    ]


@pytest.mark.parametrize(
    ("tag", "code"),
    [
        ("PT-01", "not-independent"),
        ("PT.1", "not-independent"),
        ("PT-1A", "not-independent"),
        ("PT-1/2", "several-in-one-tag"),
        ("PT-11", None),
    ],
)
def test_other_spellings_of_a_tag(tag, code):
    assert blockers(verified(hazard([cause(tags=[tag])]))) == [{code} - {None}]


def test_a_shared_group_that_is_tagged_on_one_side_only_is_not_two_layers():
    keys = {"safeguards": {"a": {"use": "g"}}, "sif": whole({"use": "g", "tags": ["XV-1"]})}
    assert blockers(verified(hazard([cause(after=["a"])]), groups={"g": {"device": "part"}}, **keys)) == [
        {"not-independent"}
    ]


def test_a_safeguard_s_unfinished_test_cycle_is_doubted():
    """Tested every 7.5 of 10 years, its mean age is 3.125 years, and 3.75 over whole cycles."""
    layers = {"a": {"device": "part", "proof_test_interval": "7.5 y"}}
    alone = hazard([cause(after=["a"])], f"{0.1 * 2 * PFD * 3.5} /y", sif=None)
    assert blockers(verified(alone, safeguards=layers)) == [{"unfinished-test-cycle"}]


def test_independent_tests_do_not_spread_what_no_test_reveals():
    """With no coverage both age together: the mean of (λt)² is 4/3 of the product of the means."""
    poor = {"device": "part", "proof_test_coverage": "0 %"}
    tight = hazard([cause(after=["a"])], f"{0.1 * (10 * PFD) ** 2 * 1.15} /y")
    results = verified(tight, safeguards={"a": poor | {"test_regime": "independent"}}, sif=whole(poor))
    assert blockers(results) == [{"independent-optimistic"}]


def test_test_independent_failures_count():
    (found,) = verified(
        hazard([cause(after=["a"])], sif=None), safeguards={"a": {"device": "part", "p_tif": 0.1}}
    ).hazards
    assert (found.consequences[0].mitigated_rate * YEAR, found.verdict) == (close(0.1 * (0.1 + PFD), 1e-5), "fail")
    assert blockers(verified(hazard(), sif=own(p_tif=0.02))) == [{"untestable-share"}]


def test_a_function_that_is_too_slow_does_not_meet_its_hazard():
    data = toml(hazard(), sif=own(process_safety_time="1 s")).replace(
        'lambda_du = "100 FIT"', 'lambda_du = "100 FIT"\nresponse_time = "60 s"'
    )
    assert sifverify.verify(load_text(data)).hazards[0].verdict == "fail"


def test_optimize_names_a_missed_hazard_as_the_limit(tmp_path):
    data = toml(hazard([cause(after=["a"])], f"{0.1 * PFD**2 * 1.2} /y"), safeguards={"a": {"device": "part"}})
    assert "a missed hazard" in " ".join(run("optimize", saved(tmp_path, data)).stdout.split())


def test_naming_every_function_leaves_no_hazard_out(tmp_path):
    assert run("verify", saved(tmp_path, toml(hazard(), hazard(id="G", sif=None))), "--sif", "F").exit_code == 1


def test_audit_tells_a_project_that_differs_only_in_a_hazard():
    data = toml(hazard(sif=None))
    reported = sifverify.verify(load_text(data))
    evidence = SimpleNamespace(stored=reported, review=None, inputs={"project.toml": data.encode()})
    assert compare(evidence, load_text(data.replace("0.1 /y", "0.2 /y"))).matters
