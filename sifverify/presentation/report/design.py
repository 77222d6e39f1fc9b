"""How a function is built and tested, under the titles of its settings."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence

from sifverify.assessment.architecture import SIL_BY_TOLERANCE, sil_by_sff
from sifverify.model.function import SUBSYSTEMS
from sifverify.model.structure import BUILT_IN
from sifverify.presentation import figures, tags, titles
from sifverify.presentation.features import all_settings
from sifverify.presentation.figures import NONE
from sifverify.presentation.function_tables import derivation, spread, with_wear_out
from sifverify.presentation.overview import which
from sifverify.presentation.table import Table
from sifverify.presentation.wording import capitalised, in_sentence, key_title, place_title
from sifverify.project.format import keys
from sifverify.results.records import ComponentInputs, DeviceData, FunctionResult, GroupInputs, Input
from sifverify.units import display

_ROUTES = {"iec61511": "IEC 61511", "route_1h": "Route 1H", "route_2h": "Route 2H"}


def value_title(key: str, value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return in_sentence(titles.choice(key, keys.shown(key, value)))


def titled(key: str, value: object) -> str:
    """Such as "MTTR 8 h", or "test regime: staggered"."""
    if key == "logic":  # it is recorded as a setting only where there is none
        return "hard-wired, with no logic solver"
    return f"{key_title(key)}{':' if isinstance(value, str | bool) else ''} {value_title(key, value)}"


def _groups_of(function: FunctionResult, subsystem: str) -> list[GroupInputs]:
    return [group for group in function.groups if group.path.partition(".")[0] == subsystem]


def votes_and_intervals(functions: Sequence[FunctionResult]) -> Table:
    rows = [(f.id, *(cell for name in SUBSYSTEMS for cell in _vote_and_interval(f, name))) for f in functions]
    headers = (title for name in SUBSYSTEMS for title in (figures.group_name(name), "Proof test"))
    return Table(("Function", *headers), rows)


def _vote_and_interval(function: FunctionResult, subsystem: str) -> tuple[str, str]:
    groups = _groups_of(function, subsystem)
    if not groups:
        return "hard-wired" if subsystem in function.subsystems else "not described", NONE
    vote = _nested_vote(groups[0], groups)

    def intervals(key: str) -> str:
        stated = {part.settings[key].value for group in groups for part in group.devices if key in part.settings}
        hours = sorted(value if isinstance(value, float) else math.inf for value in stated)  # or else "never"
        return ", ".join(map(display.time, hours))

    partial = intervals("partial_test_interval")
    return vote, (intervals("proof_test_interval") or NONE) + (f"; partial {partial}" if partial else "")


def _nested_vote(group: GroupInputs, groups: Sequence[GroupInputs]) -> str:
    inner = [_nested_vote(member, groups) for member in groups if member.path.rpartition(".")[0] == group.path]
    return f"{group.vote} of ({', '.join(inner)})" if set(inner) - {"1oo1"} else group.vote


def subsystems(function: FunctionResult, devices: Mapping[str, DeviceData]) -> Table:
    rows = [
        (
            figures.group_name(name),
            _ROUTES.get(part.hft_route or "", NONE),
            required_tolerance(function, name, devices),
            figures.sil(part.hft),
            figures.sil(part.sil_by_architecture),
            figures.sil(part.sil_by_systematic),
            display.figure(getattr(part, function.measure)),
            figures.yearly(part.spurious_trip_rate) if part.spurious_trip_rate else NONE,
        )
        for name, part in function.subsystems.items()
    ]
    headers = ("Subsystem", "Constraints", "HFT required", "HFT achieved", "Allows SIL", "SC")
    return Table((*headers, figures.measure_name(function), "Spurious trips"), rows, range(2, 8))


def required_tolerance(function: FunctionResult, subsystem: str, devices: Mapping[str, DeviceData]) -> str:
    """The least HFT with which the subsystem's route allows the target SIL."""
    part, target = function.subsystems[subsystem], function.sil.target
    if part.hft is None:
        return NONE
    if part.hft_route != "route_1h":
        is_low = function.standard_mode == "low" and (function.mode == "low" or not function.mode_reason)
        return str(min(hft for hft, sil in SIL_BY_TOLERANCE["low" if is_low else "high"].items() if sil >= target))
    if part.sil_by_architecture is None:
        return "unknown"
    used = [
        (devices[entry.device].type or "B", (entry.with_wear_out or devices[entry.device]).sff or 0.0)
        for group in _groups_of(function, subsystem)
        for entry in group.devices
    ]
    enough = [hft for hft in range(3) if all(sil_by_sff(kind, sff, hft) >= target for kind, sff in used)]
    if not enough:
        return "none suffices" if part.sil_by_architecture < target else "by device"
    # Route 1H judges device by device, so among unlike members one figure may not tell.
    return str(enough[0]) if (part.hft >= enough[0]) == (part.sil_by_architecture >= target) else "by device"


