"""The tables about one function. `explain` prints them, and the report sets them."""

import math
from collections.abc import Callable, Mapping
from dataclasses import asdict

from sifverify.assessment import verdict
from sifverify.model.targets import REQUIREMENT_TITLES, is_at_least, takes_confidence
from sifverify.presentation import figures, tags
from sifverify.presentation.figures import NONE, plain, share
from sifverify.presentation.table import Table
from sifverify.project.format import keys
from sifverify.results.records import (
    Band,
    DeviceData,
    FunctionResult,
    Input,
    MarkovResult,
    MethodResult,
    NotApplicable,
    PetriResult,
    Uncertainty,
    WithWearOut,
)
from sifverify.units import display
from sifverify.units.kinds import Kind

_SHOWN_ON_THEIR_OWN = (
    "pfd_avg",
    "pfh",
    "certified_interval",
    "wear_out",
    "mttfd",
    "b10d",
    "operations",
    "uncertainty",
    "description",
    "manufacturer",
    "model",
    "source",
)
_MET = {True: "met", False: "NOT MET", None: "UNKNOWN"}
_SHARES = {
    "common_cause": "Common cause",
    "untested": "Failures that no proof test reveals",
    "detected": "Detected faults",
    "bypass": "Bypass during tests",
    "test_error": "Errors in proof tests",
}


def requirements(function: FunctionResult) -> Table:
    rows = []
    for requirement in function.requirements:
        wanted, achieved = map(figures.as_power, verdict.shown(requirement))
        bound = "at least" if is_at_least(requirement.key) else "at most"
        title = REQUIREMENT_TITLES[requirement.key]
        if requirement.key == "sil_by_measure":
            title += (
                f" ({display.MEASURE_NAMES[function.measure]} {figures.deciding(function, figures.judged(function))})"
            )
        if function.confidence and takes_confidence(requirement.key):
            title += f", at {display.percent(function.confidence)} confidence"
        elif function.confidence and requirement.key in ("tolerable_hazard_rate", "target_mttfs"):
            title += ", point estimate"
        best = " at best" if requirement.met is None else ""
        rows.append((title, f"{bound} {wanted}", achieved + best, _MET[requirement.met]))
    return Table(("Requirement", "Required", "Achieved", "Outcome"), rows)


def mode(function: FunctionResult, product_name: str = "w_d·MDT") -> list[str]:
    """The mode's arithmetic, in sentences."""
    measure = display.MEASURE_NAMES[function.measure]
    if function.demand == "continuous":
        lines = ["The demand is continuous."]
    elif function.demand_rate is None:
        lines = [f"The project states {function.demand} demand by the standards' rule, and gives no demand rate."]
    else:
        rate = display.per_year(function.demand_rate, 1 / display.YEAR, digits=3)
        if function.mdt is None or function.demand_product is None:
            lines = [f"The demand rate is {rate}. With no hidden failures there is no mean down time."]
        else:
            product = display.factor(function.demand_product)
            side = "below 1" if function.demand_product < 1 else "1 or more"
            lines = [
                f"{product_name} = {rate} × {display.number(function.mdt / display.YEAR, 3)} y = {product}, "
                f"which is {side}: "
                f"{function.criterion_mode} demand by the criterion."
            ]
        lines.append(f"The standards' rule, low up to one demand a year, gives {function.standard_mode} demand.")
    if function.mode_reason:
        lines.append(f"The project states {function.mode} demand. Its reason: {function.mode_reason.rstrip('.')}.")
    elif function.criterion_mode not in (None, function.mode):
        lines.append("The project follows the standards' rule.")
    return [*lines, f"The {measure} decides."]


