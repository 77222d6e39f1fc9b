"""Reading a results file, or a review."""

import json
from functools import partial
from typing import TypeVar

from pydantic import ValidationError

from sifverify.errors import InputError, Problem
from sifverify.project.format.encodings import decode
from sifverify.results.operation import Review
from sifverify.results.records import ResultsFile
from sifverify.results.writing import adapter
from sifverify.version import RESULTS_FORMAT

_Stored = TypeVar("_Stored", ResultsFile, Review)


def _refusal(label: str, message: str) -> InputError:
    return InputError([Problem(message, label, code="unreadable")])


def _read(kind: type[_Stored], content: bytes, label: str, command: str) -> _Stored:
    refuse = partial(_refusal, label)
    try:
        text = decode(content)
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise refuse(f"is not JSON ({error}); make it again with `{command} --format json`") from None
    version = data.get("format") if isinstance(data, dict) else None
    if isinstance(version, int) and version > RESULTS_FORMAT:
        raise refuse(f"has format {version}, and this version reads format {RESULTS_FORMAT}; install a newer sifverify")
    try:
        stored: _Stored = adapter(kind).validate_json(text, strict=True)
    except ValidationError as failure:
        where = ".".join(map(str, failure.errors()[0]["loc"])) or "the top"
        raise refuse(
            f"is not a results file that this version knows (see {where}); make it again, or upgrade"
        ) from None
    return stored


def read_review(content: bytes, label: str) -> Review:
    return _read(Review, content, label, "review")


def read_results(content: bytes, label: str) -> ResultsFile:
    results, refuse = _read(ResultsFile, content, label, "verify"), partial(_refusal, label)
    ids = [function.id for function in results.sifs]
    used = {part.device for function in results.sifs for group in function.groups for part in group.devices}
    if len(set(ids)) < len(ids) or not used <= set(results.devices) or not results.inputs:
        raise refuse("repeats a function, or lacks a device or its inputs; make it again with `verify --format json`")
    hazards = [hazard.id for hazard in results.hazards]
    equipment = (group for hazard in results.hazards for safeguard in hazard.safeguards for group in safeguard.groups)
    used = {part.device for group in equipment for part in group.devices}
    named = {hazard.sif for hazard in results.hazards if hazard.sif}
    if len(set(hazards)) < len(hazards) or not used <= set(results.devices) or not named <= set(ids):
        raise refuse("repeats a hazard, or lacks its function or a device; make it again with `verify --format json`")
    return results
