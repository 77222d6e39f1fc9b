"""What moved between two sets of results, and which inputs moved it."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass
from typing import Any, Literal, TypeAlias

from sifverify.assessment.demand import measure_of
from sifverify.assessment.results import DeviceData, FunctionResult, Input, ResultsFile
from sifverify.assessment.verdict import AT_LEAST
from sifverify.model.display import MEASURE_NAMES, six_digits

_RANK = {"fail": 0, "incomplete": 1, "pass": 2}
_DEVICE_KEYS = "lambda_du lambda_dd lambda_s pfd_avg pfh certified_interval type sc hft useful_life response_time"
_MEASURES = ("pfd_avg", "pfh", "hazard_rate", "spurious_trip_rate", "combined_pfd_avg")
_TARGETED = {
    "target_pfd": "pfd_avg",
    "target_rrf": "pfd_avg",
    "target_pfh": "pfh",
    "tolerable_hazard_rate": "hazard_rate",
}
_SILS = ("achieved", "by_measure", "by_architecture", "by_systematic")

Values: TypeAlias = dict[tuple[str, str], Any]  # by owner and key


@dataclass(frozen=True)
class Moved:
    """`owner` is a device, a group, a device in a group, "analysis", or empty for the function itself."""

    owner: str
    key: str
    old: Any
    new: Any


@dataclass(frozen=True)
class FunctionDiff:
    id: str
    status: Literal["added", "removed", "changed"]
    worse: list[str]  # each way in which it got worse
    results: list[Moved]
    inputs: list[Moved]


@dataclass(frozen=True)
class Diff:
    worse: bool
    tolerance: float
    tool_versions: tuple[str, str]
    sifs: list[FunctionDiff]
    unchanged: int


def diff(old: ResultsFile, new: ResultsFile, tolerance: float) -> Diff:
    before, after = ({function.id: function for function in results.sifs} for results in (old, new))
    found, unchanged = [], 0
    for name in {**after, **before}:
        if name not in after:
            found.append(
                FunctionDiff(name, "removed", ["the function is gone"], _moved(_results(before[name]), {}), [])
            )
        elif name not in before:
            found.append(FunctionDiff(name, "added", [], _moved({}, _results(after[name])), []))
        else:
            results = _moved(_results(before[name]), _results(after[name]))
            inputs = _moved_inputs(_inputs(before[name], old), _inputs(after[name], new))
            if results or inputs:
                found.append(
                    FunctionDiff(name, "changed", list(_worse(before[name], after[name], tolerance)), results, inputs)
                )
            else:
                unchanged += 1
    versions = (old.tool.version, new.tool.version)
    return Diff(any(entry.worse for entry in found), tolerance, versions, found, unchanged)


def _moved(old: Values, new: Values) -> list[Moved]:
    def same(a: Any, b: Any) -> bool:
        """The sixth digit may differ between two spellings, or two machines."""
        return abs(a - b) <= 1.1e-5 * abs(a) if isinstance(a, float) and isinstance(b, float) else bool(a == b)

    return [Moved(*key, old.get(key), new.get(key)) for key in {**old, **new} if not same(old.get(key), new.get(key))]


def _moved_inputs(old: Values, new: Values) -> list[Moved]:
    """A device or group that only one side has is named once, by its group's devices or vote, and not key by key."""
    both = {owner for owner, _ in old} & {owner for owner, _ in new}
    return [entry for entry in _moved(old, new) if entry.owner in both or entry.key in ("vote", "device", "beta")]


def _results(function: FunctionResult) -> Values:
    values = {key: getattr(function, key) for key in ("verdict", "mode", "standard_mode", *_MEASURES)}
    values |= {f"sil_{key}": getattr(function.sil, key) for key in _SILS}
    if function.confidence:
        values |= {"judged_pfd_avg": function.judged_pfd_avg, "judged_pfh": function.judged_pfh}
    return {("", key): value for key, value in values.items()}


def _targets(function: FunctionResult) -> dict[str, float]:
    stated = {entry.key: entry.required for entry in function.requirements if not entry.key.startswith("sil")}
    return {
        "target_sil": function.sil.target,
        **stated,
        **({"confidence": function.confidence} if function.confidence else {}),
    }


