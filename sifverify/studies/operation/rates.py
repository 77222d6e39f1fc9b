"""Each device's failures, held against its design rate."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import astuple, replace
from typing import NamedTuple

from sifverify import limits
from sifverify.model.device import Device
from sifverify.model.parameter import Gamma, Lognormal, Parameter, Triangular
from sifverify.model.structure import Component
from sifverify.results.operation import DeviceReview
from sifverify.results.records import Band
from sifverify.studies.operation import updating
from sifverify.studies.operation.history import History
from sifverify.studies.operation.inventory import Installed, Inventory
from sifverify.units.display import six_digits

_LEAST_ERROR_FACTOR = 2.0  # of a prior; a rate that is taken as certain would never learn from any record


class Experience(NamedTuple):
    operating_time: float = 0.0
    failures: int = 0
    expected: float = 0.0

    @classmethod
    def total(cls, parts: Iterable["Experience"]) -> "Experience":
        return cls(*map(sum, zip(*parts, strict=True)))

    @property
    def chance(self) -> float:
        return updating.chance_of_so_many(self.failures, self.expected)


Experiences = Mapping[tuple[str, str], Experience]  # by tag and device


def experiences(inventory: Inventory, history: History) -> Experiences:
    """Where functions differ about a tag's coverage, the lowest counts."""
    found: dict[tuple[str, str], Experience] = {}
    for holdings in inventory.all_holdings():
        in_series: dict[tuple[str, str], list[Installed]] = defaultdict(list)
        for one in (one for one in holdings.installed if one.tagged):
            in_series[one.tag, one.device].append(one)
        for key, alike in in_series.items():
            here = _experience(alike[0], len(alike), history)
            found[key] = min(here, found.get(key, here))
    return found


def _experience(one: Installed, count: int, history: History) -> Experience:
    """Hours that no test has looked at prove nothing, and a test looks only at what it covers."""
    failures, part = history.dangerous_failures(one), one.part
    looked_at = max([0.0, *history.tests("proof test", one.tag, one.device)[-1:], *(f.time for f in failures)])
    share = count * (1.0 if part.device.certificate else part.proof_test_coverage.value)
    return Experience(share * looked_at, len(failures), share * looked_at * design_rate(part, looked_at))


def design_rate(part: Component, time: float) -> float:
    """λDU, with the mean rate of wear-out up to a time. For a certified device, its PFH."""
    if certificate := part.device.certificate:
        return certificate.pfh.value
    return float(part.hidden_rate(time or part.stated_mission))


def review_devices(
    inventory: Inventory, history: History, found: Experiences, error_factor: float
) -> list[DeviceReview]:
    parts = {one.device: one.part for one in inventory.installed()}
    of_device: dict[str, list[Experience]] = defaultdict(list)
    for (_, device), experience in found.items():
        of_device[device].append(experience)
    others: dict[str, Counter[str]] = defaultdict(Counter)
    for failure in history.failures:
        if failure.lacks or failure.failure_class != "DU":
            others[failure.device]["unclear" if failure.lacks else failure.failure_class] += 1
    return [
        _review(part, of_device[name], dict(sorted(others[name].items())), max(error_factor, _LEAST_ERROR_FACTOR))
        for name, part in parts.items()
    ]


def _review(part: Component, tags: list[Experience], others: dict[str, int], error_factor: float) -> DeviceReview:
    seen = Experience.total(tags)
    design = seen.expected / seen.operating_time if seen.operating_time else design_rate(part, 0.0)
    prior, posterior = (
        updated_band(part.device, design, error_factor, known) if design else None for known in (Experience(), seen)
    )
    updated = posterior.p50 if posterior and (seen.operating_time or seen.failures) else six_digits(design)
    return DeviceReview(
        id=part.device.id,
        tags=len(tags),
        operating_time=six_digits(seen.operating_time),
        failures=seen.failures,
        expected_failures=six_digits(seen.expected),
        chance_of_so_many=six_digits(seen.chance),
        lambda_du=six_digits(design),
        updated_lambda_du=updated,
        used_lambda_du=max(updated, six_digits(design)),
        prior_band=prior,
        band=posterior,
        other_failures=others,
    )


def updated_band(device: Device, design: float, error_factor: float, seen: Experience) -> Band:
    """The prior is the rate's own distribution. One that is too narrow gives way to a lognormal about the design."""
    rate = device.certificate.pfh if device.certificate else device.lambda_d or device.lambda_du
    rate = device.wear_out.factor if device.wear_out and not rate.value else rate
    own, spread = _error_factor(rate), rate.distribution
    if isinstance(spread, Gamma) and own >= error_factor:
        time = spread.operating_time * rate.value / design  # of which λDU may be only a share
        band = updating.gamma_band(spread.failures + 1 + seen.failures, time + seen.operating_time)
    else:
        band = updating.lognormal_band(design, max(own, error_factor), seen.failures, seen.operating_time)
    return Band(*map(six_digits, astuple(band)))


def _error_factor(rate: Parameter) -> float:
    """Its 95th percentile over its median; or for a range, its top over its value."""
    match rate.distribution:
        case Lognormal(error_factor):
            return error_factor
        case Gamma(failures, operating_time):
            band = updating.gamma_band(failures + 1, operating_time)
            return band.p95 / band.p50
        case Triangular(_, high) if rate.value:
            return high / rate.value
    return 1.0


def raised(device: Device, factor: float, least_spread: float = 1.0) -> Device:
    """With its hidden failures that many times as frequent. Detected and safe ones stay as they are."""

    def times(rate: Parameter, by: float, most: float = limits.RATE) -> Parameter:
        if not rate.value:
            return rate
        spread = max(_error_factor(rate), least_spread)
        name = rate.name or f"devices.{device.id}.updated"
        return replace(rate, value=min(rate.value * by, most), name=name, distribution=Lognormal(spread))

    if certificate := device.certificate:
        pfd_avg, pfh = times(certificate.pfd_avg, factor), times(certificate.pfh, factor)
        return replace(device, certificate=replace(certificate, pfd_avg=pfd_avg, pfh=pfh))
    if wear := device.wear_out:
        device = replace(device, wear_out=replace(wear, factor=times(wear.factor, factor, float("inf"))))
    device = replace(device, sff=_lowered_sff(device, factor))
    if device.lambda_d is None:
        return replace(device, lambda_du=times(device.lambda_du, factor))
    dc, growth = device.dc, device.dc.value + factor * (1 - device.dc.value)
    ends = dc.distribution
    spread = Triangular(ends.low / growth, ends.high / growth) if isinstance(ends, Triangular) else ends
    return replace(
        device, lambda_d=times(device.lambda_d, growth), dc=replace(dc, value=dc.value / growth, distribution=spread)
    )


def _lowered_sff(device: Device, factor: float) -> float | None:
    """A stated SFF is the share of failures that are not hidden."""
    return device.sff and device.sff / (device.sff + factor * (1 - device.sff))
