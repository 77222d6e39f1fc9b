"""Work that may take long, done in the background while its page shows how far it is."""

import threading
import traceback
from collections.abc import Callable
from typing import Generic, TypeVar

from sifverify.errors import InputError, MachineError, Problem
from sifverify.workers import Workers

Outcome = TypeVar("Outcome")

PATIENCE = 1.5  # seconds that the request which starts a job waits for it


class _DroppedError(Exception):
    """Nobody wants the outcome any more."""


class Job(Generic[Outcome]):
    """Once it has ended, it has an outcome or problems. `basis` is all that the outcome rests on."""

    def __init__(self, basis: object, work: Callable[[Workers], Outcome]) -> None:
        self.basis = basis
        self.progress = "", 0, 0
        self.outcome: Outcome | None = None
        self.problems: tuple[Problem, ...] = ()
        self._is_dropped = False
        self._thread = threading.Thread(target=self._run, args=(work,), daemon=True)
        self._thread.start()
        self._thread.join(PATIENCE)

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
            self.problems = (Problem(str(error)),)
        except Exception:
            self.problems = (Problem(f"This is a bug in sifverify. Please report it.\n{traceback.format_exc()}"),)


def on_basis(earlier: Job[Outcome] | None, basis: object, work: Callable[[Workers], Outcome]) -> Job[Outcome]:
    """The earlier job where it rests on the same, and otherwise a new one in its place."""
    if earlier and earlier.basis == basis:
        return earlier
    if earlier:
        earlier.drop()
    return Job(basis, work)