def _inputs(function: FunctionResult, results: ResultsFile) -> Values:
    values: Values = {("", "demand_rate"): function.demand_rate or "continuous"}
    values |= {("", key): value for key, value in _targets(function).items()}
    values["", "accepted"] = (
        sorted(f"{f.code} {f.subject or ''}".strip() for f in function.findings if f.accepted) or None
    )
    analysis = asdict(results.analysis)
    values |= {("analysis", key): analysis[key] for key in ("method", "mode_rule", "continuous_threshold")}
    if function.confidence:
        values |= {("analysis", key): analysis[key] for key in ("samples", "seed")}

    def add(owner: str, settings: Mapping[str, Input]) -> None:
        for key, entry in settings.items():
            values[owner, key], values[owner, f"{key} uncertainty"] = entry.value, entry.uncertainty

    add("", function.settings)
    for group in function.groups:
        facts = {"vote": group.vote, "tags": group.tags or None, "sc": group.sc}
        facts["device"] = [part.device for part in group.devices] or None
        facts["spurious_vote"] = None if group.vote.removesuffix("D") == group.spurious_vote else group.spurious_vote
        values |= {(group.path, key): value for key, value in facts.items()}
        add(group.path, group.settings)
        for part in group.devices:
            values |= _device(part.device, results.devices[part.device])
            add(f"{group.path} ({part.device})", part.settings)
    for cause in function.common_cause:
        add(f"common cause of {cause.device} in {', '.join(sorted(cause.tags))}", cause.settings)
    return values


def _device(name: str, device: DeviceData) -> Values:
    values: Values = {(name, key): getattr(device, key) for key in _DEVICE_KEYS.split()}
    revealed = (device.lambda_s or 0.0) + (device.lambda_dd or 0.0)
    from_rates = revealed / (revealed + device.lambda_du) if device.lambda_du else None
    if device.sff is not None and (from_rates is None or abs(from_rates - device.sff) > 1e-4):
        values[name, "sff"] = device.sff  # stated, so an input of its own
    return values | {(name, f"{key} uncertainty"): spread for key, spread in device.uncertainty.items()}


def _deciding(function: FunctionResult) -> set[str]:
    """Each measure that can keep the function from passing: by either mode rule, or by a stated target."""
    modes = filter(None, (function.mode, function.standard_mode, function.criterion_mode))
    return {*map(measure_of, modes), *(_TARGETED[e.key] for e in function.requirements if e.key in _TARGETED)}


def _worse(old: FunctionResult, new: FunctionResult, tolerance: float) -> Iterator[str]:
    if _RANK[new.verdict] < _RANK[old.verdict]:
        yield "the verdict dropped"
    levels = [
        (getattr(old.sil, key), getattr(new.sil, key)) for key in (_SILS if old.sil.achieved is None else _SILS[:1])
    ]
    if any(was is not None and (now is None or now < was) for was, now in levels):
        yield "the SIL dropped"
    for measure in sorted(_deciding(old) | _deciding(new)):
        judged = old.confidence == new.confidence and measure in MEASURE_NAMES
        keys = (measure, f"judged_{measure}") if judged else (measure,)
        if any(getattr(new, key) > six_digits(getattr(old, key) * (1 + max(tolerance, 1.1e-5))) for key in keys):
            yield f"{MEASURE_NAMES.get(measure, 'the hazard rate')} rose past the tolerance"
    missed = {entry.key for entry in new.requirements if entry.met is False}
    if old.verdict == "fail":
        yield from (f"{entry.key} is no longer met" for entry in old.requirements if entry.met and entry.key in missed)
    if new.confidence and not old.confidence and getattr(new, f"judged_{new.measure}") < getattr(new, new.measure):
        yield "a confidence that is laxer than the point estimate was added"
    now = _targets(new)
    for key, was in _targets(old).items():
        higher_is_stricter = key in (*AT_LEAST, "target_sil", "confidence")
        if key not in now or (now[key] < was if higher_is_stricter else now[key] > was):
            yield f"{key} was {'loosened' if key in now else 'removed'}"
