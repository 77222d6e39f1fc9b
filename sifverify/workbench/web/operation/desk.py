"""The draft with its records, and the answers that rest on them. None outlasts a change of any file."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from flask import current_app, request

from sifverify.errors import InputError, MachineError, Problem
from sifverify.project.loading import Project
from sifverify.results.operation import Review, WhatIf
from sifverify.studies.operation.logbook import Logbook, open_logbook
from sifverify.studies.operation.review import review
from sifverify.studies.operation.what_if import Asked, what_if
from sifverify.workbench.bench import Bench
from sifverify.workbench.editing.draft import Draft, DraftFiles
from sifverify.workbench.job import Job, Jobs
from sifverify.workbench.report_job import Written

NAME = "operation"  # among the application's extensions


class Opened(NamedTuple):
    logbook: Logbook | None = None  # None while the project or its records have mistakes
    problems: Sequence[Problem] = ()  # of the records


class _RecordFiles(DraftFiles):
    """They are read through the draft, whose revision then rises when one changes on disk."""

    def __init__(self, draft: Draft, project: Project) -> None:
        super().__init__(draft, saved=False)
        self._design = project.contents

    def read(self, name: str) -> bytes | None:
        if name not in self._design:
            self.draft.records.add(name)
        return super().read(name)


class Desk:
    """Whoever uses it holds the lock of its bench."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._opened: tuple[int, Opened] | None = None
        self._reviews: Jobs[Review] = Jobs()
        self._what_ifs: Jobs[WhatIf] = Jobs()
        self.document: Job[Written] | None = None  # the periodic review that was last made

    def open(self) -> Opened:
        draft, project = self._bench.draft, self._bench.now.project
        if project is None:
            return Opened()
        if self._opened is None or self._opened[0] != draft.revision:
            try:
                opened = Opened(open_logbook(replace(project, files=_RecordFiles(draft, project))))
            except InputError as refusal:
                opened = Opened(problems=refusal.problems)
            except MachineError as error:  # it is not kept, so that the next page tries again
                return Opened(problems=[Problem(str(error), code="unreadable")])
            self._opened = draft.revision, opened
        return self._opened[1]

    def review(self, logbook: Logbook) -> Job[Review]:
        return self._reviews.answering((), logbook.contents, partial(review, logbook, ()), _is_by_the_user())

    def what_if(self, logbook: Logbook, asked: list[Asked]) -> Job[WhatIf]:
        work = partial(what_if, logbook, asked)
        return self._what_ifs.answering(tuple(asked), logbook.contents, work, _is_by_the_user())


def _is_by_the_user() -> bool:
    """And not by a page that asks how far its job is."""
    return "X-Refresh" not in request.headers


def desk() -> Desk:
    found: Desk = current_app.extensions[NAME]
    return found
