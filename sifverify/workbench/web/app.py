"""The web application of one bench. Its requests are served one at a time."""

from pathlib import Path
from typing import Any

from flask import Flask, Response, abort, g, render_template
from jinja2 import StrictUndefined
from werkzeug.exceptions import HTTPException

from sifverify import limits
from sifverify.errors import MachineError
from sifverify.reporting.templating import templates_folder
from sifverify.workbench.bench import Bench
from sifverify.workbench.web import hazard_pages, pages, posts, table_page
from sifverify.workbench.web.operation import desk, review_page, schedule_page, what_if_page

LARGEST_REQUEST = 3 * limits.FILE_BYTES
_STOPS = {
    413: f"That is past the limit of {LARGEST_REQUEST // 10**6} MB at once.",
    500: "This is a bug in sifverify. Please report what its terminal shows. Your changes are still here.",
}
_STATIC = {"workbench.css": "text/css", "workbench.js": "text/javascript"}


def create_app(bench: Bench) -> Flask:
    folder: Path = templates_folder() / "workbench"
    app = Flask(__name__, static_folder=None, template_folder=folder)
    app.config |= {"MAX_CONTENT_LENGTH": LARGEST_REQUEST, "MAX_FORM_MEMORY_SIZE": LARGEST_REQUEST}
    app.config["MAX_FORM_PARTS"] = 10 * limits.SHEET_COLUMNS
    app.jinja_options = {"undefined": StrictUndefined, "trim_blocks": True, "lstrip_blocks": True}
    for blueprint in (pages.pages, table_page.page, hazard_pages.page, posts.posts):
        app.register_blueprint(blueprint)
    for blueprint in (review_page.page, what_if_page.page, schedule_page.page):
        app.register_blueprint(blueprint)
    app.extensions[desk.NAME] = desk.Desk(bench)

    @app.before_request
    def take_turn() -> None:
        bench.lock.acquire()
        g.bench = bench
        bench.draft.follow_disk()

    @app.teardown_request
    def end_turn(_: BaseException | None) -> None:
        if g.pop("bench", None):
            bench.lock.release()

    @app.get("/static/<name>")
    def static(name: str) -> Response:
        return Response((folder / name).read_bytes(), mimetype=_STATIC[name]) if name in _STATIC else abort(404)

    @app.errorhandler(HTTPException)
    def refused(error: HTTPException) -> tuple[str, Any]:
        return render_template("stopped.html", text=_STOPS.get(error.code or 0, "There is no such page.")), error.code

    @app.errorhandler(MachineError)
    def failed(error: MachineError) -> tuple[str, int]:
        return render_template("stopped.html", text=str(error)), 503

    return app
