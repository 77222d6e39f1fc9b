"""The pages, but for that of one table."""

import contextlib
import io
from collections import Counter

from flask import Blueprint, Response, abort, jsonify, redirect, request, send_file, url_for
from flask.typing import ResponseReturnValue

from sifverify import pipeline
from sifverify.exchange.importing import preview
from sifverify.presentation import changes
from sifverify.project.format.encodings import decode
from sifverify.project.read.spreadsheets import is_spreadsheet
from sifverify.project.sheets.headers.vocabulary import KEYS
from sifverify.studies.schedule import in_counting_order
from sifverify.workbench import search, starting
from sifverify.workbench.editing.changes import changed_lines
from sifverify.workbench.fields import text_of
from sifverify.workbench.inheritance import data_of
from sifverify.workbench.report_job import FOLDER
from sifverify.workbench.state import Target
from sifverify.workbench.web.frame import BUDGET, bench, link, page, rows

pages = Blueprint("pages", __name__)

_LISTED = {
    "device": {
        "lambda_du": "λDU",
        "lambda_d": "λD",
        "mttfd": "MTTFd",
        "b10d": "B10d",
        "pfd_avg": "PFDavg",
        "manufacturer": "Manufacturer",
        "model": "Model",
        "source": "Source",
    },
    "group": {"vote": "Vote", "device": "Device", "tags": "Tags"},
}
_OF_SUBSYSTEMS = ("device", "vote", "tags", "beta", "proof_test_interval")
_MOST_LINES = 2000  # of a file's changes that are shown


@pages.get("/")
def functions() -> str:
    work = bench()
    if not work.now.contents:
        folder = work.draft.folder.resolve()
        return page("start.html", "", examples=starting.examples(), folder=folder, name=folder.name)
    words = request.args.get("q", "").strip()
    held = search.holders(work.now, words) if words else {name: [] for name in work.now.ids("function")}
    found, left = rows(sorted(held, key=in_counting_order))
    counts = Counter(row.now.verdict for row in found if row.now)
    notes = [note.message for note in pipeline.table_notes(work.now.project)] if work.now.project else []
    alone = {hazard.id for hazard in work.now.project.hazards if not hazard.sif} if work.now.project else set()
    short = [name for name, result in work.hazards(work.now, alone, 0).items() if result.verdict != "pass"]
    return page(
        "functions.html",
        "functions",
        left,
        rows=found,
        held=held,
        words=words,
        counts=counts,
        notes=notes,
        short_hazards=short,
        is_readable=bool(work.now.ids("settings")),
    )


@pages.get("/library")
def library() -> str:
    state, tables, titles = bench().now, {}, {}
    for kind, columns in _LISTED.items():
        targets = [Target("device" if kind == "device" else "group", name) for name in state.places.get(kind, ())]
        written = [(target, data_of(state, target)) for target in targets]
        titles[kind] = {key: title for key, title in columns.items() if any(key in data for _, data in written)}
        tables[kind] = [
            (target.id, link(target), [text_of(key, _plain(data.get(key)), data) for key in titles[kind]])
            for target, data in written
        ]
    return page("library.html", "library", tables=tables, columns=titles)


def _plain(value: object) -> object:
    return value.get("value", "from field data") if isinstance(value, dict) else value


@pages.get("/files")
def files() -> str:
    work = bench()
    names = list(dict.fromkeys([*work.now.contents, *work.draft.edits]))
    name, text = request.args.get("name", ""), None
    if name in names and is_text_file(name):
        with contextlib.suppress(ValueError):
            text = decode(work.draft.read(name) or b"")
    return page("files.html", "files", names=names, name=name, text=text, is_text_file=is_text_file)


def is_text_file(name: str) -> bool:
    """Whether it is one of the project's TOML files."""
    return not is_spreadsheet(name) and (name == bench().main or name.lower().endswith(".toml"))


@pages.get("/save")
def save() -> str:
    work = bench()
    sides = (work.now, work.saved) if work.draft.edits and work.saved.project and work.now.project else ()
    left = work.compute([(side, name) for side in sides for name in side.functions], BUDGET)
    found = work.diff() if sides and not left else None
    sections = []
    if found:
        sections += [("The project", "", list(map(changes.input_change, found.project)))] if found.project else []
        for entry in sorted(found.sifs, key=lambda entry: (not entry.worse, not entry.cautions)):
            status = f"worse: {', '.join(entry.worse)}" if entry.worse else entry.status
            sections.append(
                (entry.id, status, [*changes.moves(entry), *changes.through_hazards(entry), *changes.remarks(entry)])
            )
        sections += [(title, "", texts) for title, texts in changes.hazard_sections(found)]
    lines = {name: changed_lines(edit.origin, edit.content) for name, edit in work.draft.edits.items()}
    outcome = f"{changes.outcome(found)}: {changes.counts(found)}." if found else ""
    was_new = not work.saved.contents
    return page(
        "save.html", "save", left, outcome=outcome, sections=sections, lines=lines, most=_MOST_LINES, was_new=was_new
    )


@pages.get("/report")
def report() -> str:
    work = bench()
    job = work.report
    is_stale = bool(job and (not work.saved.project or job.basis != work.saved.project.contents))
    folder = (work.draft.folder / FOLDER).resolve()
    is_running = bool(job and job.is_running)
    return page(
        "report.html", "report", int(is_running), job=job, is_running=is_running, is_stale=is_stale, folder=folder
    )


@pages.get("/report/<name>")
def download(name: str) -> Response:
    job = bench().report
    if job is None or name not in job.files:
        abort(404)
    return send_file(io.BytesIO(job.files[name]), as_attachment=True, download_name=name)


@pages.get("/import")
def importing() -> ResponseReturnValue:
    upload = bench().upload
    if not upload.files or bench().now.contents:
        return redirect(url_for("pages.functions"))
    imported, problems = upload.imported()
    keys = ["ignore", *sorted({*KEYS.values(), "quantity", "unit", "failure_mode", "failure_rate"})]
    keys += [f"{subsystem}.{key}" for subsystem in ("sensor", "logic", "final_element") for key in _OF_SUBSYSTEMS]
    tables = preview(list(upload.files.items()), upload.columns)
    return page("import.html", "", upload=upload, imported=imported, problems=problems, tables=tables, keys=keys)


@pages.get("/revision")
def revision() -> Response:
    return jsonify(bench().draft.revision)
