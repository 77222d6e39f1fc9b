"""What the three pages share: the state of the records, and when a file may be handed out."""

import io
from collections.abc import Sequence
from typing import Any

from flask import Response, request, send_file

from sifverify.errors import Problem
from sifverify.studies.operation.logbook import Logbook
from sifverify.workbench.state import OPERATION, Target
from sifverify.workbench.web import frame
from sifverify.workbench.web.operation.desk import desk

_MOST_PROBLEMS = 50
_MOST_ROWS = 1000


def with_records() -> Logbook | None:
    """None without [operation], or where there are mistakes."""
    logbook = desk().open().logbook
    return logbook if logbook and logbook.project.operation else None


def page(template: str, tab: str, is_running: bool = False, stops: Sequence[Problem] = (), **context: Any) -> str:
    """`stops` are the problems, beyond those of the records, that leave the page without its answer."""
    state, opened = frame.bench().now, desk().open()
    return frame.page(
        template,
        "operation",
        int(is_running),
        tab=tab,
        is_running=is_running,
        is_sound=opened.logbook is not None,
        record_problems=opened.problems,
        stops=stops,
        most_problems=_MOST_PROBLEMS,
        most_rows=_MOST_ROWS,
        settings_link=frame.link(OPERATION),
        folder=frame.bench().draft.folder.resolve(),
        links={name: frame.link(Target("function", name)) for name in state.functions},
        **context,
    )


def may_download() -> bool:
    """Only what the page showed, and only from saved files. Otherwise the next page says why not."""
    work = frame.bench()
    if work.draft.edits:
        work.message = "A document is made from the saved files. Save your changes first."
    elif request.args.get("revision") != str(work.draft.revision):
        work.message = "The project or its records changed meanwhile. Look at this page again before you download it."
    else:
        return True
    return False


def attachment(name: str, content: bytes | str) -> Response:
    data = content.encode() if isinstance(content, str) else content
    return send_file(io.BytesIO(data), as_attachment=True, download_name=name)
