"""The records, sorted by what they speak of. Times are hours from the start."""

from collections import defaultdict
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from sifverify.model.operation import TESTS, Event, Operation, Test
from sifverify.studies.operation.inventory import Installed, Inventory

if TYPE_CHECKING:
    import pandas

# An overhaul does all that a proof test does, and that does all that a partial test does.
_COUNTS_AS: dict[Test, tuple[Test, ...]] = {
    "overhaul": ("overhaul",),
    "proof test": ("proof test", "overhaul"),
    "partial test": TESTS,
}


class Failure(NamedTuple):
    time: float
    tag: str
    sif: str
    device: str  # the tag's only one, where the record names none
    failure_class: str
    duration: float | None
    remark: str
    place: str
    lacks: str  # what the record would need before it can be counted


class Span(NamedTuple):
    start: float
    end: float


class History:
    def __init__(self, frame: "pandas.DataFrame", operation: Operation, inventory: Inventory) -> None:
        import pandas

        self._inventory = inventory
        frame = frame.assign(time=(frame["date"] - pandas.Timestamp(operation.start)) / pandas.Timedelta(hours=1))
        # A year with no record stands too, since a gap in the records is what a reader looks for.
        self.by_year: dict[int, dict[Event, int]] = {
            year: {} for year in range(operation.start.year, operation.day(max(0, operation.period - 1)).year + 1)
        }
        counts: Any = frame.groupby([frame["date"].dt.year, "event"]).size()
        for (year, event), count in counts.items():
            self.by_year.setdefault(int(year), {})[event] = int(count)

        tests = frame[frame["event"].isin(TESTS)]
        self._of_tags = _times(tests[tests["tag"] != ""], ["event", "tag", "device"])
        self._of_functions = _times(tests[tests["tag"] == ""], ["event", "sif", "device"])
        self._tests: dict[tuple[Test, str, str], list[float]] = {}

        self.failures = [self._failure(row) for row in frame[frame["event"] == "failure"].itertuples()]
        self.failures_of: dict[str, list[Failure]] = defaultdict(list)  # by tag
        self.untagged_failures: dict[str, list[Failure]] = defaultdict(list)  # by function
        for failure in self.failures:
            (self.failures_of[failure.tag] if failure.tag else self.untagged_failures[failure.sif]).append(failure)

        self.demands, self.trips = (self._counts(frame[frame["event"] == e]) for e in ("demand", "spurious trip"))
        on_tags = frame[(frame["event"] == "demand") & (frame["tag"] != "")]
        self.tag_demands: dict[str, list[float]] = _times(on_tags, ["tag"])
        bypasses = frame[frame["event"] == "bypass"]
        self.tag_bypasses = _spans(bypasses[bypasses["tag"] != ""], "tag")
        self.function_bypasses = _spans(bypasses[bypasses["tag"] == ""], "sif")

    def tests(self, test: Test, tag: str, device: str) -> list[float]:
        """With those that do more. A test of a whole function counts for each of its tags."""
        if (test, tag, device) not in self._tests:
            times = set(self.own_tests(test, tag, device))
            for sif in self._inventory.testers.get(tag, ()) if self._of_functions else ():
                times.update(_of(self._of_functions, test, sif, device))
            self._tests[test, tag, device] = sorted(times)
        return self._tests[test, tag, device]

    def own_tests(self, test: Test, tag: str, device: str) -> list[float]:
        """Only those that name the tag."""
        return sorted(set(_of(self._of_tags, test, tag, device)))

    def dangerous_failures(self, one: Installed) -> list[Failure]:
        return [failure for failure in self.failures_by(one) if failure.failure_class == "DU"]

    def failures_by(self, one: Installed) -> list[Failure]:
        return [f for f in self.failures_of.get(one.tag, ()) if f.device == one.device and not f.lacks]

    def _failure(self, row: Any) -> Failure:
        devices = list(self._inventory.devices.get(row.tag, ()))
        device = row.device or (devices[0] if len(devices) == 1 else "")
        absent = {"class": not row.failure_class, "tag": not row.tag, "device": len(devices) > 1 and not device}
        lacks = " and ".join(name for name, is_absent in absent.items() if is_absent)
        duration = row.duration if row.duration > 0 else None
        return Failure(row.time, row.tag, row.sif, device, row.failure_class, duration, row.remark, row.place, lacks)

    def _counts(self, rows: "pandas.DataFrame") -> dict[str, int]:
        """By function. A record without one counts for each that holds its tag.

        Records at one time on different tags are one event, as when all three transmitters of a vote see a demand.
        """
        holders = rows["tag"].map(lambda tag: list(self._inventory.testers.get(tag, ())))
        named = rows.assign(holder=holders.where(rows["sif"] == "", rows["sif"])).explode("holder")
        on_each_tag = named.groupby(["holder", "time", "tag"]).size()
        counts: Any = on_each_tag.groupby(level=["holder", "time"]).max().groupby(level="holder").sum()
        return {sif: int(count) for sif, count in counts.items()}


def _times(rows: "pandas.DataFrame", keys: list[str]) -> dict[Any, list[float]]:
    times = rows["time"].to_numpy()
    return {key: times[at].tolist() for key, at in rows.groupby(keys).indices.items()}


def _of(times: dict[Any, list[float]], test: Test, subject: str, device: str) -> Iterable[float]:
    """A test that names no device counts for all."""
    return (
        time for event in _COUNTS_AS[test] for name in ("", device) for time in times.get((event, subject, name), ())
    )


def _spans(rows: "pandas.DataFrame", subject: str) -> dict[str, list[Span]]:
    """Those of one subject that would overlap are laid end to end, since a date seldom comes with its time."""
    spans: dict[str, list[Span]] = defaultdict(list)
    for name, start, duration in zip(rows[subject], rows["time"], rows["duration"], strict=True):
        start = max(start, spans[name][-1].end) if spans[name] else start
        spans[name].append(Span(start, start + duration))
    return dict(spans)
