"""Someone at the workbench, without a browser."""

import html
import re

from sifverify.workbench.bench import Bench
from sifverify.workbench.state import Target
from sifverify.workbench.web.app import create_app


class User:
    def __init__(self, path):
        self.bench = Bench(path)
        app = create_app(self.bench)
        app.testing = True
        self.client = app.test_client()

    def see(self, path="/", **query):
        answer = self.client.get(path, query_string=query, follow_redirects=True)
        assert answer.status_code == 200
        return answer.text

    def table(self, id, at="", kind="function", **more):
        return self.see("/table", kind=kind, id=id, at=at, **more)

    def do(self, action, id="", at="", kind="function", **form):
        self.bench.draft.follow_disk()
        form = {"revision": self.bench.draft.revision, "kind": kind, "id": id, "at": at, **form}
        return self.client.post(f"/do/{action}", data=form, follow_redirects=True).text

    def type(self, id, at, key, text, kind="function"):
        return self.do("set", id, at, kind, key=key, text=text)

    def written(self, id, at="", kind="function"):
        return self.bench.now.find(Target(kind, id, at)).data

    def result(self, id):
        self.bench.compute([(self.bench.now, id)], 60)
        return self.bench.result(self.bench.now, id)


def words(page, part):
    """The text of the element with this id, roughly."""
    start = page.index(f'id="{part}"')
    end = page.find("data-live", page.index(">", start))
    return " ".join(html.unescape(re.sub("<[^>]*>?", " ", page[page.index(">", start) + 1 : end])).split())
