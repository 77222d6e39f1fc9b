"""Results as JSON."""

import io
from dataclasses import replace
from functools import cache
from typing import Any

from pydantic import TypeAdapter

from sifverify.results.records import FunctionResult, ResultsFile


@cache
def adapter(kind: Any) -> TypeAdapter[Any]:
    return TypeAdapter(kind)


def json_bytes(results: ResultsFile) -> bytes:
    """In ASCII, and a function at a time, so that the text of a large site is in memory only once."""
    frame = adapter(ResultsFile).dump_json(replace(results, sifs=[]), indent=2, ensure_ascii=True)
    before, _, after = frame.partition(b'\n  "sifs": []')
    text = io.BytesIO()
    text.write(before + b'\n  "sifs": [')
    for index, function in enumerate(results.sifs):
        lines = b"\n" + adapter(FunctionResult).dump_json(function, indent=2, ensure_ascii=True)
        text.write((b"," if index else b"") + lines.replace(b"\n", b"\n    "))
    text.write(b"\n  ]" + after + b"\n")
    return text.getvalue()
