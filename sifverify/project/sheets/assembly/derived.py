"""A device's row may hold more figures than define it. The rates are used, and the rest are checked against them."""

import contextlib
import re
from collections.abc import Callable
from itertools import product
from typing import Any, NamedTuple

from sifverify.project.format import keys
from sifverify.project.sheets.rows.account import Account, Subject, quoted, short
from sifverify.project.sheets.rows.records import Record
from sifverify.units import display, quantities
from sifverify.units.numbers import split_number, tidy

_PARSERS: dict[str | None, Callable[[Any], float]] = {
    "rate": quantities.parse_rate,
    "time": quantities.parse_time,
    "fraction": quantities.parse_fraction,
    "number": quantities.parse_number,
}
_CERTIFIED = ("pfd_avg", "pfh", "certified_interval")
_COVERAGES = ("proof_test_coverage", "partial_test_coverage")
_LEAST_ROUNDING, _MOST_ROUNDING = 0.002, 0.05  # of a figure
# What a maker may have assumed for a PFDavg, at worst.
_LONGEST_LIFE, _LONGEST_REPAIR = 25 * display.YEAR, 72.0

# λDU and λDD from each pair of figures that defines a device, the most direct first.
_PAIRS: dict[tuple[str, ...], Callable[..., tuple[float, float]]] = {
    ("lambda_du", "lambda_dd"): lambda du, dd: (du, dd),
    ("lambda_du", "lambda_d"): lambda du, d: (du, d - du),
    ("lambda_du", "dc"): lambda du, dc: (du, du * dc / max(1 - dc, 1e-9)),
    ("lambda_du",): lambda du: (du, 0.0),
    ("lambda_d", "lambda_dd"): lambda d, dd: (d - dd, dd),
    ("lambda_d", "dc"): lambda d, dc: (d * (1 - dc), d * dc),
    ("lambda_dd", "dc"): lambda dd, dc: (dd * (1 - dc) / max(dc, 1e-9), dd),
    ("b10d", "operations", "dc"): lambda b10d, n, dc: (0.1 * n / b10d * (1 - dc), 0.1 * n / b10d * dc),
    ("mttfd", "dc"): lambda mttfd, dc: ((1 - dc) / mttfd, dc / mttfd),
}
# What follows from λDU and λDD.
_FOLLOWING: dict[str, Callable[[float, float], float]] = {
    "lambda_dd": lambda du, dd: dd,
    "lambda_d": lambda du, dd: du + dd,
    "dc": lambda du, dd: dd / (du + dd),
    "mttfd": lambda du, dd: 1 / (du + dd),
}


class Span(NamedTuple):
    """A figure, with the least and the most that it can have been rounded from."""

    value: float
    low: float
    high: float

    def meets(self, other: "Span") -> bool:
        return self.low <= other.high * (1 + 1e-9) and other.low <= self.high * (1 + 1e-9)


def _span(key: str, written: Any) -> Span:
    """Raises ValueError where it cannot be read. A share may be cut off instead of rounded, as an SFF often is."""
    written = written.get("value") if isinstance(written, dict) else written
    dimension = keys.KINDS[key].value.dimension
    value = _PARSERS[dimension](written)
    amount = (split_number(tidy(str(written))) or (0.0, ""))[0]
    mantissa = re.sub(r"0*e.*", "", f"{amount:.14e}")
    step = 10.0 ** (2 - len(mantissa)) / float(mantissa) if amount else 0.0
    if dimension == "fraction" and key != "pfd_avg":
        slack = min(0.01, step * value if value else 0.01)
        return Span(value, max(0.0, value - slack), min(1.0, value + slack))
    slack = value * min(max(step / 2, _LEAST_ROUNDING), _MOST_ROUNDING)
    return Span(value, value - slack, value + slack)


def _through(formula: Callable[..., float], *spans: Span) -> Span:
    corners = [formula(*ends) for ends in product(*((span.low, span.high) for span in spans))]
    return Span(formula(*(span.value for span in spans)), min(corners), max(corners))


