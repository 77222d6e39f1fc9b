"""What the texts around a function list say, held against the functions that its rows describe."""

import contextlib
import re
from collections.abc import Iterator, Mapping

from sifverify.project.sheets.assembly.functions import mode_of
from sifverify.project.sheets.rows.account import Account, Aside, Subject, short
from sifverify.project.sheets.rows.lists import votes_in
from sifverify.project.sheets.rows.records import Record
from sifverify.units.quantities import parse_number


def check_asides(functions: Mapping[str, Record], account: Account) -> None:
    own = {name: set(_votes(function)) for name, function in functions.items()} if account.asides else {}
    for aside in account.asides:
        about = _about(aside, functions)
        votes = aside.votes or {vote for name in about for vote in own[name]}
        is_redundant = any(len(set(vote.split("oo"))) > 1 for vote in votes)
        if not aside.claims.votes <= votes or (aside.claims.is_absent and is_redundant):
            differing = about
        else:
            differing = [name for name in about if _asks_more(aside, functions[name])]
        if differing:
            account.doubt(aside.spot, aside.text, [Subject("functions", short(name, 200)) for name in differing])


def _about(aside: Aside, functions: Mapping[str, Record]) -> list[str]:
    """Those that it names, or else those that it stands with."""
    words = [word.rstrip(".") for word in re.findall(r"[\w.\-]+", aside.written)]
    named = [word for word in dict.fromkeys(words) if word in functions and len(word) > 1 and not word.isdigit()]
    if named and not re.search(r"\b(all|except|other|but|to|alle|ausser|sauf)\b(?! sil)", aside.written.lower()):
        return named
    if Subject() in aside.subjects:
        return list(functions)
    return list(dict.fromkeys([*named, *(subject.id for subject in aside.subjects if subject.id in functions)]))


def _votes(record: Record) -> Iterator[str]:
    if "device" in record.values or "vote" in record.values:
        yield from votes_in([record.values.get("vote", "1oo1")])
    for value in record.values.values():
        for inner in value if isinstance(value, list) else [value]:
            if isinstance(inner, Record):
                yield from _votes(inner)


def _asks_more(aside: Aside, function: Record) -> bool:
    claims, values = aside.claims, function.values
    level = re.search("[0-4]", str(values.get("target_sil", "")))
    sil = int(level[0]) if level else 0
    pfd = _number(values.get("target_pfd"))
    rrf = max(10**sil, _number(values.get("target_rrf")), 1 / pfd if pfd else 0)
    mode = mode_of(values.get("mode") or values.get("demand_rate"))
    return claims.sil > sil or claims.rrf > rrf * 1.01 or (claims.is_high and mode not in ("high", "continuous"))


def _number(value: object) -> float:
    with contextlib.suppress(ValueError):
        return parse_number(value) if value is not None else 0.0
    return 0.0