def measures(function: FunctionResult, with_expected_failures: bool = True) -> Table:
    bands = function.bands
    rows = []

    def add(title: str, value: float | None, show: Callable[[float], str], key: str = "") -> None:
        if value is not None:
            band: Band | None = getattr(bands, key, None)
            spread = map(show, (band.p05, band.p50, band.p95, band.mean)) if band else [""] * 4
            rows.append((title, show(value), *(spread if bands else ())))

    add("PFDavg", function.pfd_avg, lambda x: figures.pfd(function, x), "pfd_avg")
    add("Risk reduction factor", function.rrf, lambda x: figures.rrf(function, x))
    add("PFH (/h)", function.pfh, lambda x: figures.pfh(function, x), "pfh")
    if function.measure == "pfh" and figures.pfh(function, function.vesely_rate) != figures.pfh(function, function.pfh):
        add("Vesely rate (/h), judged in its place", function.vesely_rate, lambda x: figures.pfh(function, x))
    if with_expected_failures:
        add("Expected failures in the mission", function.expected_failures, plain)
    tolerable = function.target("tolerable_hazard_rate")
    add("Hazard rate", function.hazard_rate, lambda x: figures.yearly(x, tolerable), "hazard_rate")
    add("Spurious trip rate", function.spurious_trip_rate or None, figures.yearly, "spurious_trip_rate")
    add("Mean time to a spurious trip", function.mttfs, lambda x: figures.mttfs(function, x))
    add("CSU, with test-independent failures", function.csu, lambda x: figures.csu(function, x))
    for layer in function.layers:
        add(f"PFDavg of {layer.name or figures.group_name(layer.path)}", layer.pfd_avg, plain)
    add("PFDavg together with the layers", function.combined_pfd_avg, plain, "combined_pfd_avg")
    add("Product of the separate averages (optimistic)", function.product_pfd_avg, plain)
    return Table(("Measure", "Estimate", *(("5 %", "Median", "95 %", "Mean") if bands else ())), rows, range(1, 6))


def subsystems(function: FunctionResult) -> Table:
    votes = {group.path: group.vote for group in function.groups}
    rows = [
        (
            figures.group_name(name),
            votes.get(name, "hard-wired"),
            display.figure(part.pfd_avg),
            display.figure(part.pfh),
            figures.sil(part.hft),
            part.hft_route or NONE,
            figures.sil(part.sil_by_architecture),
            figures.sil(part.sil_by_systematic),
            figures.yearly(part.spurious_trip_rate) if part.spurious_trip_rate else NONE,
            figures.mttfs(function, part.mttfs),
        )
        for name, part in function.subsystems.items()
    ]
    headers = ("Subsystem", "Vote", "PFDavg", "PFH (/h)", "HFT", "Route", "Allows SIL", "SC", "STR", "MTTFS")
    return Table(headers, rows, (2, 3, 4, 6, 7, 8, 9))


def cut_sets(function: FunctionResult, most: int | None = None, named: Callable[[str], str] = str) -> Table:
    cuts = function.contributors.cut_sets
    shown, rest = (cuts[: most - 1], cuts[most - 1 :]) if most and len(cuts) > most else (cuts, [])
    rows: list[tuple[str, ...]] = [
        (_together(list(map(named, cut.members))), share(cut.share.pfd_avg), share(cut.share.pfh)) for cut in shown
    ]
    if rest:
        totals = (share(min(1.0, sum(getattr(cut.share, key) for cut in rest))) for key in ("pfd_avg", "pfh"))
        rows.append((f"{len(rest)} more", *totals))
    return Table(("Minimal cut set", "PFDavg", "PFH"), rows, (1, 2))


def _together(members: list[str]) -> str:
    """A member may be a list itself, such as the tags of a common cause."""
    return ("; and " if any("," in member for member in members) else " and ").join(members)


def importance(function: FunctionResult, most: int | None = None, named: Callable[[str], str] = str) -> Table:
    rows = [
        (
            f"{entry.device} in {named(entry.group)}",
            share(getattr(entry.fussell_vesely, function.measure)),
            plain(entry.birnbaum),
        )
        for entry in function.contributors.importance[:most]
    ]
    return Table(("Device", "Fussell-Vesely", "Birnbaum"), rows, (1, 2))


def shares(function: FunctionResult) -> Table:
    found = function.contributors.shares
    rows = [(title, share(found[key].pfd_avg), share(found[key].pfh)) for key, title in _SHARES.items() if key in found]
    return Table(("Kind of failure", "PFDavg", "PFH"), rows, (1, 2))