class _Figures:
    def __init__(self, name: str, record: Record, account: Account) -> None:
        self.name, self.record, self.values, self.account = name, record, record.values, account
        self.spans: dict[str, Span] = {}

    def drop(self, key: str, why: str) -> None:
        self.account.assume(self.record.at(key), f"{keys.short_title(key)} is left out: {why}.")
        self.record.remarks.append(f"Left out: {key} = {self.values.pop(key)}")

    def doubt(self, key: str, why: str) -> None:
        text = f"The {keys.short_title(key)} of {quoted(self.name)}, {short(str(self.values[key]))}, {why}."
        self.account.doubt(self.record.at(key), text, [Subject("devices", short(self.name, 200))])
        del self.values[key]

    def check(self, key: str, expected: Span) -> None:
        if self.spans[key].meets(expected):
            self.drop(key, "it agrees with the rates, which are used")
        else:
            self.doubt(key, f"does not agree with the {keys.shown(key, float(f'{expected.value:.3g}'))} of its rates")

    def beside_rates(self, pair: tuple[str, ...]) -> None:
        stated = [self.spans[key] for key in pair]

        def of_rates(formula: Callable[..., float], *more: Span) -> Span:
            return _through(
                lambda *ends: formula(*_PAIRS[pair](*ends[: len(pair)]), *ends[len(pair) :]), *stated, *more
            )

        for key in (key for key in _FOLLOWING if key in self.values and key not in pair):
            try:
                self.check(key, of_rates(_FOLLOWING[key]))
            except ZeroDivisionError:
                self.drop(key, "the rates are 0")
        if "b10d" in self.values and "b10d" not in pair:
            self.doubt("b10d", "is not used, since other figures give its rates")
        self._sff(of_rates)
        self._results(of_rates)

    def _sff(self, of_rates: Callable[..., Span]) -> None:
        """Without a safe rate it says more than the rates do. One that is below theirs is on the safe side."""
        safe = [self.spans[key] for key in ("lambda_s", "lambda_sd", "lambda_su") if key in self.values]
        if "sff" not in self.values or "sff" in self.record.literal or not safe:
            return
        with contextlib.suppress(ZeroDivisionError):
            expected = of_rates(lambda du, dd, *rates: 1 - du / (du + dd + sum(rates)), *safe)
            if self.spans["sff"].meets(expected) and self.spans["sff"].value >= round(expected.value, 6):
                self.drop("sff", "it agrees with the rates, which are used")
            elif self.spans["sff"].value > expected.value:
                self.drop("sff", f"that of {short(self.name)} is above the {expected.value:.1%} of its rates")
            elif not self.spans["sff"].meets(expected):
                text = f"The SFF of {short(self.name)} is below the {expected.value:.1%} of its rates, and is used."
                self.account.assume(self.record.at("sff"), text)
            else:
                self.drop("sff", "it agrees with the rates, which are used")

    def _results(self, of_rates: Callable[..., Span]) -> None:
        """A PFDavg or PFH above all that the rates can give means that they are not the whole truth."""
        if not {"pfd_avg", "pfh"} & set(self.values):
            return
        interval = self.record.intervals.get("pfd_avg")
        hours = quantities.parse_time(interval) if interval else None
        for key in ("certified_interval", "proof_test_interval"):
            if key in self.values and (key not in self.record.literal or key == "certified_interval"):
                hours = hours or self.spans[key].value
                self.drop(key, "beside a PFDavg or PFH it is the interval that those assume, and not the plant's")
        covered = self.spans["proof_test_coverage"].low if "proof_test_coverage" in self.spans else 1.0
        wait = covered * (hours or _LONGEST_LIFE) + (1 - covered) * _LONGEST_LIFE
        most = {
            "pfd_avg": of_rates(lambda du, dd: du * wait / 2 + (du + dd) * _LONGEST_REPAIR),
            "pfh": of_rates(lambda du, dd: du + dd),
        }
        for key in (key for key in most if key in self.values):
            if self.spans[key].low > most[key].high and "wear_out" not in self.values:
                self.doubt(key, "is above what its rates give, so that a rate or a test coverage may be missing")
            else:
                self.drop(key, "the rates are used, and can account for it")

    def safe_rates(self) -> None:
        if {"lambda_s", "lambda_sd", "lambda_su"} <= set(self.values):
            self.check("lambda_s", _through(lambda sd, su: sd + su, self.spans["lambda_sd"], self.spans["lambda_su"]))

    def certificate(self) -> None:
        """The interval beside a certified figure is the one that it assumes."""
        record, values = self.record, self.values
        for key in ("lambda_d", "lambda_dd", "dc", "mttfd", "b10d", "operations", *_COVERAGES):
            if key in values and key not in record.literal:
                self.drop(key, "the device is described by its certified PFDavg or PFH")
        figure = "pfd_avg" if "pfd_avg" in values else "pfh"
        if record.intervals.get(figure) and "certified_interval" not in values:
            record.put("certified_interval", record.intervals[figure], record.at(figure))
        is_the_plants = "proof_test_interval" in record.literal or "certified_interval" in values
        if "proof_test_interval" in self.spans and not is_the_plants:
            record.put("certified_interval", values.pop("proof_test_interval"), record.at("proof_test_interval"))
            text = "The test interval beside a certified PFDavg or PFH is taken as the certificate's, not the plant's."
            self.account.assume(record.at("proof_test_interval"), text)


def settle_figures(name: str, record: Record, account: Account) -> None:
    """A figure that cannot be read is left as it is, and refused with the rest."""
    figures, values = _Figures(name, record, account), record.values
    wanted = {*_FOLLOWING, *_CERTIFIED, "lambda_du", "b10d", "operations", "sff", "lambda_s", "lambda_sd", "lambda_su"}
    if len(wanted & set(values) - {"lambda_du", "lambda_dd", "lambda_s"}) == 0:
        return
    for key in (*wanted, "proof_test_coverage", "proof_test_interval"):
        try:
            figures.spans |= {key: _span(key, values[key])} if key in values else {}
        except ValueError:
            if key != "proof_test_interval" or tidy(str(values[key])) != "never":
                return
            record.literal.add(key)
    figures.safe_rates()
    pairs = [pair for pair in _PAIRS if set(pair) <= set(values)]
    with contextlib.suppress(ZeroDivisionError):
        if "lambda_du" not in values and len(pairs) > 1:  # each rounds λDU differently
            pairs.sort(key=lambda pair: ("mttfd" in pair, -_PAIRS[pair](*(figures.spans[k].value for k in pair))[0]))
        if pairs:
            figures.beside_rates(pairs[0])
    if not pairs and {"pfd_avg", "pfh"} & set(values):
        figures.certificate()
    if "operations" in values and "b10d" not in values and "operations" not in record.literal:
        figures.drop("operations", "there is no B10d that it could go with")
