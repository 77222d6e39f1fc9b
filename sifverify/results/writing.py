"""Results as JSON."""

import io
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from typing import Any

from pydantic import TypeAdapter

from sifverify.results.records import FunctionResult, Record, ResultsFile

adapter: Callable[[Any], TypeAdapter[Any]] = cache(TypeAdapter)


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


def record_bytes(record: Record) -> bytes:
    """A review, a what-if or a schedule, in ASCII."""
    return adapter(type(record)).dump_json(record, indent=2, ensure_ascii=True) + b"\n"
