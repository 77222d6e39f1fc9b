"""Quantities in words, and in German and French. A year is 8760 h, and a month 730 h."""

import pytest
from helpers import close

from sifverify.errors import code_of
from sifverify.project.format.schema import FunctionTable
from sifverify.units.quantities import Vote, parse_fraction, parse_rate, parse_time, parse_vote

SPELLINGS = {
    (parse_time, 4380): """6-month|6-monthly|6 monthly|every 6 months|Half-yearly|semi-annual|Semiannually|6 mo.
        |6 Monate|alle 6 Monate|halbjährlich|6-monatlich|6 mois|tous les 6 mois|semestriel|0,5 Jahre|4380 Std.""",
    (parse_time, 8760): """12 mo.|every year|once a year|1 Jahr|1 Jahr(e)|Jährlich|365 Tage|8760 Stunden|1 an|1 année
        |annuelle|365 jours|8 760 heures""",
    (parse_time, 17520): "2-yearly|2-year|biennial|2 ans",
    (parse_time, 2190): "trimestriel|vierteljährlich",
    (parse_time, 730): "mensuel|monatlich",
    (parse_time, 336): "2 Wochen|2 semaines|2-weekly",
    (parse_time, 12.5e-6 / 3600): "12.5 µs|12.5 μs|12.5us|0,0000125 Sekunden",
    (parse_rate, 1.34e-7): """1.34D-07 /h|1,34d-7/h|134D-09 /h|0,134 Ausfälle pro 10^6 h|1,34E-7 pro Stunde
        |1,34e-7 par heure|0,134 défaillances par million d'heures|0,134 pro Mio. Stunden|0.134 1e-6/h
        |0.134 x 1E-06 /h|0.134 10⁻⁶/h|134 [10^-9 /h]|134 (FIT)|0.134 10-6/h""",
    (parse_rate, 0.1 / 8760): "0,1 pro Jahr|0,1 par an|1 mal pro 10 Jahre|1x pro 10 Jahre|1 fois tous les 10 ans",
    (parse_rate, 2.5 / 24): "2.5d-1|2.5 d-1",
    (parse_fraction, 3.1e-5): "3.1D-05|3.1D-5",
}


@pytest.mark.parametrize(
    ("parse", "written", "value"),
    [(parse, text.strip(), value) for (parse, value), texts in SPELLINGS.items() for text in texts.split("|")],
)
def test_spellings(parse, written, value):
    assert parse(written) == close(value, 1e-12)


@pytest.mark.parametrize("written", ["2v3", "2 aus 3", "2 von 3", "2 sur 3", "2 parmi 3"])
def test_votes(written):
    assert parse_vote(written) == Vote(2, 3)


@pytest.mark.parametrize(
    ("parse", "written", "code"),
    [
        *((parse_time, text, "ambiguous") for text in ("biannual", "Bi-monthly", "2 j", "2 J.", "8.760 Stunden")),
        *((parse_rate, text, "ambiguous") for text in ("1 /j", "1 pro 10.000 Jahre", "1 pro Billion Stunden")),
        (parse_rate, "1.3e-6 1e-6/h", "ambiguous"),
        *((parse_time, text, "bad-value") for text in ("7d-14d", "1.5d-2d", "1d+12h", "6-12 months", "2x yearly")),
        *((parse_time, text, "bad-value") for text in ("every 6", "every other year", "every 1-2 years")),
        *((parse_rate, text, "bad-value") for text in ("1.25 1e6/h", "1.25 10e-6/h", "1 1e-6", "5 ()")),
    ],
)
def test_what_could_be_misread_is_refused(parse, written, code):
    with pytest.raises(ValueError) as refusal:
        parse(written)
    assert code_of(refusal.value) == code


def test_modes_and_flags():
    def read(key, texts):
        return [getattr(FunctionTable.model_validate({key: text}), key) for text in texts.split("|")]

    assert read("mode", "Low demand|High demand mode|Continuous mode|low-demand") == [
        "low",
        "high",
        "continuous",
        "low",
    ]
    assert read("energise_to_trip", "Ja|oui|Y|nein|Non|n") == [True] * 3 + [False] * 3
