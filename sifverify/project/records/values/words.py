"""What the words for events, classes, results and statuses mean."""

from collections.abc import Mapping
from typing import NamedTuple, get_args

from sifverify.errors import CodedValueError, Problem
from sifverify.model.operation import TESTS, Event, FailureClass
from sifverify.project.format.fields import suggestion
from sifverify.project.format.source import Place
from sifverify.project.records.account import UnknownNameError
from sifverify.project.records.values.spelling import by_form, form, says_nothing
from sifverify.project.records.values.statuses import outcome_of_codes

EVENTS: tuple[str, ...] = get_args(Event)
CLASSES: tuple[str, ...] = get_args(FailureClass)
_OUTCOMES = ("passed", "failed", "done", "open", "not done")


class Meaning(NamedTuple):
    event: str = ""
    failure_class: str = ""
    outcome: str = ""  # a result or a status: exports put either in a column of the other's name
    is_unclassed: bool = False  # it tells of a failure, but not of which class
    is_ignored: bool = False


# "Test", "inspection" and "trip" are missing on purpose: each may mean two of these.
_EVENTS = {
    "proof test": "proof test, proof tests, proof testing, proof tested, pt, full test, full proof test, "
    "full stroke, full stroke test, fst, periodic proof test, sil proof test, sif proof test, sis proof test, "
    "wiederholungsprüfung, wiederkehrende prüfung, wkp, test périodique, essai périodique, test d'épreuve",
    "partial test": "partial test, partial tests, partial proof test, partial stroke, partial stroke test, "
    "partial stroke testing, partial valve stroke test, pst, pvst, teilhubtest, teilprüfung, teiltest, "
    "test partiel, essai partiel, test de course partielle",
    "overhaul": "overhaul, overhauled, überholung, generalüberholung, révision générale, remise à neuf",
    "failure": "failure, failures, fault, defect, breakdown, malfunction, ausfall, störung, fehler, défaillance, "
    "panne, défaut",
    "demand": "demand, demands, real demand, process demand, true demand, genuine demand, real trip, genuine trip, "
    "anforderung, sollicitation",
    "spurious trip": "spurious trip, spurious, false trip, nuisance trip, spurious activation, spurious shutdown, "
    "fehlauslösung, fehlabschaltung, déclenchement intempestif",
    "bypass": "bypass, bypasses, overrides, bypassed, override, overridden, maintenance override, mos, inhibit, "
    "inhibited, überbrückung, brückung, gebrückt, inhibition, shunt, bipasse",
}
_CLASSES = {
    "DU": "du, λdu, dangerous undetected, undetected dangerous, dangerous unrevealed, dangerous undetected (du), "
    "du (dangerous undetected), gefährlich unerkannt, gefährlich unentdeckt, dangereuse non détectée",
    "DD": "dd, λdd, dangerous detected, detected dangerous, dangerous detected (dd), dd (dangerous detected), "
    "gefährlich erkannt, gefährlich entdeckt, dangereuse détectée",
    "safe": "safe, s, sd, su, safe detected, safe undetected, sicher, ungefährlich, sûre, sûr",
    "no effect": "no effect, ne, no part, ohne auswirkung, keine auswirkung, sans effet",
}
_UNCLASSED = (
    "dangerous, d, unknown, unclassified, not classified, tbd, tba, tbc, to be determined, under investigation, "
    "?, ??, ???, gefährlich, unbekannt, unklar, dangereuse, dangereux, inconnu, inconnue, à déterminer"
)
_RESULTS = {
    "passed": "passed, pass, p, ok, okay, good, satisfactory, sat, successful, success, acceptable, as expected, "
    "no failure, no failure found, no fault, no fault found, no defects, nff, within tolerance, in tolerance, "
    "test passed, ✓, ✔, bestanden, i.o., in ordnung, erfolgreich, ohne befund, conforme, réussi, bon, ras",
    "failed": "failed, fail, f, fails, nok, not ok, ko, bad, unsatisfactory, unsat, unsuccessful, not passed, faulty, "
    "defective, stuck, out of tolerance, test failed, passed after repair, pass after repair, ok after repair, "
    "repaired, failed repaired, failed and repaired, failed to close, failed to open, failed to trip, ftc, fto, ftf, "
    "✗, ✘, nicht bestanden, n.i.o., nicht in ordnung, defekt, fehlgeschlagen, non conforme, échec, échoué, défaillant",
    "done": "done, complete, completed, closed, finished, performed, executed, comp, close, teco, clsd, cnf, "
    "technically completed, erledigt, abgeschlossen, durchgeführt, geschlossen, tabg, terminé, clôturé, réalisé, fait",
    "open": "open, in progress, ongoing, active, started, pending, inprg, offen, in arbeit, ouvert, en cours",
    "not done": "not done, planned, scheduled, due, overdue, created, released, crtd, rel, wappr, appr, wsch, wmatl, "
    "wpcond, waiting on approval, approved, cancelled, "
    "canceled, can, deferred, postponed, on hold, skipped, missed, aborted, incomplete, not tested, not performed, "
    "not completed, not started, void, deleted, geplant, storniert, verschoben, abgebrochen, nicht durchgeführt, "
    "planifié, prévu, annulé, reporté, non réalisé",
}