def drivers(function: FunctionResult, most: int | None = None, named: Callable[[str], str] | None = None) -> Table:
    """Squared correlations from draws can add up to more than 1, so they are scaled to fit and rounded down."""
    found = function.bands.drivers if function.bands else []
    total = max(1.0, sum(driver.share for driver in found))
    rows = []
    for driver in found[:most]:
        key = driver.parameter.removeprefix(f"sif.{function.id}.").removeprefix("devices.")
        percent = math.floor(display.six_digits(100 * driver.share / total))
        rows.append((named(driver.parameter) if named else key, f"{percent} %" if percent else "< 1 %"))
    return Table(("Uncertain input", "Share of the band"), rows, (1,))


def over_time(function: FunctionResult) -> str:
    found = function.contributors
    parts = [
        f"{share(time)} {f'in the band of SIL {level}' if level else 'short of SIL 1'}"
        for level, time in enumerate(found.time_in_sil)
        if time
    ]
    peak = display.figure(found.peak_pfd).removesuffix("e0")
    return f"Q(t) peaks at {peak}. Of the mission it spends {display.listing(parts)}."


def methods(function: FunctionResult) -> Table:
    rows = []
    for name, result in function.methods.items():
        title = f"{name} (decides)" if name == function.method else name
        if isinstance(result, NotApplicable):
            rows.append((title, NONE, NONE, NONE, f"Does not apply. {result.not_applicable}"))
            continue
        rows.append(_method_row(function, title, result))
        if isinstance(result, MarkovResult) and result.steady_state:
            rows.append(_method_row(function, "markov, steady state", result.steady_state))
    return Table(("Method", "PFDavg", "PFH (/h)", "STR", "Remarks"), rows, (1, 2, 3))


def _method_row(function: FunctionResult, title: str, result: MethodResult) -> tuple[str, str, str, str, str]:
    notes = list(result.notes)
    if isinstance(result, PetriResult):
        pfd, pfh = (
            " to ".join(display.scientific(x, 3) for x in ends)
            for ends in (result.pfd_avg_interval, result.pfh_interval)
        )
        notes.insert(0, f"95 % intervals: PFDavg {pfd}, PFH {pfh}.")
    trips = figures.yearly(result.spurious_trip_rate) if result.spurious_trip_rate else NONE
    return title, figures.pfd(function, result.pfd_avg), figures.pfh(function, result.pfh), trips, " ".join(notes)


def hazard_rates(function: FunctionResult) -> Table:
    markov = function.methods.get("markov")
    rows = [
        (
            *(figures.yearly(x) for x in (p.demand_rate, p.markov, p.fault_tree, p.shortcut)),
            f"{display.number(p.shortcut / p.markov, 2)}",
        )
        for p in (markov.hazard_rates if isinstance(markov, MarkovResult) else ())
        if p.markov
    ]
    return Table(
        ("Demand rate", "Markov with demands", "Hazard rate", "Shortcut by mode", "Shortcut / Markov"), rows, range(5)
    )


def spread(key: str, uncertainty: Uncertainty | None) -> str:
    if not uncertainty:
        return ""
    if "error_factor" in uncertainty:
        return f"error factor {display.number(uncertainty['error_factor'])}"
    if "spread" in uncertainty:
        return f"± {display.percent(uncertainty['spread'])} of it"
    if {"failures", "operating_time"} <= uncertainty.keys():
        return (
            f"{display.count(int(uncertainty['failures']), 'failure')} in {display.time(uncertainty['operating_time'])}"
        )
    return f"{keys.shown(key, uncertainty.get('low'))} to {keys.shown(key, uncertainty.get('high'))}"


def derivation(key: str, entry: Input) -> str:
    """What a β was worked out from, where it is not stated as such."""
    if entry.basis:
        return f"from {entry.basis}"
    factors = entry.origin.rpartition(".")[2]
    return "from the factors" if key == "beta" and factors in ("alpha_factors", "mgl_factors") else ""


