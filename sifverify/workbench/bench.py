"""One open project: its draft, and the results of that and of what is saved."""

import threading
import time
from collections.abc import Collection, Iterable
from dataclasses import replace
from pathlib import Path

from sifverify import pipeline
from sifverify.errors import InputError, Problem
from sifverify.project.loading import main_file
from sifverify.results.records import FunctionResult, HazardResult
from sifverify.studies.diff.changes import Diff, diff
from sifverify.studies.optimize.remedies import Remedy, remedies
from sifverify.studies.optimize.variants import Variants
from sifverify.workbench.editing.draft import Draft, DraftFiles
from sifverify.workbench.report_job import ReportJob
from sifverify.workbench.starting import Upload
from sifverify.workbench.state import State, read_state

TOLERANCE = 0.01  # that of `diff`
_SPARE_RESULTS = 500  # that are kept beside those of the draft and the disk, for undo


class Bench:
    """Whoever uses it holds its `lock`."""

    def __init__(self, path: Path) -> None:
        file = main_file(path, may_be_new=True)
        self.main, self.draft, self.lock = file.name, Draft(file.parent), threading.Lock()
        self.upload = Upload()
        self.report: ReportJob | None = None
        self.message = ""  # for the next page
        self._states: dict[bool, tuple[int, State]] = {}
        self._last_sound = State()
        self._known: dict[bytes, FunctionResult] = {}
        self._refused: dict[bytes, Problem] = {}  # the functions that the method cannot take
        self._remedies: tuple[bytes, int, list[Remedy]] | None = None

    @property
    def now(self) -> State:
        return self._state(saved=not self.draft.edits)

    @property
    def saved(self) -> State:
        return self._state(saved=True)

    def _state(self, saved: bool) -> State:
        revision = self.draft.disk_revision if saved else self.draft.revision
        if saved not in self._states or self._states[saved][0] != revision:
            state = read_state(DraftFiles(self.draft, saved), self.main, self._last_sound)
            self._states[saved] = revision, state
            self._last_sound = state if state.project else self._last_sound
            self._forget()
        return self._states[saved][1]

    def _forget(self) -> None:
        states = [state for _, state in self._states.values()]
        if len(self._known) > _SPARE_RESULTS + sum(len(state.functions) for state in states):
            wanted = {mark for state in states for mark in state.fingerprints.values()}
            self._known = {mark: result for mark, result in self._known.items() if mark in wanted}

    def result(self, state: State, name: str) -> FunctionResult | None:
        """Only if it is computed already."""
        return self._known.get(state.fingerprints.get(name, b""))

    def refusals(self, state: State) -> list[Problem]:
        return (
            [self._refused[mark] for mark in state.fingerprints.values() if mark in self._refused]
            if self._refused
            else []
        )

    def compute(self, wanted: Iterable[tuple[State, str]], seconds: float) -> int:
        """In order, until the time is up. Returns how many are left."""
        end, left = time.monotonic() + seconds, 0
        for state, name in wanted:
            mark = state.fingerprints.get(name)
            if state.project is None or mark is None or mark in self._known or mark in self._refused:
                continue
            if time.monotonic() > end:
                left += 1
                continue
            try:
                self._known[mark] = pipeline.verify_one(state.project, state.functions[name])
            except InputError as error:
                self._refused[mark] = error.problems[0]
        return left

    def touched(self) -> list[str]:
        """The functions whose inputs are not those that are saved."""
        before = self.saved.fingerprints
        return (
            [name for name, mark in self.now.fingerprints.items() if before.get(name) != mark]
            if self.draft.edits
            else []
        )

    def results(self, state: State) -> pipeline.Results | None:
        """Of the whole project, once every function is computed."""
        found = [self.result(state, name) for name in state.functions]
        if state.project is None or None in found:
            return None
        return pipeline.gather(state.project, list(filter(None, found)))

    def hazards(self, state: State, names: Collection[str], seconds: float) -> dict[str, HazardResult]:
        """Those of them whose functions can be computed in the time."""
        if state.project is None:
            return {}
        wanted = [hazard for hazard in state.project.hazards if hazard.id in names]
        self.compute([(state, hazard.sif) for hazard in wanted if hazard.sif], seconds)
        known = {hazard.sif: self.result(state, hazard.sif) for hazard in wanted if hazard.sif}
        ready = tuple(hazard for hazard in wanted if not hazard.sif or known[hazard.sif])
        found = pipeline.hazard_results(replace(state.project, hazards=ready), list(filter(None, known.values())))
        return {result.id: result for result in found}

    def diff(self) -> Diff | None:
        old, new = self.results(self.saved), self.results(self.now)
        if old is None or new is None:
            return None
        same = set(self.now.functions) - set(self.touched())
        old, new = (replace(side, sifs=[f for f in side.sifs if f.id not in same]) for side in (old, new))
        found = diff(old, new, TOLERANCE)
        return replace(found, unchanged=found.unchanged + len(same))

    def remedies(self, name: str) -> list[Remedy]:
        state, result = self.now, self.result(self.now, name)
        if state.project is None or result is None:
            return []
        key = state.fingerprints[name], self.draft.revision
        if self._remedies is None or self._remedies[:2] != key:
            self._remedies = *key, remedies(Variants(state.project, state.functions[name]), result)
        return self._remedies[2]
