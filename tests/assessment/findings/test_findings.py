import pytest
from helpers import IDEAL, ROOT, SOUND, codes, problems, result, text, whole

from sifverify.model.codes import CODES

PAIR = {"vote": "1oo2", "beta": 0.1}
DIAGNOSED = {"lambda_dd": "900 FIT", "mttr": "8 h"}
UNLIKE = [{"device": "d"}, {"device": ["d", "ideal"]}]
HIGH = {"demand_rate": "100 /y"}


def case(device=None, sensor=None, analysis=None, **sif):
    data = {
        key: value for key, value in {**SOUND, "lambda_du": "100 FIT", **(device or {})}.items() if value is not None
    }
    group = sensor if sensor and "members" in sensor else {"device": "d", **(sensor or {})}
    return whole(group, **sif), {"d": data, **IDEAL}, None, analysis


# For each code, a function that has the finding, and one as like it as can be that has not.
CASES = {
    "no-common-cause": (case(sensor={**PAIR, "beta": 0}), case(sensor=PAIR)),
    "useful-life": (case({"useful_life": "8 y"}), case({"useful_life": "8 y"}, {"overhaul_interval": "8 y"})),
    "response-time-missing": (
        case(process_safety_time="9 s"),
        case({"response_time": "1 s"}, process_safety_time="9 s"),
    ),
    "response-time-order": tuple(
        case({"response_time": "3 s"}, {"vote": "2oo2", "members": UNLIKE}, process_safety_time=allowed)
        for allowed in ("5 s", "6 s")
    ),
    "unprotected-time": (case(sensor={"test_duration": "4 h"}, **HIGH), case(sensor={"test_duration": "4 h"})),
    "slow-diagnostics": tuple(
        case(DIAGNOSED, {"detected_faults": "vote_to_trip", **interval}, **HIGH)
        for interval in ({}, {"diagnostic_interval": "0.876 h"})
    ),
    "formula-optimistic": tuple(
        case({"lambda_dd": dd}, analysis={"method": "iec61508"}, demand_rate="continuous")
        for dd in ("20000 FIT", "2000 FIT")
    ),
    "independent-optimistic": tuple(  # (λL)²/4 = 7.7e-5 averaged, and (λL)²/3 = 1.02e-4 ageing together
        case(
            {"lambda_du": "200 FIT", "proof_test_coverage": 0},
            {**PAIR, "beta": 1e-6, "test_regime": "independent"},
            target_pfd=target,
        )
        for target in (1e-4, 1.03e-4)
    ),
    "sff-raised": tuple(case({"lambda_s": "100 FIT", "sff": sff}, {"hft_route": "route_1h"}) for sff in (0.6, 0.505)),
    "perfect-proof-test": (case({"proof_test_coverage": None}), case()),
    "coverage-raised": tuple(case({"proof_test_coverage": 0.9}, {"proof_test_coverage": c}) for c in (0.91, 0.9)),
    "low-beta": tuple(case(sensor={**PAIR, "beta": beta}) for beta in (0.019, 0.02)),
    "beta-lowered": tuple(case({"beta": beta}, PAIR) for beta in (0.11, 0.1)),
    "same-device-in-members": tuple(case(sensor={**PAIR, "members": m}) for m in (UNLIKE, [{"device": "d"}] * 2)),
    "trip-on-final-element": tuple(
        case(DIAGNOSED, final_element={"device": "d", "detected_faults": r}) for r in ("degrade", "repair")
    ),
    "perfect-switch-over": (case(sensor={**PAIR, "vote": "1oo2D"}), case(sensor=PAIR)),
    "no-source": (case({"source": None}), case()),
    "mttfs-unproven": (case({"lambda_s": None}, target_mttfs="5 y"), case(target_mttfs="5 y")),
    "hazard-rate-margin": tuple(  # the chain has no states for a bypass
        case(sensor={"test_duration": "1 s"}, tolerable_hazard_rate=rate) for rate in ("4.5e-5 /y", "6e-5 /y")
    ),
    "diagnostics-raised": tuple(
        case({**DIAGNOSED, "switch_over": 0.9}, {**PAIR, "vote": "1oo2D"}, switch_over=k) for k in (0.99, 0.9)
    ),
    "certified-interval-unknown": tuple(
        case({"lambda_du": None, "proof_test_coverage": None, "pfd_avg": 4e-4, "pfh": pfh})
        for pfh in ("1 FIT", "9 FIT")
    ),
    "high-beta": tuple(case(sensor={**PAIR, "beta": beta}) for beta in (0.31, 0.3)),
    "frequent-proof-test": tuple(case(sensor={"proof_test_interval": every}) for every in ("6 d", "1 w")),
    "low-final-element-rate": tuple(
        case({"lambda_du": rate}, final_element={"device": "d"}) for rate in ("9.9 FIT", "10 FIT")
    ),
    "built-in-error-factor": tuple(
        case(analysis={"samples": 200, "confidence": 0.9, **stated}) for stated in ({}, {"error_factor": 3})
    ),
    "low-probability": tuple(case(analysis={"samples": 200}, target_rrf=rrf) for rrf in (2000, 1000)),
    "low-confidence": tuple(
        case(sensor={"hft_route": "route_2h"}, analysis={"samples": 200, "confidence": c}) for c in (0.7, 0.9)
    ),
    "formula-out-of-range": tuple(
        case({"lambda_du": rate}, PAIR, {"method": "pds"}) for rate in ("0.21 /y", "0.19 /y")
    ),
    "near-mode-boundary": tuple(case(demand_rate=rate) for rate in ("1.1 /y", "0.9 /y")),
    "partial-test-unused": tuple(
        case(c, {"partial_test_interval": "3 mo"}) for c in ({}, {"partial_test_coverage": 0.5})
    ),
    "no-safe-rate": (case({"lambda_s": None}), case()),
    "no-spurious-common-cause": (case(sensor={"vote": "2oo2"}), case(sensor={**PAIR, "vote": "2oo2"})),
    "unused-acceptance": tuple(
        case({"source": None}, accepted=[{"code": "no-source", "subject": s, "reason": "Known"}]) for s in ("e", "d")
    ),
}