def _usual() -> dict[str, Meaning]:
    words = {name: Meaning(outcome=outcome) for name, outcome in by_form(_RESULTS).items()}
    words |= by_form({Meaning(is_unclassed=True): _UNCLASSED})
    for name, failure_class in by_form(_CLASSES).items():
        words[name] = Meaning(failure_class=failure_class)
        words[f"{name}failure"] = words[f"failure{name}"] = Meaning("failure", failure_class)
    words["dangerousfailure"] = Meaning("failure")
    for name, event in by_form(_EVENTS).items():
        words[name] = Meaning(event)
        for outcome in ("passed", "failed") if event in (*TESTS, "demand") else ():
            words[outcome + name] = words[name + outcome] = Meaning(event, outcome=outcome)
    return words


USUAL = _usual()
_YES_OR_NO = by_form({True: "yes, y, true, 1, x, ja, j, wahr, oui, vrai", False: "no, n, false, 0, nein, falsch, non"})
# What yes and no mean in a column whose header asks a question.
ANSWERS = {"failed": ("failed", "passed"), "passed": ("passed", "failed"), "is done": ("done", "not done")}


class Words:
    def __init__(self, written: Mapping[str, str], place: Place) -> None:
        self.problems: list[Problem] = []
        self._own: dict[str, Meaning] = {}
        allowed = (*EVENTS, *CLASSES, *_OUTCOMES, "ignore")
        for word, text in written.items():
            meaning = Meaning(is_ignored=True) if form(text) in ("ignore", "ignored") else USUAL.get(form(text))
            if meaning is None:
                remedy = suggestion(text, allowed, f"write one of: {', '.join(allowed)}")
                message = f'"{text}" is no event, class, result or status; {remedy}'
                self.problems.append(place.at(word).problem("bad-value", message))
            elif self._own.setdefault(_own_form(word), meaning) != meaning:
                message = "differs only in case or spaces from a word with another meaning; keep one"
                self.problems.append(place.at(word).problem("conflict", message))

    def get(self, text: str) -> Meaning | None:
        """A question mark takes the certainty from "safe?" and "OK?"."""
        is_unsure = "?" in text and text.strip("? ")
        return self._own.get(_own_form(text)) or (None if is_unsure else USUAL.get(form(text)))

    def event(self, text: str) -> Meaning:
        meaning = self.get(text) or Meaning()
        if meaning.event or meaning.is_ignored:
            return meaning
        if meaning.failure_class:
            return meaning._replace(event="failure")
        raise _unknown(text, "event", EVENTS)

    def failure_class(self, text: str) -> Meaning:
        meaning = self.get(text)
        if meaning and meaning.failure_class:
            return Meaning(failure_class=meaning.failure_class)
        if (meaning and (meaning.is_ignored or meaning.outcome == "passed")) or (not meaning and says_nothing(text)):
            return Meaning()
        if meaning and (meaning.is_unclassed or meaning.event == "failure" or meaning.outcome in ("failed", "open")):
            return Meaning(is_unclassed=True)
        if not meaning and text.endswith("?"):
            return Meaning(is_unclassed=True)
        raise _unknown(text, "class", CLASSES)

    def outcome(self, text: str, role: str) -> Meaning:
        if role in ANSWERS and (answer := _YES_OR_NO.get(form(text))) is not None:
            return Meaning(outcome=ANSWERS[role][not answer])
        meaning = self.get(text)
        if meaning is None and says_nothing(text):
            return Meaning()
        if meaning and (meaning.outcome or meaning.is_ignored):
            return meaning
        # As a result, "safe" may as well say that all was well.
        if meaning and (meaning.event == "failure" or meaning.failure_class):
            return Meaning(failure_class=meaning.failure_class, outcome="failed")
        if meaning is None and (outcome := outcome_of_codes(text, self._own_outcome)):
            return Meaning(outcome=outcome)
        raise _unknown(text, "result or status", _OUTCOMES)

    def _own_outcome(self, code: str) -> str | None:
        meaning = self._own.get(_own_form(code))
        return meaning and (meaning.outcome or ("not done" if meaning.is_ignored else "failed"))


def is_no(text: str) -> bool:
    return _YES_OR_NO.get(form(text)) is False and not text.isdigit()


def _own_form(word: str) -> str:
    """Signs count in a site's codes: A+ is not A-."""
    return "".join(word.casefold().split())


def _unknown(text: str, what: str, known: tuple[str, ...]) -> CodedValueError:
    """No meaning is suggested, since a wrong one that is pasted in may credit a test that was never done."""
    remedy = f'write one of {", ".join(known)}, or say which it means in [operation.words], as "{text[:40]}" = "…"'
    return UnknownNameError(text, f"no known {what}", (), " ".join(remedy.split()))
