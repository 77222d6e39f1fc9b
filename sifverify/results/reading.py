"""Reading a results file."""

import json

from pydantic import ValidationError

from sifverify.errors import InputError, Problem
from sifverify.project.format.encodings import decode
from sifverify.results.records import ResultsFile
from sifverify.results.writing import adapter
from sifverify.version import RESULTS_FORMAT


def read_results(content: bytes, label: str) -> ResultsFile:
    def refuse(message: str) -> InputError:
        return InputError([Problem(message, label, code="unreadable")])

    try:
        text = decode(content)
        data = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise refuse(f"is not JSON ({error}); make it again with `verify --format json`") from None
    version = data.get("format") if isinstance(data, dict) else None
    if isinstance(version, int) and version > RESULTS_FORMAT:
        raise refuse(f"has format {version}, and this version reads format {RESULTS_FORMAT}; install a newer sifverify")
    try:
        results: ResultsFile = adapter(ResultsFile).validate_json(text, strict=True)
    except ValidationError as failure:
        where = ".".join(map(str, failure.errors()[0]["loc"])) or "the top"
        raise refuse(
            f"is not a results file that this version knows (see {where}); make it again, or upgrade"
        ) from None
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