@pytest.mark.parametrize("code", CASES)
def test_a_finding_arises_where_it_should_and_not_beside_it(code):
    with_it, without = (result(*arguments) for arguments in CASES[code])
    assert code in codes(with_it)
    assert code not in codes(without)
    assert with_it.verdict == ("incomplete" if CODES[code].level == "blocker" else "pass")


@pytest.mark.parametrize(("rate", "odd"), [("5e-7 FIT", True), ("0.02 /h", True), ("500 FIT", False)])
def test_a_rate_in_the_wrong_unit_is_queried(rate, odd):
    found = result(*case({"lambda_du": rate}))
    assert any((f.code, f.subject) == ("suspect-rate", "d") for f in found.findings) == odd


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (case(DIAGNOSED, {**PAIR, "beta_d": 0}), "low-beta"),
        (case(sensor={**PAIR, "ccf_factor": 0.5}), "low-beta"),
        (
            case(
                sensor={**PAIR, "beta": 0, "tags": ["A", "B"]},
                common_cause=[{"device": "d", "tags": ["A", "B"], "beta": 1e-9}],
            ),
            "low-beta",
        ),
        (case({**DIAGNOSED, "beta_d": 0.05}, {**PAIR, "beta_d": 0.02}), "beta-lowered"),
        (case({**DIAGNOSED, "diagnostic_interval": "1 d"}, diagnostic_interval="1 s"), "diagnostics-raised"),
        (case(sensor={"vote": "2oo2"}, target_mttfs="5 y"), "mttfs-unproven"),
        (case({"sff": 0.995}, {"hft_route": "route_1h"}, **HIGH), "slow-diagnostics"),
        (case(DIAGNOSED, final_element={"device": "d", "detected_faults": "vote_to_trip"}), "trip-on-final-element"),
    ],
)
def test_a_guard_has_no_way_round(arguments, code):
    assert code in codes(result(*arguments))