def stated_inputs(function: FunctionResult) -> list[tuple[str, str, bool]]:
    """What the project states for the function, each group and each device in it; and whether a row is a device's."""
    rows = [("Function", _stated(function.settings), False)]
    for group in function.groups:
        title = f"{figures.group_name(group.path)}, {group.vote}" + (f": {group.name}" if group.name else "")
        facts = [tags.listed(group), _stated(group.settings)]
        if group.spurious_vote != group.vote.removesuffix("D"):
            facts.append(f"trips on {group.spurious_vote}")
        if group.sc_reason:
            facts.append(f"claims SC {group.sc}: {group.sc_reason}")
        rows.append((title, "; ".join(filter(None, facts)), False))
        rows += [(part.device, _of_device(part), True) for part in group.devices]
    for number, cause in enumerate(function.common_cause, 1):
        text = f"{', '.join(cause.tags)}; {_stated(cause.settings)}"
        rows.append((f"Common cause {number}, of {cause.device}", text, False))
    return rows


def with_tests(part: ComponentInputs) -> str:
    """Such as "valve, proof test 2 y"."""
    tests = {"proof_test_interval": "proof test", "partial_test_interval": "partial test"}
    stated = (
        f"{name} {value_title(key, part.settings[key].value)}" for key, name in tests.items() if key in part.settings
    )
    return ", ".join([part.device, *stated])


def _of_device(part: ComponentInputs) -> str:
    worn = f"with wear-out: {with_wear_out(part.with_wear_out)}" if part.with_wear_out else ""
    return "; ".join(filter(None, (_stated(part.settings), worn)))


def _stated(settings: Mapping[str, Input]) -> str:
    """The spread that the analysis gives every plain β is stated once, under the method."""
    texts: list[str] = []
    for key, entry in settings.items():
        if not entry.origin.startswith(BUILT_IN):
            about = "" if "spread" in (entry.uncertainty or ()) else spread(key, entry.uncertainty)
            value = entry.value
            if (source := derivation(key, entry)) and isinstance(value, float):
                source = "from the same score" if source in "".join(texts) else source
                about, value = "; ".join(filter(None, (source, about))), float(f"{value:.3g}")
            texts.append(titled(key, value) + (f" ({about})" if about else ""))
    return "; ".join(texts)


def uncertain_input(function: FunctionResult, parameter: str) -> str:
    """A parameter is named by the table that states it, and its key."""
    origin, _, key = parameter.rpartition(".")
    title = capitalised(key_title(key)) if key in keys.KEYS else "Certified figures"
    if origin.startswith("devices."):
        return f"{title} of {origin.removeprefix('devices.')}"
    tables = [(group.path, group.settings) for group in function.groups]
    tables += [(group.path, part.settings) for group in function.groups for part in group.devices]
    tables += [(f"common_cause.{number}", cause.settings) for number, cause in enumerate(function.common_cause, 1)]
    places = dict.fromkeys(path for path, settings in tables if key in settings and settings[key].origin == origin)
    return f"{title} in {display.listing(in_sentence(place_title(path)) for path in places)}" if places else title


def defaults(functions: Sequence[FunctionResult], of_analysis: Mapping[str, object]) -> Table:
    """Every default that was used, with those `of_analysis` last."""
    places: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
    for function in functions:
        for key, entry in all_settings(function):
            if entry.origin.startswith(BUILT_IN):
                follows = entry.origin.partition(": ")[2]
                taken = f"the same as {key_title(follows)}" if follows else value_title(key, entry.value)
                places[key, taken][function.id] = None
    for key, value in of_analysis.items():
        places[key, value_title(key, value)] = dict.fromkeys(function.id for function in functions)
    rows = [(_full_title(key), taken, which(list(ids), functions)) for (key, taken), ids in places.items()]
    return Table(("Where this is not stated", "It is taken as", "In the functions"), rows)


def _full_title(key: str) -> str:
    title, symbol = keys.KEYS[key].title, keys.KEYS[key].symbol
    if symbol:
        return title if symbol in title.split() else f"{title}, {symbol}"
    return capitalised(key_title(key))
