"""The findings that a function or a hazard accepts."""

from sifverify.model.acceptance import Acceptance
from sifverify.model.codes import CODES, NOT_ACCEPTABLE
from sifverify.project.format import schema
from sifverify.project.format.fields import suggestion
from sifverify.project.format.source import Place, Problems
from sifverify.project.format.validation import require


def acceptances(tables: list[schema.AcceptedTable] | None, place: Place, problems: Problems) -> tuple[Acceptance, ...]:
    found = (_acceptance(table, place.at("accepted", i), problems) for i, table in enumerate(tables or ()))
    return tuple(filter(None, found))


def _acceptance(table: schema.AcceptedTable, place: Place, problems: Problems) -> Acceptance | None:
    if not require(table, place, problems) or not table.code or not table.reason:
        return None
    code = table.code.lower().replace("_", "-")
    if code not in CODES:
        remedy = suggestion(code, CODES, "copy the code from the finding")
        problems.add(place.at("code"), "unknown-name", f'no finding has the code "{table.code}"; {remedy}')
    elif code in NOT_ACCEPTABLE:
        problems.add(place.at("code"), "bad-value", f"{code} cannot be accepted; {NOT_ACCEPTABLE[code]}")
    elif CODES[code].level == "note":
        problems.add(place.at("code"), "bad-value", f"{code} is a note, which needs no acceptance; remove this entry")
    elif CODES[code].subject and not table.subject and "subject" not in place.refused:
        problems.add(
            place.at("subject"), "missing", f"is missing; name the {CODES[code].subject} that the finding is about"
        )
    elif table.subject and not CODES[code].subject:
        problems.add(place.at("subject"), "misplaced-key", f"{code} has no subject; remove it")
    return Acceptance(code, table.reason, table.subject, table.by or None, table.date)
