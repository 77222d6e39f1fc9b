"""Making findings, and matching them with what a project accepts."""

from collections.abc import Iterable
from dataclasses import replace

from sifverify.model.acceptance import Acceptance
from sifverify.model.codes import CODES, OF_OPERATION
from sifverify.results.records import Accepted, Finding

_ORDER = {"blocker": 0, "warning": 1, "note": 2}


def finding(code: str, message: str, subject: str | None = None) -> Finding:
    return Finding(code, CODES[code].level, subject, message)


def settled(accepted: Iterable[Acceptance], found: Iterable[Finding], cross_check: bool) -> list[Finding]:
    """One finding for each code and subject, the gravest first, each with its acceptance."""
    unique: dict[tuple[str, str | None], Finding] = {}
    for entry in found:
        unique.setdefault((entry.code, entry.subject), entry)
    for acceptance in accepted:
        key = (acceptance.code, acceptance.subject)
        if key in unique:
            unique[key] = replace(unique[key], accepted=Accepted(acceptance.reason, acceptance.by, acceptance.date))
        elif acceptance.code not in OF_OPERATION and (cross_check or acceptance.code != "methods-disagree"):
            about = f" about {acceptance.subject}" if acceptance.subject else ""
            message = f"No {acceptance.code} finding{about} arose. Check the subject, or remove its acceptance."
            unique["unused-acceptance", str(key)] = finding("unused-acceptance", message, acceptance.code)
    return sorted(unique.values(), key=lambda entry: _ORDER[entry.level])
