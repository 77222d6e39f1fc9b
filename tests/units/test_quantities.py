import math

import pytest
from helpers import close
from hypothesis import given, settings
from hypothesis import strategies as st

from sifverify.errors import code_of
from sifverify.units.quantities import (
    Vote,
    parse_failure_rate,
    parse_fraction,
    parse_integer,
    parse_number,
    parse_rate,
    parse_time,
    parse_vote,
)

SAME_RATE = [
    "1250 FIT",
    "1250fit",
    "1 250 FITs",
    "1.25e-6 /h",
    "1,25E-06 /h",
    "1,250E-06 /h",
    "1.25 x 10-6 per hour",
    "1.25×10⁻⁶ h⁻¹",
    "1.25*10^-6 1/h",
    "1.25e\u22126\u00a0/h",
    "1.25e\u201306 /hr",
    "1.25 /1e6 h",
    "1.25 per million hours",
    "1.25 failures per 10⁶ h",
    "1.25 FPMH",
    "1250 per billion hours",
    "1,250.0 FIT",
    "1.250,0 FIT",
    "0.01095 pa",
    "0.01095 p.a.",
    "0.01095 / Year",
    "1 per 800000 h",
    "１２５０ FIT",
]


@pytest.mark.parametrize("written", SAME_RATE)
def test_spellings_of_a_rate(written):
    assert parse_rate(written) == 1.25e-6


@pytest.mark.parametrize("written", ["1 per 10 years", "1 per 10 y", "1/10 y", "0.1 /a", "1 in 10 yrs"])
def test_spellings_of_a_demand_rate(written):
    assert parse_rate(written) == close(1 / 87600, 1e-12)


@pytest.mark.parametrize(
    "written", ["1 y", "12 Months", "1 a", "8760 hrs", "8760H", "365 days", "Annual", "1,0 yr", "12\u202fmo"]
)
def test_spellings_of_a_time(written):
    assert parse_time(written) == 8760


@pytest.mark.parametrize(
    ("written", "hours"),
    [
        ("3600000 ms", 1),
        ("3600 s", 1),
        ("60 min", 1),
        ("1 d", 24),
        ("1 w", 7 * 24),
        ("1 mo", 8760 / 12),
        ("daily", 24),
        ("weekly", 7 * 24),
        ("monthly", 8760 / 12),
        ("quarterly", 8760 / 4),
    ],
)
def test_the_size_of_each_unit_of_time(written, hours):
    assert parse_time(written) == hours


def sil(written):
    return parse_integer(written, 1, 4, "sil")


@pytest.mark.parametrize(
    ("parse", "written", "value"),
    [
        (parse_fraction, "100 %", 1),
        (parse_fraction, 1, 1),
        (parse_failure_rate, "1 /h", 1),
        (parse_failure_rate, "1 FIT", 1e-9),
        (parse_number, 1e-30, 1e-30),
        (parse_number, 1e30, 1e30),
        (sil, 1, 1),
        (sil, "SIL 2", 2),
        (sil, "4", 4),
        (parse_vote, "1oo1", Vote(1, 1, degrades=False)),
        (parse_vote, "1oo2D", Vote(1, 2, degrades=True)),
        (parse_vote, "2oo3 d", Vote(2, 3, degrades=True)),
        (parse_vote, "200oo200", Vote(200, 200)),
    ],
)
def test_the_ends_of_each_range_are_taken(parse, written, value):
    assert parse(written) == value


@pytest.mark.parametrize("written", [0.05, "0.05", "0,05", "5 %", "5%", "5,0 %", "5e-2"])
def test_spellings_of_a_fraction(written):
    assert parse_fraction(written) == 0.05


@pytest.mark.parametrize("written", ["2oo3", "2OO3", "2 out of 3", "2-out-of-3", " 2 oo 3 "])
def test_spellings_of_a_vote(written):
    assert parse_vote(written) == Vote(2, 3)


