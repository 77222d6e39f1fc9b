"""The list of hazards and safeguards, and what stands beside a hazard's form."""

from typing import Any

from flask import Blueprint

from sifverify.presentation import hazards, titles
from sifverify.workbench.fields import text_of
from sifverify.workbench.inheritance import data_of
from sifverify.workbench.state import Target
from sifverify.workbench.web import frame

page = Blueprint("hazards", __name__)

_OF_A_SAFEGUARD = ("description", "kind", "pfd_avg", "device", "tags")


@page.get("/hazards")
def show() -> str:
    work = frame.bench()
    state, names = work.now, work.now.ids("hazard")
    results = work.hazards(state, set(names), frame.BUDGET)
    table = hazards.overview(list(results.values()))
    figures = {row[0]: row for row in table.rows}
    rows = [
        (target.id, frame.link(target), data_of(state, target).get("description", ""), figures.get(target.id))
        for target in (Target("hazard", name) for name in names)
    ]
    safeguards = []
    for target in (Target("safeguard", name) for name in state.ids("safeguard")):
        data = data_of(state, target)
        texts = {key: text_of(key, data.get(key), data) for key in _OF_A_SAFEGUARD}
        texts["kind"] = titles.CHOICES["kind"].get(texts["kind"], texts["kind"])
        safeguards.append((target.id, frame.link(target), texts.values()))
    pending = len(names) - len(results) if state.project and not work.refusals(state) else 0
    return frame.page("hazards.html", "hazards", pending, headers=table.headers, rows=rows, safeguards=safeguards)


def beside_form(name: str) -> dict[str, Any]:
    work = frame.bench()
    now, saved = (work.hazards(state, [name], float("inf")).get(name) for state in (work.now, work.saved))
    sides = [("Now", now), *([("As saved", saved)] if saved and saved != now else [])]
    return {
        "sides": [(label, side and hazards.overview([side]).rows[0]) for label, side in sides],
        "result": now,
        "causes": now and hazards.causes(now),
        "consequences": now and hazards.consequences(now),
        "findings": [(finding, titles.FINDINGS[finding.code]) for finding in (now.findings if now else ())],
    }
