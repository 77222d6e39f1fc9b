"""Failures that only the record of a test or a demand tells of."""

import bisect
import math
import re
from typing import Any

import pandas as pd

from sifverify.model.operation import TESTS
from sifverify.project.records.account import Account, Remark, short
from sifverify.project.records.values.spelling import folded
from sifverify.project.records.values.subjects import Known
from sifverify.project.sheets.cells import Spot

_WEEK = 7  # days in which a failure may be written down after the test that found it
_HARMLESS_CLASSES = ("safe", "no effect")
_TROUBLE = (
    r"fail(?:s|ed|ures?|ing)?|fault[sy]?|defect(?:s|ive)?|stuck|stick(?:s|ing|y)|seized|jammed|broken|unsuccessful|nok"
    r"|defekt\w*|klemmt\w*|fehlgeschlagen|ausgefallen|ausfall|n\.?i\.?o|bloquee?|grippee?|coincee?|echec|defaill\w+"
    r"|panne"
)
_HARMLESS = re.compile(
    r"\bfail(?:s|ed)?[- ]?safe|\bfail[- ](?:closed?|open|last|position|action|state)\b|\bpass ?/ ?fail\b"
    rf"|\b(?:no|not|never|without|zero|0|nothing|free of|kein\w*|ohne|nicht|sans|aucune?|pas de)(?: (?:any|signs? of|"
    rf"dangerous|hidden|visible|further|new|other|known))* (?:{_TROUBLE})(?:(?:,| or| nor| oder| ou) (?:{_TROUBLE}))*\b"
    rf"|\b(?:{_TROUBLE})(?: found)?(?:[- ]free|[:=] ?(?:none|no|0|nil))\b"
    r"|\b(?:failure|fault) (?:rate|mode|alarm|simulat|injection|toleran)|\bsimulated (?:\w+ )?(?:failure|fault)"
    r"|\b(?:power|air|signal)[- ]fail(?:ure)? (?:test|action|position)"
)
_DOUBTFUL = re.compile(
    rf"\b(?:{_TROUBLE}|aborted|cancell?ed|postponed|deferred|skipped|incomplete|too slow|no response|unable to"
    r"|no access|not (?:stroked|included)|(?:transmitter|sensor|initiator|logic|solver|valve|visual|inspection)s? only"
    r"|out of (?:tolerance|spec\w*)|ft[cof]|abgebrochen|verschoben|annulee?|hors tolerance"
    r"|(?:did|does|would|could|will|wo) ?n[o'’]?t (?:fully |be )?(?:close|open|trip|move|respond|operate|work|pass|test"
    r"|stroke|shut|actuate|function)\w*"
    r"|not (?:yet |fully )?(?:done|tested|performed|completed?|carried out|executed|passed|ok|working|closing|possible)"
    r"|nicht (?:bestanden|durchgefue?hrt|geprue?ft|in ordnung|geschlossen|ausgeloe?st)|schliesst nicht"
    r"|non (?:realisee?|conforme|effectuee?|testee?))\b"
)
_DANGEROUS = re.compile(
    r"\b(?:(?:fail(?:s|ed)? to|unable to|(?:did|does|would|could|will|wo) ?n[o'’]?t) (?:fully )?(?:close|trip|shut)"
    r"|stuck open|ftc|schliesst nicht|nicht (?:geschlossen|ausgeloe?st))\b"
)

_PARTIAL = re.compile(
    r"\b(?:partial(?:ly)?|pst|pvst|teil(?:hub|prue?f|test)\w*|partiel(?:le)?|stroked? to \d\d(?= ?%))\b"
)
_FULL = re.compile(r"\b(?:full|fst|voll\w*|complet|complete)\b")


