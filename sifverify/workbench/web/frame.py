"""What every page has: its bar, the project's mistakes, and links to tables."""

from typing import Any, NamedTuple, get_args

from flask import g, render_template, request, url_for

from sifverify.errors import Problem
from sifverify.presentation import figures
from sifverify.project.format.keys import KEYS
from sifverify.results.records import FunctionResult
from sifverify.workbench.bench import Bench
from sifverify.workbench.fields import for_a_form
from sifverify.workbench.inheritance import data_of
from sifverify.workbench.parts import parts
from sifverify.workbench.state import OPERATION, Kind, Target

BUDGET = 0.35  # seconds of computing for one answer. The page asks again for what is left
_MOST_MISTAKES = 30


def bench() -> Bench:
    found: Bench = g.bench
    return found


def link(target: Target, **more: Any) -> str:
    return url_for("table.show", kind=target.kind, id=target.id, at=target.at or None, **more)


class Figures(NamedTuple):
    """A function's result in a line."""

    verdict: str
    target: int
    sil: str
    measure: str
    value: str
    band: str
    margin: str

    @staticmethod
    def of(result: FunctionResult | None) -> "Figures | None":
        if result is None:
            return None
        band = figures.deciding_band(result)
        ends = " to ".join(figures.deciding(result, end) for end in (band.p05, band.p95)) if band else figures.NONE
        measure, value = figures.measure_name(result), figures.deciding(result, figures.judged(result))
        sil = figures.sil(result.sil.achieved)
        return Figures(result.verdict, result.sil.target, sil, measure, value, ends, figures.margin(result))


class Row(NamedTuple):
    id: str
    name: str
    link: str
    now: Figures | None
    saved: Figures | None  # only where the function is not as it is saved
    is_new: bool


def rows(names: list[str], seconds: float = BUDGET) -> tuple[list[Row], int]:
    """With the number of results that there was no time for."""
    work = bench()
    now, saved, touched = work.now, work.saved, set(work.touched() if work.now.project else names)
    before = [(saved, name) for name in names if name in touched]
    left = work.compute([*((now, name) for name in names), *before], seconds)
    found = []
    for name in names:
        function, target = now.functions.get(name), Target("function", name)
        title = function.name if function else data_of(now, target).get("name")
        old = Figures.of(work.result(saved, name)) if name in touched else None
        is_new = name not in saved.places.get("function", ())
        found.append(Row(name, str(title or ""), link(target), Figures.of(work.result(now, name)), old, is_new))
    return found, left


def problems() -> list[Problem]:
    return [*bench().now.problems, *bench().refusals(bench().now)]


class Mistake(NamedTuple):
    place: str
    message: str
    link: str


def _mistake(problem: Problem) -> Mistake:
    """It leads to the innermost table that holds it, or else to its file."""
    state, message = bench().now, for_a_form(problem.message)

    def holds(file: str, key: str) -> bool:
        return file == problem.file and f"{problem.key}.".startswith(f"{key}.")

    kinds: tuple[Kind, ...] = get_args(Kind)
    places = ((Target(kind, name), place) for kind in kinds for name, place in state.places.get(kind, {}).items())
    tops = (target for target, place in places if holds(place.source.label, place.key))
    if (top := next(tops, None)) is None:
        place = ", ".join(
            filter(
                None,
                (problem.file, f"line {problem.line}" if isinstance(problem.line, int) else problem.line, problem.key),
            )
        )
        return Mistake(
            place,
            message,
            url_for("pages.files", name=problem.file if problem.file in state.contents else None),
        )
    inner = [(part, found) for part in parts(state, top) if (found := state.find(top._replace(at=part.at)))]
    part, found = next(((p, f) for p, f in reversed(inner) if holds(f.file, f.place.key)), (None, state.find(top)))
    key = problem.key.removeprefix(found.place.key if found else "").lstrip(".")
    place = ", ".join(
        filter(None, (top.id, part.title if part and part.at else "", KEYS[key].title if key in KEYS else key))
    )
    return Mistake(
        place, message, link(top._replace(at=part.at if part else ""), _anchor=f"field-{key}" if key else None)
    )


def page(template: str, section: str, pending: int = 0, **context: Any) -> str:
    work = bench()
    draft, found = work.draft, problems()
    message = work.message
    if "X-Refresh" not in request.headers:
        work.message = ""
    project = work.now.project
    return render_template(
        template,
        section=section,
        pending=pending,
        project_name=project.about.name
        if project
        else str(data_of(work.now, Target("settings", "project")).get("name", "")),
        has_project=bool(work.now.contents),
        in_service=bool(project.operation if project else data_of(work.now, OPERATION)),
        revision=draft.revision,
        here=request.full_path,
        unsaved=list(draft.edits),
        conflicts=draft.conflicts,
        undo=draft.done[-1].title if draft.done else "",
        redo=draft.undone[-1].title if draft.undone else "",
        message=message,
        mistakes=list(map(_mistake, found[:_MOST_MISTAKES])),
        mistake_count=len(found),
        **context,
    )
