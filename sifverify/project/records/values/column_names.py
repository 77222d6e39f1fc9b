"""What maintenance systems call their columns."""

import contextlib
import re
from functools import lru_cache
from typing import NamedTuple

from sifverify.project.records.values.spelling import by_form, folded, form
from sifverify.project.sheets.headers.header_units import unit_in, unit_of

DATES = ("done", "date", "start", "reported", "end")
OUTCOMES = ("result", "status", "failed", "passed", "is done")

_USUAL = {
    "date": "date, datum, event date, date of event, date/time, date and time, timestamp, when, record date, "
    "datum/uhrzeit, zeitpunkt, zeitstempel, ereignisdatum, date/heure, date et heure, date de l'événement",
    "done": "done on, done date, date done, completed on, completed date, date completed, completion date, "
    "date of completion, actual date, date actual, actual finish, actual finish date, actual end, actual end date, "
    "actual completion, actual completion date, actfinish, performed on, date performed, performed date, executed on, "
    "execution date, test date, date of test, date tested, tested on, proof test date, finished on, erledigt am, "
    "durchgeführt am, geprüft am, prüfdatum, ausführungsdatum, abschlussdatum, istende, ist-termin, "
    "date de réalisation, date réalisée, réalisé le, date d'exécution, date d'intervention, date du test, date d'essai",
    "start": "start, start date, date started, started, start date/time, from, date from, begin, actual start, "
    "actual start date, actstart, failure date, date of failure, occurred on, date of occurrence, malfunction start, "
    "malfunct. start, faildate, "
    "date found, found on, date detected, detected on, override on, bypass on, "
    "bypass start, applied, date applied, beginn, von, startdatum, iststart, störungsbeginn, ausfalldatum, début, "
    "date de début",
    "reported": "reported on, reported date, date reported, report date, notification date, created on, date created, "
    "notif. date, creation date, date raised, meldungsdatum, gemeldet am, angelegt am, date de création",
    "end": "end, end date, date ended, ended, end date/time, to, date to, until, bypass end, removed, removed on, "
    "date removed, restored, restored on, date restored, malfunction end, malfunct. end, ende, bis, enddatum, "
    "date repaired, repaired on, repair date, back in service, returned to service, return to service, reinstated, "
    "date reinstated, override off, bypass off, störungsende, fin, date de fin",
    "time": "time, time of day, event time, start time, time from, uhrzeit, zeit, startzeit, heure, heure de début, "
    "start of malfn (t), actual start time",
    "end time": "end time, time to, endzeit, heure de fin, end of malfn (t), actual end time, actual finish time",
    "tag": "tag, tags, tag no, tag nr, tag number, tag id, tag name, tag or sif, sif or tag, tag/sif, sif/tag, "
    "instrument tag, equipment tag, device tag, asset tag, messstelle, plt-stelle, kennzeichen, kks, repère",
    "sif": "sif, sif id, sif no, sif number, sif tag, sif ref, function id, safety function, "
    "safety instrumented function, sicherheitsfunktion, schutzfunktion, fonction de sécurité, fis",
    "event": "event, events, event type, type of event, event kind, record type, ereignis, ereignisart, ereignistyp, "
    "événement, type d'événement",
    "device": "device, device id, gerät, appareil",
    "class": "class, failure class, failure classification, classification, failure category, failure type, "
    "type of failure, fault class, klasse, fehlerklasse, ausfallklasse, ausfallart, fehlerart, classe, "
    "classe de défaillance, type de défaillance",
    "duration": "duration, bypass duration, duration of bypass, bypass time, time in bypass, bypassed time, "
    "time bypassed, dauer, überbrückungsdauer, durée",
    "result": "result, results, test result, outcome, as found, as found result, as found condition, as left, "
    "as left result, as left condition, pass/fail, passed/failed, pass or fail, ok/nok, verdict, ergebnis, "
    "prüfergebnis, befund, résultat",
    "status": "status, state, order status, work order status, wo status, job status, system status, user status, "
    "test status, auftragsstatus, statut, état",
    "failed": "failed, fail, failure found, test failed, fault found, breakdown",
    "passed": "passed, pass, ok, test passed, successful, bestanden, conforme",
    "is done": "done, completed, complete, performed, erledigt, durchgeführt, réalisé",
    "order": "work order, work order no, work order number, work order id, wo, wo no, wo number, wonum, order, "
    "order no, order number, notification, notification no, notification number, auftrag, auftragsnummer, meldung, "
    "ordre de travail, ot",
}
# These count only where no column has one of the usual names.
_LOOSE = {
    "tag": "functional location, functional loc, func loc, funct location, floc, technischer platz, techn. platz, "
    "poste technique",
    "sif": "function, loop, loop id, funktion, fonction",
    "event": "activity, activity type, work type, order type, type of work, maintenance type, test type, job type, "
    "notification type, notifictn type, tätigkeit, auftragsart, meldungsart, type d'intervention, activité",
    "device": "component, failed component, failed device, komponente, bauteil, composant",
    "duration": "hours, days, minutes, downtime, breakdown duration, breakdown dur., ausfalldauer, "
    "stunden, tage, minuten, heures, jours",
}
_LOOSER = {
    "tag": "equipment, equipment id, equipment no, equipment number, asset, asset id, asset no, asset number, "
    "assetnum, instrument, item, location, équipement",
    "event": "type, kind, action, task, art, typ, vorgang, nature, intervention",
}
_NAMES = [by_form(names) for names in (_USUAL, _LOOSE, _LOOSER)]
_PLANNED = re.compile(
    r"\b(plan|due|sched|targ|next|basic|bas\.|eck|soll|fae?llig|geplant|nae?chst)|prevu|echeance|^termin$"
)
_REMARK = re.compile(
    r"\b(remark|comment|note|description|finding|observation|detail|remarque|commentaire|libelle)s?\b|text\b"
    r"|(bemerkung|anmerkung|beschreibung|kommentar)"
)
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_HINT = re.compile(r".*(/|yy|jj|aa|hh:mm).*|utc|gmt|local|iso|optional|required|if any|s")


class Name(NamedTuple):
    role: str
    rank: int = 0  # of two columns for one thing, the lower counts
    unit: str = ""


@lru_cache(maxsize=4096)
def read_name(title: str) -> Name | None:
    if len(title) > 100:
        return None
    if name := _listed(title):
        is_unit = name.role == "duration" and name.rank
        return name._replace(unit=unit_in("time", title) or "") if is_unit else name
    plain = folded(title).replace("_", " ")
    bare = _BRACKETS.sub("", plain).strip()
    if unit := unit_in("time", plain) or unit_in("time", title.replace("_", " ")):
        stem = bare if bare != plain.strip() else re.sub(r"( in| en)? \S+$", "", bare)
        name = _listed(stem)
        if (name and name.role in ("duration", "time")) or stem == "bypass":
            return Name("duration", name.rank if name else 0, unit)
    if _PLANNED.search(plain):
        return Name("planned")
    if (name := _listed(bare)) and all(_is_hint(text, name) for text in _BRACKETS.findall(plain)):
        return name
    return Name("remark") if _REMARK.search(plain) else None


def _listed(title: str) -> Name | None:
    key = form(title)
    return next((Name(names[key], rank) for rank, names in enumerate(_NAMES) if key in names), None)


def _is_hint(text: str, name: Name) -> bool:
    """Brackets may hold a format or a list of choices, but nothing that changes the meaning."""
    if name.role == "duration":
        with contextlib.suppress(ValueError):
            return not unit_of("time", text)
    return bool(_HINT.fullmatch(text.strip()))