@pytest.mark.parametrize(
    ("parse", "written", "reason"),
    [
        (parse_rate, "1,250 FIT", "thousands or decimals; write 1250 or 1.250"),
        (parse_rate, 1.25e-6, "has no unit"),
        (parse_rate, "1250", "has no unit"),
        (parse_rate, math.nan, "not a finite number"),
        (parse_rate, "NaN /h", "does not start with a number"),
        (parse_rate, "\u22125 FIT", "negative"),
        (parse_rate, "1.25 x 106 /h", "cannot read"),
        (parse_rate, "1.25 /106 h", "lost its superscript"),
        (parse_rate, "1.25-6 /h", "cannot read"),
        (parse_rate, "1e-999 /h", "too small"),
        (parse_rate, "1e999 /h", "not a finite number"),
        (parse_rate, "½ /y", "does not start with a number"),
        (parse_rate, "1 per 0 y", "cannot read"),
        (parse_rate, "2 /m", "months or minutes"),
        (parse_rate, "1 y", "cannot read"),
        (parse_rate, "10⁰10 /h", "cannot read"),
        (parse_rate, "5 per 10²0 h", "cannot read"),
        (parse_rate, "1.25 /10E6 h", "write 1e6 or 1e7"),
        (parse_fraction, "10e-3", "write 1e-3 or 1e-2"),
        (parse_time, "6 m", "months or minutes"),
        (parse_time, 12, "has no unit"),
        (parse_time, True, "not a quantity"),
        (parse_time, "1.2.3 h", "not a number"),
        (parse_time, "1 y 6 mo", "not a unit of time"),
        (parse_fraction, 5, 'write "5 %" or 0.05'),
        (parse_fraction, "101 %", "more than the whole"),
        (parse_fraction, 1.5, "more than 1"),
        (parse_fraction, "0.5 h", "as a fraction"),
        (parse_failure_rate, "1.1 /h", "more than one failure an hour"),
        (parse_rate, "1.25 /103 h", "write 1e3"),
        (parse_rate, "1.25 /109 h", "write 1e9"),
        (parse_rate, "2① FIT", "cannot read"),
        (parse_number, "2 h", "without a unit"),
        (parse_number, 1e-31, "too large or too small"),
        (parse_number, 1e31, "too large or too small"),
        (parse_number, "0" * 101, "101 characters long"),
        (sil, 0, "a whole number from 1"),
        (sil, 2.5, "a whole number from 1"),
        (sil, "SIL 5", "a whole number from 1"),
        (parse_vote, "1oo201", "limit of 200 channels"),
        (parse_vote, "3oo2", "M from 1 to N"),
        (parse_vote, "0oo2", "M from 1 to N"),
        (parse_vote, 1002, "did you mean 1oo2"),
        (parse_vote, "2003", "did you mean 2oo3"),
    ],
)
def test_what_is_refused_has_its_reason(parse, written, reason):
    with pytest.raises(ValueError) as refusal:
        parse(written)
    assert reason in str(refusal.value)


@pytest.mark.parametrize(
    ("parse", "written", "code"),
    [
        (parse_rate, "1,250 FIT", "ambiguous"),
        (parse_rate, "1.25 /106 h", "ambiguous"),
        (parse_fraction, "10e-3", "ambiguous"),
        (parse_time, "6 m", "ambiguous"),
        (parse_failure_rate, "1.1 /h", "past-limit"),
        (parse_number, "0" * 101, "past-limit"),
        (parse_vote, "1oo201", "past-limit"),
        (sil, 5, "past-limit"),
        (sil, 2.5, "bad-value"),
        (parse_time, 12, "bad-value"),
    ],
)
def test_what_is_refused_has_its_code(parse, written, code):
    with pytest.raises(ValueError) as refusal:
        parse(written)
    assert code_of(refusal.value) == code


def test_only_zero_needs_no_unit():
    assert parse_time(0) == parse_rate("0") == 0


PIECES = [*"0123456789.,eE-+ x×^/%⁻⁶−", "10", "FIT", "h", "y", "per ", "mo", "\u00a0", "million ", "oo"]


@settings(max_examples=500)
@given(st.lists(st.sampled_from(PIECES), max_size=10).map("".join))
def test_any_text_is_a_finite_quantity_or_is_refused_in_our_words(written):
    for parse in (parse_rate, parse_time, parse_fraction):
        try:
            assert 0 <= parse(written) < math.inf
        except ValueError as refusal:
            assert "; " in str(refusal)


@given(
    st.integers(100, 999),
    st.integers(-12, -1),
    st.sampled_from(".,"),
    st.sampled_from(["e{}", "E{:03}", " x 10^{}", "×10{}"]),
)
def test_an_exponent_is_never_misread(digits, exponent, point, form):
    written = f"{digits // 100}{point}{digits % 100:02}{form.format(exponent)} /h"
    assert parse_rate(written) == float(f"{digits}e{exponent - 2}")
