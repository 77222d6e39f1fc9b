"""A function's data sheet: what the project states, and what is open. A built-in default states nothing."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from sifverify.model.function import SUBSYSTEMS
from sifverify.model.hazard import OF_HAZARDS
from sifverify.model.structure import BUILT_IN
from sifverify.presentation import tags
from sifverify.presentation.figures import group_name
from sifverify.presentation.report.design import titled, value_title
from sifverify.presentation.wording import capitalised
from sifverify.project.format import keys
from sifverify.project.format.specification import BY_TAG, SpecificationTable
from sifverify.results.records import DeviceData, FunctionResult, GroupInputs, HazardResult, Input

Line = tuple[str, str | None]  # what it is about, which may be empty, and its text; None where that is open

_TO_COME = re.compile(
    r"\W*(t\W*b\W*[acd]|to be [a-z]+ed|(on )?hold|later|open|pending|todo|unknown)?\W*", re.IGNORECASE
)
_TARGETS = ("target_rrf", "target_pfd", "target_pfh", "target_csu", "tolerable_hazard_rate")
_OF_TESTS = ("first_proof_test", "partial_test_interval", "partial_test_coverage", "overhaul_interval")
_OF_CAUSES = ("beta", "beta_d", "ccf_model", "alpha_factors", "mgl_factors", "shock_probability", "lethal_share")


@dataclass(frozen=True)
class Item:
    title: str
    lines: list[Line]

    @property
    def is_open(self) -> bool:
        return any(text is None for _, text in self.lines)


def data_sheet(
    function: FunctionResult,
    devices: Mapping[str, DeviceData],
    energise_to_trip: bool | None,
    hazards: Sequence[HazardResult],
) -> dict[str, list[Item]]:
    """The items under their headings. `hazards` are those that name the function."""
    targets = {key: keys.shown(key, value) for key, value in function.targets.items()}
    trips = targets.get("target_mttfs")
    power = {True: "Energise to trip", False: "De-energise to trip", None: None}[energise_to_trip]
    times = {part.device: devices[part.device].response_time for group in _own(function) for part in group.devices}
    responses = [(name, None if time is None else keys.shown("response_time", time)) for name, time in times.items()]
    of_hazards = [(hazard.id, hazard.description or "No description") for hazard in hazards]
    beyond = [(f"No SIL is enough for {hazard.id}", None) for hazard in hazards if hazard.target_sil is None]
    return {
        "Purpose": [
            _one("Description", function.description),
            Item("Hazard", [*([("", function.hazard)] if function.hazard or not hazards else []), *of_hazards]),
            _one("Safe state", function.safe_state),
            _one("References", "; ".join(function.references)),
        ],
        "Integrity and timing": [
            Item("Target SIL", [*beyond] or [("", str(function.sil.target))]),
            *(_one(keys.KEYS[key].title, targets[key]) for key in _TARGETS if key in targets),
            _one("Demand rate", _demand(function)),
            _one("Demand mode", _mode(function)),
            _one("Mission time", _stated(function.settings, "mission_time")),
            _one("Process safety time", targets.get("process_safety_time")),
            Item("Response times", responses or [("", None)]),
            _one("Spurious trips", trips and f"A mean time of at least {trips} to a spurious trip"),
        ],
        "Architecture": [
            *(Item(group_name(name), list(_subsystem(function, name)) or [("", None)]) for name in SUBSYSTEMS),
            _one("Energise or de-energise", power),
            Item("Common cause", _common_cause(function)),
        ],
        "Tests and repairs": [
            _setting(function, "proof_test_interval"),
            *(item for key in ("proof_test_coverage", *_OF_TESTS) if (item := _where_it_acts(function, key)).lines),
            _setting(function, "mttr"),
            *(item for key in ("mrt", "detected_faults") if (item := _where_it_acts(function, key)).lines),
        ],
        "Function and operation": [_specified(function, key) for key in SpecificationTable.model_fields],
    }


def groups_of(function: FunctionResult, subsystem: str) -> list[GroupInputs]:
    return [group for group in function.groups if group.path.partition(".")[0] == subsystem]


def _own(function: FunctionResult) -> list[GroupInputs]:
    """Without the other protection layers."""
    return [group for name in SUBSYSTEMS for group in groups_of(function, name)]


def _one(title: str, text: str | None) -> Item:
    return Item(title, [("", _settled(text))])


def _settled(text: str | None) -> str | None:
    """None for a text that only says that the answer is still to come."""
    return None if not text or _TO_COME.fullmatch(text) else text


def _stated(settings: Mapping[str, Input], key: str) -> str | None:
    entry = settings.get(key)
    return None if entry is None or entry.origin.startswith(BUILT_IN) else capitalised(value_title(key, entry.value))


def _demand(function: FunctionResult) -> str:
    entry = function.settings.get("demand_rate")
    sources = {"defaults": ", from the project's defaults", OF_HAZARDS: ", from its hazards"}
    source = sources.get(entry.origin, "") if entry else ""
    return capitalised(keys.shown("demand_rate", function.demand)) + source


def _mode(function: FunctionResult) -> str:
    if function.mode_reason:
        return f"{capitalised(function.mode)}: {function.mode_reason}"
    other = f"; {function.standard_mode} by the rule of the standards" * (function.standard_mode != function.mode)
    return f"{capitalised(function.mode)}, as the verification works it out{other}"


def _subsystem(function: FunctionResult, name: str) -> Iterator[Line]:
    if name == "logic" and "logic" in function.settings:
        yield "", "Hard-wired, with no logic solver"
    for group in groups_of(function, name):
        label = "" if group.path == name else group_name(group.path)
        chain = " + ".join(part.device for part in group.devices) or "its members"
        facts = [f"One channel of {chain}" if group.vote == "1oo1" and group.devices else f"{group.vote} of {chain}"]
        if group.spurious_vote != group.vote.removesuffix("D"):
            facts.append(f"trips spuriously on {group.spurious_vote}")
        yield label, "; ".join(facts) + (f". Tags: {tags.listed(group)}" if group.tags else "")
        if group.devices and name != "logic" and not all(_channels(group)):
            yield f"{label}, missing tags" if label else "Missing tags", None


def _channels(group: GroupInputs) -> list[list[str]]:
    """The tags of each channel. One without tags stands for all the channels of a group that has none."""
    if group.device_tags:
        return [list(filter(None, row)) for row in group.device_tags]
    return [[tag] for tag in group.tags] or ([[]] if group.devices else [])


def _common_cause(function: FunctionResult) -> list[Line]:
    lines: list[Line] = []
    for group in _own(function):
        for device, settings in (("", group.settings), *((f" ({p.device})", p.settings) for p in group.devices)):
            if stated := [titled(key, settings[key].value) for key in _OF_CAUSES if _stated(settings, key)]:
                lines.append((group_name(group.path) + device, "; ".join(stated)))
    lines += [("Across groups", f"{cause.device} in {', '.join(cause.tags)}") for cause in function.common_cause]
    votes = [group.vote.removesuffix("D").split("oo") for group in _own(function)]
    return lines or [("", "No described vote is redundant" if votes and all(m == n for m, n in votes) else None)]


def _setting(function: FunctionResult, key: str, only_where_it_acts: bool = False) -> Item:
    places: dict[str | None, list[str]] = defaultdict(list)
    is_of_all = True
    for group in _own(function):
        for part in group.devices:
            if only_where_it_acts and key not in part.settings:
                is_of_all = False
            else:
                places[_stated(part.settings, key)].append(f"{group_name(group.path)} ({part.device})")
    lines = [("" if is_of_all and len(places) == 1 else ", ".join(where), text) for text, where in places.items()]
    return Item(keys.KEYS[key].title, lines if lines or only_where_it_acts else [("", None)])


def _where_it_acts(function: FunctionResult, key: str) -> Item:
    """Such as the reaction to a detected fault, which is recorded only for a device that has detected failures."""
    return _setting(function, key, only_where_it_acts=True)


def _specified(function: FunctionResult, key: str) -> Item:
    stated = function.specification.get(key)
    if not isinstance(stated, dict):
        return _one(keys.KEYS[key].title, stated)
    lacking = [
        " + ".join(channel) or f"{group_name(group.path)}, without tags"
        for group in groups_of(function, BY_TAG[key])
        for channel in _channels(group)
        if stated.keys().isdisjoint(channel)
    ]
    if not groups_of(function, BY_TAG[key]):
        lacking = [group_name(BY_TAG[key])]
    return Item(
        keys.KEYS[key].title,
        [*((tag, _settled(text)) for tag, text in stated.items()), *((name, None) for name in dict.fromkeys(lacking))],
    )
