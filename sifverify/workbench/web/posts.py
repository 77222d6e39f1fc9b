"""What the forms and buttons send. Each is answered with the page that follows from it."""

from collections.abc import Callable

from flask import Blueprint, abort, redirect, request, url_for
from flask.typing import ResponseReturnValue

from sifverify.errors import InputError, MachineError
from sifverify.project.loading import MAIN_FILE
from sifverify.units.display import listing
from sifverify.workbench import actions, starting, structure
from sifverify.workbench.actions import Action, refuse
from sifverify.workbench.editing.changes import retyped
from sifverify.workbench.report_job import ReportJob
from sifverify.workbench.state import Found, State, Target
from sifverify.workbench.web.frame import bench, link, problems
from sifverify.workbench.web.operation import review_page
from sifverify.workbench.web.pages import is_text_file
from sifverify.workbench.web.table_page import target_in

posts = Blueprint("posts", __name__)

_LISTS = {"function": "pages.functions", "hazard": "hazards.show", "safeguard": "hazards.show"}
_STALE = "The project changed meanwhile, on disk or in another window. Nothing was done: look again, and repeat it."


def _back() -> str:
    """The page that sent the form."""
    return request.script_root + "/" + request.form.get("back", "").lstrip("/")


@posts.post("/do/<name>")
def do(name: str) -> ResponseReturnValue:
    work = bench()
    if request.form.get("revision") != str(work.draft.revision):
        work.message = _STALE
        return ("", 409) if "X-Live" in request.headers else redirect(_back(), 303)
    try:
        return redirect((_OF_THE_PROJECT[name]() if name in _OF_THE_PROJECT else _on_table(name)) or _back(), 303)
    except (InputError, MachineError) as error:
        work.message = str(error)
        return redirect(_back(), 303)


def _number() -> int:
    text = request.form.get("number", "0")
    return int(text) if text.isascii() and text.isdigit() and len(text) < 5 else abort(400)


def _action(name: str, state: State, target: Target, found: Found) -> Action:
    form, is_top = request.form, not target.at and target.kind != "settings"
    choices: dict[str, Callable[[], Action]] = {
        "set": lambda: actions.set_field(state, target, found, form["key"], form["text"]),
        "add-channel": lambda: structure.change_channels(state, target, found, "add", _number()),
        "delete-channel": lambda: structure.change_channels(state, target, found, "delete", _number()),
        "add-member": lambda: structure.add_member(state, target, found),
        "add-layer": lambda: structure.add_listed(target, found, "layers"),
        "add-cause": lambda: structure.add_listed(target, found, "common_cause"),
        "add-hazard-cause": lambda: structure.add_listed(target, found, "causes"),
        "add-consequence": lambda: structure.add_listed(target, found, "consequences"),
        "hard-wire": lambda: structure.hard_wire(target, found),
    }
    if target.at:
        choices["copy"] = lambda: structure.copy_part(state, target, found)
        choices["delete"] = lambda: structure.delete_part(state, target, found)
    if is_top:
        choices["copy"] = lambda: actions.copy(state, target, found)
        choices["delete"] = lambda: actions.delete(target, found)
        choices["rename"] = lambda: actions.rename(state, target, found, form["text"])
    if is_top and target.kind in ("function", "hazard"):
        finding = {key: form.get(key, "") for key in ("code", "subject", "reason", "by")}
        choices["accept"] = lambda: actions.accept(state, target, found, finding)
    if is_top and target.kind == "function":
        choices["remedy"] = lambda: _remedy(state, target)
    return choices[name]() if name in choices else abort(404)


def _remedy(state: State, target: Target) -> Action:
    remedies = bench().remedies(target.id)
    return actions.try_remedy(state, target, remedies[_number()]) if _number() < len(remedies) else abort(404)


def _on_table(name: str) -> str | None:
    work, target = bench(), target_in(request.form)
    if (found := work.now.find(target)) is None:
        raise refuse(_STALE)
    action = _action(name, work.now, target, found)
    _carry_out(action, (target, request.form["key"]) if name == "set" else None)
    if action.leads_to is None:
        return url_for(_LISTS.get(target.kind, "pages.library"))
    return None if name == "accept" else link(action.leads_to)


def _carry_out(action: Action, field: object = None) -> None:
    bench().draft.change(action.title, action.changes, field)
    bench().message = action.message


def _add() -> str:
    kind, state = target_in(request.form).kind, bench().now
    if kind == "settings" or not state.places.get("settings"):
        raise refuse("Mend the project file first.")
    _carry_out(action := actions.add(state, kind, request.form["text"]))
    return link(action.leads_to or Target(kind, ""))


def _retype() -> None:
    work, name = bench(), request.form["name"]
    if not (name in work.now.contents or name in work.draft.edits) or not is_text_file(name):
        abort(404)
    work.draft.replace(f"Edit {name}", {name: retyped(work.draft.read(name) or b"", request.form["text"])})


def _save() -> str:
    bench().message = f"Saved {listing(bench().draft.save()) or 'nothing'}."
    return url_for("pages.functions")


def _report() -> None:
    work = bench()
    if work.draft.edits or work.saved.project is None or problems():
        raise refuse("A report is made from a project that is saved, and has no mistakes.")
    if not (work.report and work.report.is_running):
        document = "srs" if request.form.get("document") == "srs" else "verification"
        work.report = ReportJob(work.saved.project, work.draft.folder, document)


def _start(title: str, contents: dict[str, bytes]) -> str:
    work = bench()
    contents = {work.main if name == MAIN_FILE else name: content for name, content in contents.items()}
    if there := [name for name in contents if work.draft.read(name) is not None]:
        raise refuse(f"{listing(there)} is in this folder already, and is not overwritten. Choose an empty folder.")
    if not is_text_file(work.main):
        raise refuse(f"{work.main} was not found. Give `sifverify serve` a folder for a new project.")
    work.draft.replace(title, contents)
    work.message = "Nothing is written until you save."
    return url_for("pages.functions")


def _upload() -> str:
    for file in request.files.getlist("files"):
        if file.filename:
            bench().upload.add(file.filename, file.read())
    return url_for("pages.importing")


def _map_columns() -> None:
    typed = zip(request.form.getlist("entry"), request.form.getlist("key"), strict=False)
    bench().upload.columns = {entry: key.strip() for entry, key in typed if key.strip()}


def _import() -> str | None:
    """Not if the map has just changed, since what follows from that has not been seen."""
    upload = bench().upload
    seen = upload.columns
    _map_columns()
    imported = upload.imported()[0] if upload.files and upload.columns == seen else None
    if imported is None:
        bench().message = "The tables were read again with your keys. Look at the outcome, and then import them."
        return None
    return _start("Import", {MAIN_FILE: imported.text.removeprefix("#\n").encode()})


def _drop_upload() -> str:
    bench().upload = starting.Upload()
    return url_for("pages.functions")


_OF_THE_PROJECT: dict[str, Callable[[], str | None]] = {
    "add": _add,
    "retype": _retype,
    "undo": lambda: bench().draft.undo(),
    "redo": lambda: bench().draft.redo(),
    "discard": lambda: bench().draft.discard(request.form.getlist("name")),
    "save": _save,
    "report": _report,
    "periodic-review": review_page.make_document,
    "start-empty": lambda: _start("Start", starting.empty_project(request.form["text"].strip() or "New project")),
    "start-example": lambda: _start("Start", starting.example(request.form["example"])),
    "upload": _upload,
    "map": _map_columns,
    "import": _import,
    "drop-upload": _drop_upload,
}
