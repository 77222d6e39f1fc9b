"""A schedule as iCalendar (RFC 5545)."""

import datetime
import json
import uuid
from collections import Counter

from icalendar import Calendar, Event

from sifverify.presentation.operation import schedule as words
from sifverify.results.operation import Schedule

_NAMESPACE = uuid.UUID("6f1d3c0e-52b7-4a59-9d48-0c7e5a1b83f2")  # never changed, or calendars would show each test twice
_EPOCH = datetime.date(1970, 1, 1)


def calendar(schedule: Schedule) -> bytes:
    """An all-day event for each test. One that is overdue stands on the schedule's own day, where it is seen.

    A later schedule has the same UIDs and a higher sequence number, so that a calendar moves its events.
    """
    as_of = datetime.date.fromisoformat(schedule.as_of)
    whole = Calendar()
    whole.add("prodid", f"-//sifverify//sifverify {schedule.tool.version}//EN")
    whole.add("version", "2.0")
    whole.add("x-wr-calname", f"Tests: {schedule.project}")
    alike = Counter((test.tag, test.test) for test in schedule.tests)
    for test in schedule.tests:
        day = as_of if test.overdue_days else datetime.date.fromisoformat(test.due)
        apart = [sorted(test.coverage), test.interval, test.sifs] if alike[test.tag, test.test] > 1 else []
        event = Event()
        event.add("uid", str(uuid.uuid5(_NAMESPACE, json.dumps([schedule.project, test.tag, test.test, *apart]))))
        event.add("dtstamp", datetime.datetime.combine(as_of, datetime.time(), datetime.UTC))
        event.add("sequence", max(0, (as_of - _EPOCH).days))
        event.add("dtstart", day)
        event.add("dtend", day + datetime.timedelta(days=1))
        event.add("summary", words.title(test))
        event.add("description", "\n".join([*words.details(test), f"Project: {schedule.project}, as of {as_of}"]))
        event.add("transp", "TRANSPARENT")
        whole.add_component(event)
    return bytes(whole.to_ical())
