"""Where the same job is done for many items: here, on other cores, or on a Dask cluster. The results are the same."""

import atexit
import gc
import math
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

from sifverify.errors import InputError, MachineError
from sifverify.version import __version__

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

# Told what is being done, how much of it is done, and how much there is.
Progress = Callable[[str, int, int], None]

_TRIAL = 0.25  # seconds of work here, to judge how long the rest will take
_WORTH_SPREADING = 4.0  # seconds; starting the other processes takes about one
_MOST_JOBS = 8  # unless more are asked for, since each holds its own libraries in memory
_LARGEST_BATCH = 40
_CLUSTER_PATIENCE = 30.0  # seconds to wait for a scheduler, or for it to have a worker


def quietly(task: str, done: int, total: int) -> None:
    """The `Progress` that shows nothing."""


@dataclass(frozen=True)
class Workers:
    """With `jobs` of None, other cores are used only where that pays."""

    jobs: int | None = 1
    scheduler: str | None = None
    progress: Progress = quietly

    def map(self, task: str, job: Callable[[Item], Outcome], items: Sequence[Item]) -> list[Outcome]:
        """The outcomes, in the order of the items."""
        outcomes: list[Outcome] = []
        for batch in _on_cluster(job, items, self.scheduler) if self.scheduler else self._on_cores(job, items):
            outcomes += batch
            self.progress(task, len(outcomes), len(items))
        return outcomes

    def on_all_cores(self) -> "Workers":
        """For work that is known to be long, which needs no trial. A stated number of jobs stands."""
        return replace(self, jobs=self.jobs or _cores())

    def _on_cores(self, job: Callable[[Item], Outcome], items: Sequence[Item]) -> Iterator[list[Outcome]]:
        start, jobs = time.monotonic(), self.jobs
        for done, item in enumerate(items):
            spent, left = time.monotonic() - start, len(items) - done
            if jobs is None and done and spent > _TRIAL and spent / done * left > _WORTH_SPREADING:
                jobs = _cores()
            if min(jobs or 1, left) > 1:
                yield from _in_processes(job, items[done:], min(jobs or 1, left))
                return
            yield [job(item)]


HERE = Workers()


def collect_seldom() -> None:
    """A run makes millions of objects and almost no cycles, so searching for cycles as often as usual wastes time."""
    gc.set_threshold(50_000, 20, 20)
    atexit.unregister(gc.freeze)
    atexit.register(gc.freeze)  # or Python would take the last objects apart, just before the system frees them all


@contextmanager
def collecting_afterwards() -> Iterator[None]:
    """For work whose objects nearly all live until it ends. Cycles are sought once, and only among those objects."""
    was_enabled = gc.isenabled()
    gc.disable()
    gc.freeze()
    try:
        yield
    finally:
        gc.collect()
        gc.unfreeze()
        if was_enabled:
            gc.enable()


def _cores() -> int:
    from joblib import cpu_count

    return min(_MOST_JOBS, int(cpu_count()))


def _batches(items: Sequence[Item], workers: int) -> list[Sequence[Item]]:
    size = min(_LARGEST_BATCH, math.ceil(len(items) / (16 * workers)))
    return [items[start : start + size] for start in range(0, len(items), size)]


def _work(job: Callable[[Item], Outcome], batch: Sequence[Item], version: str) -> list[Outcome]:
    if version != __version__:
        raise MachineError(f"a worker has sifverify {__version__}, not {version}; install one version everywhere")
    return list(map(job, batch))


def _in_processes(job: Callable[[Item], Outcome], items: Sequence[Item], jobs: int) -> Iterator[list[Outcome]]:
    from joblib import Parallel, delayed

    parallel = Parallel(jobs, return_as="generator", batch_size=1, max_nbytes=None, initializer=collect_seldom)
    try:
        yield from parallel(delayed(_work)(job, batch, __version__) for batch in _batches(items, jobs))
    except BrokenExecutor:
        raise MachineError("a worker process was killed, perhaps for lack of memory; use fewer --jobs") from None


def _on_cluster(job: Callable[[Item], Outcome], items: Sequence[Item], address: str) -> Iterator[list[Outcome]]:
    """Each task carries its own inputs, so the scheduler can hand a lost worker's tasks to another."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise MachineError('--scheduler needs Dask; install sifverify with its extra "dask"') from None
    try:
        client = Client(address, timeout=_CLUSTER_PATIENCE, set_as_default=False)
    except ValueError as error:
        raise InputError(f"--scheduler: {error}; write the address like tcp://HOST:8786", code="bad-value") from None
    except OSError:
        raise MachineError(f"no Dask scheduler answers at {address}; check the address, and that it runs") from None
    with client:
        batches = _batches(items, max(2, sum(client.nthreads().values())))
        futures = [client.submit(partial(_work, job, batch, __version__), pure=False) for batch in batches]
        try:
            while futures:
                try:
                    yield futures[0].result(timeout=_CLUSTER_PATIENCE)
                    del futures[0]
                except TimeoutError:
                    if not client.nthreads():
                        raise MachineError(f"the Dask scheduler at {address} has no workers; start some") from None
        except (KilledWorker, ImportError, CancelledError) as error:
            raise MachineError(f"the Dask cluster could not do the work: {error}") from None