class _Failures:
    """Those on record, by tag. One without a tag goes by its function."""

    def __init__(self, frame: pd.DataFrame, known: Known) -> None:
        self._known = known
        self._by_subject: dict[tuple[str, str], list[tuple[int, str, str]]] = {}
        for failure in _listed(frame[frame["event"] == "failure"]):
            entry = (failure.date.toordinal(), failure.failure_class, failure.device)
            self._by_subject.setdefault((failure.tag, "" if failure.tag else failure.sif), []).append(entry)
        for entries in self._by_subject.values():
            entries.sort()

    def account_for(self, record: Any) -> bool:
        """A failure of another class or device is another failure. A safe one may explain a test of its day."""
        day = record.date.toordinal()
        tags = [record.tag] if record.tag else self._known.functions[record.sif]
        for subject in [*((tag, "") for tag in tags), *([] if record.tag else [("", record.sif)])]:
            entries = self._by_subject.get(subject, [])
            soon = entries[bisect.bisect(entries, (day,)) : bisect.bisect(entries, (day + _WEEK + 1,))]
            if not record.failure_class:
                may_be_safe = record.event in TESTS and not _DANGEROUS.search(folded(record.remark))
                soon = [
                    one for one in soon if one[1] not in _HARMLESS_CLASSES or (may_be_safe and one[:2] == (day, "safe"))
                ]
            if any(_agree(kind, record.failure_class) and _agree(device, record.device) for _, kind, device in soon):
                return True
        return False


def _agree(one: str, other: str) -> bool:
    return one == other or not (one and other)


def _listed(frame: pd.DataFrame) -> list[Any]:
    return list(frame.itertuples(index=False))


def with_their_failures(frame: pd.DataFrame, known: Known, account: Account) -> pd.DataFrame:
    """Afterwards only failures have a class, and only tests that were done are left."""
    failures = _Failures(frame, known)
    failed = frame[frame["has_failed"]]
    added = failed.loc[[not failures.account_for(record) for record in _listed(failed)]]
    for record in _listed(added):
        text = "Counted as a failure too, since its result or class tells of one that has no row of its own"
        account.say_of_row("read-as", record.sheet, record.row, text)
    _check_remarks(frame[frame["event"].isin((*TESTS, "demand")) & ~frame["has_failed"]], failures, account)
    _check_classes(frame[(frame["event"] == "failure") & frame["failure_class"].isin(_HARMLESS_CLASSES)], account)
    events = frame[frame["is_done"]]
    _check_extent(events[events["event"].isin(("proof test", "overhaul"))], account)
    events = events.assign(failure_class=events["failure_class"].where(events["event"] == "failure", ""))
    if added.empty:
        return events
    return pd.concat([events, added.assign(event="failure", duration=math.nan)]).sort_index(kind="stable")


def _check_remarks(clean: pd.DataFrame, failures: _Failures, account: Account) -> None:
    doubtful = [remark for remark in clean["remark"].unique().tolist() if tells_of_trouble(remark)]
    for record in _listed(clean[clean["remark"].isin(doubtful)]):
        if not failures.account_for(record):
            message = (
                f"The {record.event} of {record.tag or record.sif} on {record.date:%Y-%m-%d} has the remark "
                f'"{short(record.remark)}", but counts as done and passed. '
                "Remove a test that was not done, record the failure, or reword the remark."
            )
            account.say(Remark("record-in-doubt", Spot(record.sheet, record.row).place, message))


def _check_classes(harmless: pd.DataFrame, account: Account) -> None:
    doubtful = [remark for remark in harmless["remark"].unique().tolist() if _DANGEROUS.search(folded(remark))]
    for record in _listed(harmless[harmless["remark"].isin(doubtful)]):
        message = (
            f"The failure of {record.tag or record.sif} on {record.date:%Y-%m-%d} has the remark "
            f'"{short(record.remark)}", but the class {record.failure_class}. Correct the class, or reword the remark.'
        )
        account.say(Remark("record-in-doubt", Spot(record.sheet, record.row).place, message))


def _check_extent(tests: pd.DataFrame, account: Account) -> None:
    """One type of work order often covers both kinds of test, and only its description tells them apart."""
    texts = ((remark, folded(remark)) for remark in tests["remark"].unique().tolist())
    doubtful = [remark for remark, text in texts if _PARTIAL.search(text) and not _FULL.search(text)]
    for record in _listed(tests[tests["remark"].isin(doubtful)]):
        message = (
            f"The {record.event} of {record.tag or record.sif} on {record.date:%Y-%m-%d} has the remark "
            f'"{short(record.remark)}", but counts in full. Record it as a partial test, or reword the remark.'
        )
        account.say(Remark("record-in-doubt", Spot(record.sheet, record.row).place, message))


def tells_of_trouble(remark: str) -> bool:
    text = " ".join(folded(remark).split())
    return bool(_DOUBTFUL.search(text) and _DOUBTFUL.search(_HARMLESS.sub(" ", text)))