@pytest.mark.parametrize(("tolerable", "verdict"), [(3.4e-4, "incomplete"), (3.8e-4, "pass")])
def test_the_chain_with_demands_decides_a_close_hazard_rate(tolerable, verdict):
    """With λ = 1e-3 /y, yearly tests and one demand a year, the formula gives λ/3, and the chain λ/e = 3.68e-4 /y."""
    found = result(*case({"lambda_du": "1e-3 /y"}, demand_rate="1 /y", tolerable_hazard_rate=f"{tolerable} /y"))
    assert (found.verdict, "hazard-rate-margin" in codes(found)) == (verdict, verdict != "pass")


@pytest.mark.parametrize(
    ("arguments", "code"),
    [
        (
            case({"lambda_du": {"value": "9 FIT", "error_factor": 3}}, None, {"samples": 200, "confidence": 0.9}),
            "built-in-error-factor",
        ),
        (case(analysis={"samples": 200}), "built-in-error-factor"),
        (case(sensor={"proof_test_interval": "1 d"}, **HIGH, mode="high", mode_reason="Agreed"), "frequent-proof-test"),
        (case({"lambda_du": "5 FIT", "type": "B"}, final_element={"device": "d"}), "low-final-element-rate"),
        (case({"lambda_du": "5 FIT"}), "low-final-element-rate"),
    ],
)
def test_a_guard_keeps_quiet_where_it_has_no_business(arguments, code):
    assert code not in codes(result(*arguments))


def test_a_stated_sff_counts_once_its_diagnostics_are_shown_to_be_quick():
    device = {"sff": 0.995, "diagnostic_interval": "1 s"}
    assert result(*case(device, {"hft_route": "route_1h"}, **HIGH)).verdict == "pass"


@pytest.mark.parametrize("method", ["iec61508", "pds"])
def test_a_formula_far_out_of_its_range_is_explained(method):
    device = {"lambda_du": "2 /y", "partial_test_coverage": 0.5, "partial_test_interval": "3 mo"}
    found = result(*case(device, analysis={"method": method}, **HIGH))
    assert {"vesely-rate", "formula-out-of-range"} <= codes(found)


def test_common_cause_across_groups_must_cover_each_device_in_common():
    sensor = {"vote": "1oo2", "beta": 0, "device": ["d", "e"], "tags": ["A", "B"]}
    devices = {name: {**SOUND, "lambda_du": "100 FIT"} for name in "de"} | IDEAL
    causes = [{"device": name, "tags": ["A", "B"], "beta": 0.05} for name in "de"]
    assert result(whole(sensor, common_cause=causes[:1]), devices).verdict == "incomplete"
    assert result(whole(sensor, common_cause=causes), devices).verdict == "pass"


def test_an_accepted_blocker_is_kept_with_its_reason():
    accepted = [{"code": "useful-life", "subject": "d", "reason": "Replaced on condition"}]
    found = result(*case({"useful_life": "8 y"}, accepted=accepted))
    assert found.verdict == "pass"
    assert (found.findings[0].code, found.findings[0].accepted.reason) == ("useful-life", "Replaced on condition")


def test_no_acceptance_turns_a_failure_into_a_pass():
    accepted = [{"code": "useful-life", "subject": "d", "reason": "Wished"}]
    assert result(*case({"useful_life": "8 y"}, accepted=accepted, target_sil=4)).verdict == "fail"


@pytest.mark.parametrize(
    ("entry", "reason"),
    [
        ({"code": "mode-not-stated"}, "cannot be accepted"),
        ({"code": "no-sorce", "subject": "d"}, 'did you mean "no-source"'),
        ({"code": "useful-life"}, "name the device"),
        ({"code": "low-probability", "reason": " "}, "is empty"),
    ],
)
def test_a_faulty_acceptance_is_refused(entry, reason):
    assert reason in problems(text(*case(accepted=[{"reason": "Why", **entry}])))[0]


def test_the_manual_lists_every_code_at_its_level():
    rows = [
        line.split("|")
        for line in (ROOT / "docs/findings.md").read_text("utf-8").splitlines()
        if line.startswith("| `")
    ]
    assert {row[1].strip(" `"): row[2].strip() for row in rows} == {code: about.level for code, about in CODES.items()}
