"""Titles, section rows, footnotes and remarks: which are in doubt at once, and which only if the rows differ."""

from collections.abc import Iterable

from sifverify.project.sheets.headers.claims import Claims, claims_in, is_a_condition, without_votes
from sifverify.project.sheets.headers.layout import Kind
from sifverify.project.sheets.headers.telltales import text_matters
from sifverify.project.sheets.rows.account import Account, Aside, Remark, Subject, quoted


def judge_text(
    account: Account,
    kind: Kind,
    what: str,
    remark: Remark,
    subjects: list[Subject],
    unit_is_read: bool = False,
    votes: Iterable[str] = (),
) -> None:
    """`what` it is, in a table of this `kind`. `votes` are those of its row."""
    spot, text = remark
    said = f"The {what} {quoted(text, 300)} is not read."
    matters = text_matters(without_votes(text) if kind == "functions" else text, unit_is_read)
    if matters or (kind == "devices" and is_a_condition(text)):
        account.doubt(spot, said, subjects)
    elif kind == "functions" and (claims := claims_in(text)) != Claims():
        account.asides.append(Aside(claims, spot, said, subjects, "" if what == "remark" else text, frozenset(votes)))
