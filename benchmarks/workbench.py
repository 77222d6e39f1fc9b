"""How long the workbench takes to answer, from the request to the finished page."""

import itertools
import time
from pathlib import Path

from sifverify.workbench.bench import Bench
from sifverify.workbench.web.app import create_app
from sifverify.workers import collect_seldom


class Session:
    def __init__(self, path):
        collect_seldom()  # as the command does
        self.bench = Bench(Path(path))
        self.client = create_app(self.bench).test_client()

    def _settled(self, page, path):
        """As the page does, it asks again until every result is there."""
        while 'data-pending="0"' not in page:
            page = self.client.get(path).text

    def open(self):
        """The seconds to the first page, and to the last result on it."""
        start = time.perf_counter()
        page = self.client.get("/").text
        first = time.perf_counter() - start
        self._settled(page, "/")
        return first, time.perf_counter() - start

    def type(self, kind, name, at, key, texts):
        """The longest time for any of the texts, with all the functions that it touches."""
        path, times = f"/table?kind={kind}&id={name}&at={at}", []
        self.client.get(path)
        for text in texts:
            form = {"revision": self.bench.draft.revision, "kind": kind, "id": name, "at": at, "key": key, "text": text}
            start = time.perf_counter()
            self._settled(self.client.post("/do/set", data=form, follow_redirects=True).text, path)
            times.append(time.perf_counter() - start)
            if self.bench.now.problems or not self.bench.touched():
                raise SystemExit(f"{key} = {text} changed no result")
        return max(times)


def values(unit, count=5):
    return (f"{number} {unit}" for number in itertools.islice(itertools.count(3, 2), count))
