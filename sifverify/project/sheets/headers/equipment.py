"""Kinds of equipment, as headers and as the names of subsystems."""

import re
from functools import lru_cache

from sifverify.project.sheets.headers.vocabulary import SUBSYSTEM_NAMES, spelt, squashed, without_accents

_DEVICE_COLUMNS = {
    "sensor": re.compile("transmitter|transmetteur|messumformer"),
    "final_element": re.compile(
        "valve|solenoid( valve)?|sov|actuator|positioner|contactor|(magnet)?ventil|antrieb|(electro)?vanne"
    ),
}
_KINDS = {
    "sensor": re.compile(r"(.* )?(transmitters?|switch(es)?|detectors?|sensors?)|ai|di|transmetteur|messumformer"),
    "logic": re.compile(r"(.* )?(plc|cpu|s?sps)"),
    "final_element": re.compile(
        r"(.* )?(valves?|solenoids?|sov|actuators?|positioners?|contactors?)|do|\w*ventil|antrieb|(electro)?vanne"
    ),
}
# A list has a column for these anyway, so that their type, tag or number in a header only describes it.
_MAIN = re.compile(r"valves?|transmitters?|sensors?|initiators?|final|elements?|logic|solver|ventile?|vannes?|aktor|fe")
_AUXILIARY = re.compile(
    r"barriers?|barrieres?|relays?|\w*relais|interfaces?|isolators?|isolateurs?|\w*trenn(verstae?rker|er|stufe)"
    r"|accessor(y|ies)|accessoires?|zubehoe?r|solenoids?|sovs?|actuators?|positioners?|contactors?|contacteurs?"
    r"|breakers?|boosters?|exhaust|splitters?|amplifiers?|converters?|magnetventile?|electrovannes?|antriebe?"
    r"|schue?tze?|stellungsregler|mcc|vfd|vsd"
)
_FURTHER = re.compile(r"secondary|second|2nd|additional|other|further|backup|redundant|zweite\w*|weitere\w*|[2-9b-d]")
_DESCRIBING = re.compile(r"types?|typ|models?|modell?e?|tags?|id|no|make|name|description")
_FILLING = re.compile(
    r"is|i|s|ex|safety|intrinsic|interposing|trip|signal|galvanic|quick|volume|circuit|motor|shutdown|pilot|input"
    r"|output|devices?|equipment|modules?|actions?|and|or|[1a]"
)


def _words(title: str) -> list[str]:
    return re.findall("[0-9]nd|[a-z]+|[0-9]+", without_accents(spelt(title[:120])).replace("(s)", ""))


def device_column(title: str) -> str | None:
    """The subsystem of a column such as "Solenoid". Its name may come first, as from a heading."""
    words = _words(title)
    for subsystem, form in _DEVICE_COLUMNS.items():
        starts = (at for at in range(len(words)) if not at or _is_named(words[:at], subsystem))
        if any(form.fullmatch(" ".join(words[at:])) for at in starts):
            return subsystem
    return None


def _is_named(words: list[str], subsystem: str) -> bool:
    return SUBSYSTEM_NAMES.get(squashed("".join(words))) == subsystem


def subsystem_of(kind: str) -> str | None:
    """That of a cell such as "Pressure transmitter"."""
    name = " ".join(_words(kind))
    return next((subsystem for subsystem, form in _KINDS.items() if form.fullmatch(name)), None)


@lru_cache(maxsize=1024)
def names_equipment(title: str) -> bool:
    """Whether a header is that of further devices, as "IS barrier" and "Sensor 2" are, and "Valve size" is not."""
    words = _words(title)
    forms = (_MAIN, _AUXILIARY, _FURTHER, _DESCRIBING, _FILLING)
    if not all(any(form.fullmatch(word) for form in forms) for word in words):
        return False
    main, auxiliary, further, describing, filling = (any(map(form.fullmatch, words)) for form in forms)
    is_more = further and (main or (filling and not describing) or words == ["secondary"])
    return auxiliary or is_more or (main and not describing and not filling)