def setting(key: str, entry: Input) -> str:
    about = "; ".join(filter(None, (derivation(key, entry), spread(key, entry.uncertainty))))
    return keys.shown(key, entry.value) + (f" ({about})" if about else "")


def failure_data(device: DeviceData) -> str:
    stated = {key: getattr(device, key) for key in ("lambda_du", "lambda_dd", "lambda_s", "pfd_avg", "pfh")}
    parts = []
    if device.b10d:
        parts.append(f"B10d {keys.shown('b10d', device.b10d)} at {keys.shown('operations', device.operations)}")
    if device.mttfd:
        parts.append(f"MTTFd {figures.life(device.mttfd)}")
    parts += [
        f"{keys.short_title(key)} {figures.as_power(keys.shown(key, value))}"
        for key, value in stated.items()
        if value or (key == "lambda_du" and value == 0)
    ]
    if device.certified_interval:
        parts.append(f"certified for tests every {display.time(device.certified_interval)}")
    if device.wear_out:
        parts.append(f"and wear-out with {keys.shown('wear_out', device.wear_out)}")
    return ", ".join(parts)


def with_wear_out(worn: WithWearOut) -> str:
    shares = (f", {title} {figures.coverage(share)}" for title, share in (("DC", worn.dc), ("SFF", worn.sff)) if share)
    return f"mean λDU {display.number(worn.lambda_du / display.FIT, 3)} FIT{''.join(shares)}"


def properties(device: DeviceData) -> dict[str, object]:
    """All that is recorded of a device, but for its failure data and the texts that have a place of their own.

    The DC and SFF of a device that wears out depend on how long it serves, so they are shown where it stands.
    """
    elsewhere = {*keys.of_kind(Kind.FAILURE_RATE), *_SHOWN_ON_THEIR_OWN, *(("dc", "sff") if device.wear_out else ())}
    found = {key: value for key, value in asdict(device).items() if key not in elsewhere and value is not None}
    return found | ({"useful_life": figures.life(device.useful_life)} if device.useful_life else {})


def inputs(function: FunctionResult, devices: Mapping[str, DeviceData]) -> Table:
    """Every resolved input, one to a row."""
    rows: list[tuple[str, str, str, str]] = []

    def add(owner: str, settings: Mapping[str, Input], first: list[tuple[str, str, str]]) -> None:
        entries = first + [(key, setting(key, entry), entry.origin) for key, entry in settings.items()]
        rows.extend((owner if not index else "", *entry) for index, entry in enumerate(entries))

    demand = function.settings.get("demand_rate")
    add(
        "function",
        {key: entry for key, entry in function.settings.items() if key != "demand_rate"},
        [
            (
                "demand_rate",
                keys.shown("demand_rate", function.demand),
                demand.origin if demand else f"sif.{function.id}",
            )
        ],
    )
    for group in function.groups:
        facts = {
            "vote": group.vote,
            "tags": tags.listed(group),
            "sc": f"{group.sc}: {group.sc_reason}" if group.sc_reason else "",
        }
        if group.spurious_vote != group.vote.removesuffix("D"):
            facts["spurious_vote"] = group.spurious_vote
        add(group.path, group.settings, [(key, value, "") for key, value in facts.items() if value])
        for part in group.devices:
            device, origin = devices[part.device], f"devices.{part.device}"
            facts = {"failure data": failure_data(device), "source": device.source or "none"}
            facts["uncertainty"] = "; ".join(
                f"{key}: {spread(key, about)}" for key, about in device.uncertainty.items()
            )
            facts |= {key: keys.shown(key, value) for key, value in properties(device).items()}
            if part.with_wear_out:
                facts["with wear-out"] = with_wear_out(part.with_wear_out)
            add(f"  {part.device}", part.settings, [(key, value, origin) for key, value in facts.items() if value])
    for cause in function.common_cause:
        add("common cause", cause.settings, [("device", cause.device, ""), ("tags", ", ".join(cause.tags), "")])
    return Table(("Of", "Input", "Value", "Origin"), rows)
