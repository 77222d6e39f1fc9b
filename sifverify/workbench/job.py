"""Work that may take long, done in the background while its page shows how far it is."""

import threading
import traceback
from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

from sifverify.errors import InputError, MachineError, Problem
from sifverify.workers import Workers

Outcome = TypeVar("Outcome")

PATIENCE = 1.5  # seconds that the request which starts a job waits for it
_MOST_QUESTIONS = 3


class _DroppedError(Exception):
    """Nobody wants the outcome any more."""


class Job(Generic[Outcome]):
    """Once it has ended, it has an outcome, problems or a bug. `basis` is all that the outcome rests on."""

    def __init__(self, basis: object, work: Callable[[Workers], Outcome], waits: bool = True) -> None:
        self.basis = basis
        self.progress = "", 0, 0
        self.outcome: Outcome | None = None
        self.problems: tuple[Problem, ...] = ()
        self.bug = ""
        self.is_worth_repeating = False  # where the machine stopped it, and not its inputs
        self._is_dropped = False
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self._thread.start()
        self._thread.join(PATIENCE if waits else 0)

    @property
    def is_running(self) -> bool:
        return self._thread.is_alive()

    def drop(self) -> None:
        self._is_dropped = True

    def _tell(self, task: str, done: int, total: int) -> None:
        if self._is_dropped:
            raise _DroppedError
        self.progress = task, done, total

    def _run(self, work: Callable[[Workers], Outcome]) -> None:
        try:
            self.outcome = work(Workers(None, None, self._tell))
        except _DroppedError:
            pass
        except InputError as error:
            self.problems = error.problems
        except (MachineError, OSError) as error:
            self.problems, self.is_worth_repeating = (Problem(str(error), code="unreadable"),), True
        except Exception:
            self.bug = f"This is a bug in sifverify. Please report it.\n{traceback.format_exc()}"


class Jobs(Generic[Outcome]):
    """Those of the last few questions about one state of the files, so that two windows do not stop each other's."""

    def __init__(self) -> None:
        self._by_question: dict[Hashable, Job[Outcome]] = {}  # the one that was last asked for comes last

    def answering(
        self, question: Hashable, basis: object, work: Callable[[Workers], Outcome], may_repeat: bool
    ) -> Job[Outcome]:
        """The earlier job where it rests on the same, and otherwise a new one."""
        for asked in [asked for asked, job in self._by_question.items() if job.basis != basis]:
            self._by_question.pop(asked).drop()
        job = self._by_question.pop(question, None)
        if len(self._by_question) >= _MOST_QUESTIONS:
            self._by_question.pop(next(iter(self._by_question))).drop()
        if job is None or (may_repeat and job.is_worth_repeating):
            job = Job(basis, work)
        self._by_question[question] = job
        return job
