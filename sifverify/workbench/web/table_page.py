"""The page of one table: its form, and beside it what follows from it."""

from collections.abc import Mapping
from typing import Any, get_args

from flask import Blueprint, redirect, request, url_for
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from sifverify.methods.fault_tree.timeline import curve
from sifverify.model.codes import MODE_NOT_STATED
from sifverify.model.function import SUBSYSTEMS
from sifverify.presentation import figures, function_tables, titles
from sifverify.presentation.remedies import remedy_table
from sifverify.presentation.wording import Wording, in_sentence, place_title
from sifverify.project.format.schema import GroupTable
from sifverify.reporting.drawing import charts
from sifverify.reporting.drawing.diagram import block_diagram
from sifverify.results.records import FunctionResult
from sifverify.studies.optimize.remedies import advice
from sifverify.studies.schedule import in_counting_order
from sifverify.workbench import search, structure
from sifverify.workbench.fields import fields
from sifverify.workbench.inheritance import data_of, inherited, shared_groups
from sifverify.workbench.parts import parts, title_of
from sifverify.workbench.state import SETTINGS, Kind, State, Target
from sifverify.workbench.web import frame, hazard_pages

page = Blueprint("table", __name__)

_MOST_ROWS = 6
_MOST_OTHERS = 200
_SECONDS_FOR_OTHERS = 0.15


def target_in(values: Mapping[str, str]) -> Target:
    kind: Any = values.get("kind")
    return Target(kind if kind in get_args(Kind) else "function", values.get("id", ""), values.get("at", ""))


@page.get("/table")
def show() -> ResponseReturnValue:
    work, target = frame.bench(), target_in(request.args)
    state = work.now
    if (found := state.find(target)) is None:
        top = target._replace(at="")
        return redirect(frame.link(top) if state.find(top) else url_for("pages.functions"))
    is_function = target.kind == "function"
    (own,), _ = frame.rows([target.id], float("inf")) if is_function else ([None], 0)
    result = work.result(state, target.id) if is_function else None
    shown = result or (work.result(work.saved, target.id) if is_function else None)
    using = search.users(state if state.project else work.saved, target.kind, target.id)
    others = sorted({*using, *work.touched()} - ({target.id} if is_function else set()), key=in_counting_order)
    other_rows, left = frame.rows(
        [name for name in others if name in state.places["function"]][:_MOST_OTHERS], _SECONDS_FOR_OTHERS
    )
    data = found.data or {}
    is_group = issubclass(found.declared, GroupTable) and "pfd_avg" not in data
    return frame.page(
        "table.html",
        {"function": "functions", "settings": "settings", "hazard": "hazards", "safeguard": "hazards"}.get(
            target.kind, "library"
        ),
        left,
        target=target,
        found=found,
        title=title_of(target) if target.kind not in ("device", "settings") else "",
        parts=[(part, frame.link(target._replace(at=part.at))) for part in parts(state, target)],
        settings={name: frame.link(Target("settings", name)) for name in SETTINGS},
        fields=fields(found, inherited(state, target, shown), frame.problems()),
        devices=state.ids("device"),
        groups=state.ids("group"),
        is_group=is_group,
        functions=state.ids("function") if target.kind == "hazard" else [],
        safeguards=state.ids("safeguard"),
        hazard=hazard_pages.beside_form(target.id) if target.kind == "hazard" else None,
        is_member=found.place.path[-2:-1] == ("members",),
        is_hard_wired=target.at == "logic" and isinstance(state.written(found.place), str),
        channels=structure.channels(state, found) if is_group else [],
        shared=[(name, frame.link(Target("group", name))) for name, _ in shared_groups(state, data)],
        device_links=_device_links(state, data),
        own=own,
        detail=_detail(state if result else work.saved, target, shown, result is not None) if shown else None,
        others=other_rows,
        other_count=len(others),
    )


def _device_links(state: State, table: dict[str, Any]) -> list[tuple[str, str]]:
    tables = [table, *(shared for _, shared in shared_groups(state, table))]
    names: Any = next((own["device"] for own in tables if "device" in own), [])
    known = [name for name in (names if isinstance(names, list) else [names]) if name in state.ids("device")]
    return [(name, frame.link(Target("device", name))) for name in dict.fromkeys(known)]


def _written_at(state: State, target: Target, path: str) -> Target:
    """The table of a block. The members of a shared group are written there."""
    first, *numbers = path.split(".")
    target = target._replace(at=first)
    for number in numbers:
        table = data_of(state, target)
        holders = [name for name, shared in shared_groups(state, table) if "members" in shared]
        if "members" not in table and holders:
            target = Target("group", holders[0])
        inner = target._replace(at=f"{target.at}.{number}".lstrip("."))
        target = inner if state.find(inner) else target
    return target


def _detail(state: State, target: Target, result: FunctionResult, is_current: bool) -> dict[str, Any]:
    say = Wording(result)

    def opening(path: str) -> str:
        block = _written_at(state, target, path)
        tag = Markup('<a href="{}" aria-label="Edit {}"{}>')
        return tag.format(
            frame.link(block), in_sentence(place_title(path)), Markup(' aria-current="true"') if block == target else ""
        )

    remedies = frame.bench().remedies(target.id) if is_current and "remedies" in request.args else None
    table = remedy_table(remedies or [], result.measure, result.spurious_trip_rate, figures.limit(result), say=say)
    return {
        "is_current": is_current,
        "result": result,
        "reasons": list(map(say, result.reasons)),
        "requirements": function_tables.requirements(result),
        "diagram": Markup(block_diagram(result, opening).replace('role="img"', 'role="group"', 1)),
        "has_subsystems": any(group.path in SUBSYSTEMS for group in result.groups),
        "band_chart": Markup(charts.band_against_target(result)),
        "time_chart": Markup(charts.over_time(result, curve(state.functions[target.id]))),
        "cut_sets": function_tables.cut_sets(result, _MOST_ROWS, say.label),
        "importance": function_tables.importance(result, _MOST_ROWS, lambda path: in_sentence(say.label(path))),
        "findings": [
            (finding, titles.FINDINGS[finding.code], say(finding.message), finding.code != MODE_NOT_STATED)
            for finding in result.findings
            if finding.level != "note"
        ],
        "notes": [say(finding.message) for finding in result.findings if finding.level == "note"],
        "advice": advice(result),
        "remedies": None if remedies is None else table,
        "remedies_link": frame.link(target, remedies=1, _anchor="remedies"),
    }
