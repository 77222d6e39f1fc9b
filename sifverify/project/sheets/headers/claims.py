"""What a free text says of a function's target, mode or vote, and on what condition a device's figures hold."""

import re
from functools import lru_cache
from typing import NamedTuple

from sifverify.project.sheets.headers.vocabulary import spelt, without_accents

_VOTE = re.compile(r"\b([1-9][0-9]?) ?(?:oo|v|out of|aus|sur) ?([1-9][0-9]?)d?\b")
_SIL = re.compile(
    r"\b(?:sil|eil|ail)(?: (?:level|target|required|requirement|cible|requis))?(?: is| of)?[ :=-]*([1-4])\b"
)
_RRF = re.compile(
    r"\b(?:rrf|frr|risk reduction(?: factor)?)(?: (?:target|required|of|is|at least|to|raised|now))*[ :=>≥]*"
    r"([0-9]{1,3}(?:[ ,.][0-9]{3})+|[0-9]{1,9})\b"
)
_HIGH = re.compile(
    r"\b(?:high[ -]demand|continuous(?:[ -]demand| mode)|(?:mode|demand|operation|betriebsart)(?: rate)?(?: is)?[ :=]+"
    r"(?:high|continuous|hoch)\b(?![ -](?:high|pressure|level|temp|flow))|hohe[rn]? anforderung|forte sollicitation)"
)
# What is no demand on the function: what it was, what it is not, what it achieves, and what a device is fit for.
_NO_CLAIM = re.compile(
    r"\b(?:from|was|previously|formerly|not|no|up to|bis|jusqu'a|achiev\w+|calculated|erreicht\w*|atteint\w*"
    r"|(?:suitable|certified|approved|rated|capable|certificate|certification|capability)(?: for| to| of)?)"
    r"(?: a| in| for)?[ :=]+(?:(?:sil|rrf)[ :=-]*[0-9]+|high[ -]demand)"
    r"|\b(?:sil|rrf)[ -]?[0-9]+[ -](?:capab|certif|rated|approved|suitable|compliant|achieved|geeignet|fae?hig|zertif"
    r"|(?:safety )?(?:plc|transmitter|valve|relay|logic|device|sensor|solenoid|barrier))"
    r"|\blow(?:[ -]demand)? ?(?:or|and|/) ?high[ -]demand"
)
_RANGE_OF_SILS = re.compile(r"\b(sil ?[1-4])(?: ?(?:to|-|/|,|and|or|bis) ?(?:sil ?)?[1-4]\b)+")
_PART = (
    r"(?:the |an? )?(?:actuator|solenoid|sov|positioner|valve|sensor|sensing element|seal|impulse|antrieb|actionneur)"
)
_CONDITION = re.compile(
    r"\b(?:(?:valid|applies|apply|applicable|holds?) only|only (?:valid|applies|applicable|with|if|when)"
    r"|nur (?:gue?ltig|mit|bei)|gilt nur|valable (?:uniquement|seulement)|(?:uniquement|seulement) avec"
    r"|(?:with|requires?|assum\w+|mit|avec) (?:pv?st|partial[ -](?:valve )?stroke|external diagnos\w+|teilhub\w*)"
    r"|(?:per|each|pro|je|par) (?:channel|kanal|voie|canal)"
    rf"|(?:without|w/o|excl\w*\.?|not including|ohne|sans|hors) {_PART}s?"
    rf"|{_PART}s? (?:is |are )?(?:not included|excluded)|(?:valve|body) only)\b"
)
_ABSENT = re.compile(
    r"\b(?:future|spare|removed|deleted|out of service|not (?:yet )?(?:installed|fitted|in service)|decommissioned"
    r"|demolished|cancell?ed|planned|reserve|entfae?llt|entfernt|demontiert|ausser betrieb|geplant|supprimee?"
    r"|hors service|futur)\b"
)


class Claims(NamedTuple):
    sil: int = 0
    rrf: int = 0
    is_high: bool = False  # in its demand
    votes: frozenset[str] = frozenset()
    is_absent: bool = False  # it names an item that is not there


def _plain(text: str) -> str:
    return without_accents(spelt(text[:2000].replace("ß", "ss")))


@lru_cache(maxsize=1024)
def claims_in(text: str) -> Claims:
    """Of a range of SILs, the lowest counts."""
    name = _RANGE_OF_SILS.sub(r"\1", _NO_CLAIM.sub(" ", _plain(text)))
    return Claims(
        sil=max(map(int, _SIL.findall(name)), default=0),
        rrf=max((int(re.sub("[ ,.]", "", figure)) for figure in _RRF.findall(name)), default=0),
        is_high=bool(_HIGH.search(name)),
        votes=frozenset(f"{m}oo{n}" for m, n in _VOTE.findall(name) if int(m) <= int(n)),
    )


def without_votes(text: str) -> str:
    return re.sub(_VOTE.pattern, " ", text, flags=re.IGNORECASE)


def is_a_condition(text: str) -> bool:
    """As "only valid with PVST" and "without actuator" are, on a device."""
    return bool(_CONDITION.search(_plain(text)))


def says_absent(text: str) -> bool:
    return bool(_ABSENT.search(_plain(text)))
