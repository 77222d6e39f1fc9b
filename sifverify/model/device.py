"""A kind of equipment and its failure data."""

from dataclasses import dataclass

from sifverify.model.parameter import ONE, ZERO, Number, Parameter, Values, point
from sifverify.model.wear import WearOut

SFF_ROUNDING = 0.01  # data sheets round their SFF


@dataclass(frozen=True, slots=True)
class Certificate:
    """The figures of a device that is given by PFDavg and PFH instead of failure rates."""

    pfd_avg: Parameter
    pfh: Parameter
    interval: float | None  # None where pfd_avg stands alone, which only a layer may use
    derived: str | None = None  # the key that was worked out from the other two
    zeros: tuple[str, ...] = ()  # the keys that are stated as 0


@dataclass(frozen=True, slots=True)
class Device:
    """A field that is named like a key of [devices.ID] is filled from it, and so is the results' field of that name."""

    id: str
    lambda_du: Parameter = ZERO
    lambda_dd: Parameter = ZERO
    lambda_d: Parameter | None = None  # with `dc`, in place of the two above
    dc: Parameter = ZERO
    lambda_s: Parameter | None = None
    lambda_sd: Parameter | None = None  # with `lambda_su`, in place of the one above
    lambda_su: Parameter | None = None
    certificate: Certificate | None = None
    wear_out: WearOut | None = None  # on top of λDU
    # Machinery data, from which `lambda_d` follows.
    mttfd: float | None = None
    b10d: float | None = None
    operations: float | None = None
    type: str | None = None
    sc: int | None = None
    sc_basis: str | None = None
    hft: int = 0
    sff: float | None = None
    useful_life: float | None = None
    response_time: float | None = None
    description: str | None = None
    manufacturer: str | None = None
    model: str | None = None
    source: str | None = None
    # What the device's own table states, to tell when a function claims better.
    own_beta: float | None = None
    own_beta_d: float | None = None
    own_proof_test_coverage: float | None = None
    own_partial_test_coverage: float | None = None
    own_switch_over: float | None = None
    own_diagnostic_interval: float | None = None
    own_proof_test_interval: float | None = None
    own_mttr: float | None = None
    own_p_tif: float | None = None
    own_test_error: float | None = None

    @property
    def safe_rates(self) -> list[Parameter]:
        return [rate for rate in (self.lambda_s, self.lambda_sd, self.lambda_su) if rate is not None]

    def undetected(self, values: Values = point) -> Number:
        if self.lambda_d is None:
            return values(self.lambda_du)
        return values(self.lambda_d) * (1 - values(self.dc))

    def detected(self, values: Values = point) -> Number:
        if self.lambda_d is None:
            return values(self.lambda_dd)
        return values(self.lambda_d) * values(self.dc)

    def safe(self, values: Values = point) -> Number:
        return sum((values(rate) for rate in self.safe_rates), 0.0)

    @property
    def dangerous_rates(self) -> tuple[Parameter, ...]:
        """As they are written."""
        if self.certificate:
            return self.certificate.pfd_avg, self.certificate.pfh
        rates = (self.lambda_du, self.lambda_dd) if self.lambda_d is None else (self.lambda_d,)
        return (*rates, self.wear_out.factor) if self.wear_out else rates

    @property
    def has_hidden_failures(self) -> bool:
        return self.wear_out is not None or self.has_constant_hidden_failures

    @property
    def has_constant_hidden_failures(self) -> bool:
        """Whether λDU is above 0 in the point estimate or in any draw."""
        rate, coverage = (self.lambda_du, ZERO) if self.lambda_d is None else (self.lambda_d, self.dc)
        return bool(rate.value or rate.distribution) and (coverage.value < 1 or coverage.distribution is not None)

    @property
    def has_detected_failures(self) -> bool:
        rate, coverage = (self.lambda_dd, ONE) if self.lambda_d is None else (self.lambda_d, self.dc)
        return bool((rate.value or rate.distribution) and (coverage.value or coverage.distribution))

    @property
    def diagnostic_coverage(self) -> float | None:
        dangerous = self.undetected() + self.detected()
        return round(float(self.detected() / dangerous), 9) if dangerous else None

    @property
    def safe_failure_fraction(self) -> float | None:
        return self.sff if self.sff is not None or self.certificate else self.sff_of_rates

    @property
    def sff_of_rates(self) -> float | None:
        revealed = self.safe() + self.detected()
        total = revealed + self.undetected()
        return round(float(revealed / total), 9) if total else None


# Stands in for a device where the errors of a channel's proof tests are divided like failures.
TEST_ERROR = Device("test errors")
