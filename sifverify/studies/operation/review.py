"""The periodic review: every function and hazard as operated, and every device against its design rate."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from sifverify import pipeline
from sifverify.assessment.findings.settling import finding, settled
from sifverify.assessment.hazard_verdict import assess_hazard
from sifverify.model.hazard import Hazard
from sifverify.results.operation import HazardReview, RecordedFailure, Review
from sifverify.results.records import Finding, Tool
from sifverify.studies.operation import findings
from sifverify.studies.operation.cases import Plant
from sifverify.studies.operation.due_dates import all_due
from sifverify.studies.operation.logbook import Logbook
from sifverify.studies.operation.verdicts import review_function, review_hazard
from sifverify.version import RESULTS_FORMAT, __version__
from sifverify.workers import HERE, Workers


def review(logbook: Logbook, sifs: Sequence[str] = (), workers: Workers = HERE) -> Review:
    """With `sifs`, only those functions are judged. A device's rate still rests on all its tags."""
    project, plant = logbook.project.only(sifs), Plant(logbook)
    pipeline.check(project)
    cases = [plant.case(function) for function in project.functions]
    done = workers.map("Reviewing", partial(review_function, analysis=project.analysis), cases)
    protected = {hazard.id: hazard for _, hazards in done for hazard in hazards}

    left_out = len(project.entries) - len(cases)
    held = [one for case in cases for one in logbook.inventory.functions[case.design.id].installed]
    names = {*(one.tag for one in held), *(case.design.id for case in cases)}
    used = {one.device for one in held}
    devices = [plant.devices[d.id] for d in project.devices if d.id in (used if left_out else plant.devices)]
    dangerous = [one for one in plant.history.failures if one.lacks or one.failure_class == "DU"]
    overdue = [due for due in all_due(logbook) if due.overdue_days and due.tagged]
    alone = {hazard.id: _hazard_alone(hazard, plant) for hazard in project.hazards if hazard.id not in protected}
    return Review(
        format=RESULTS_FORMAT,
        tool=Tool("sifverify", __version__),
        inputs=logbook.inputs,
        project=project.about.name or "",
        start=plant.operation.start.isoformat(),
        as_of=plant.operation.as_of.isoformat(),
        records=plant.history.by_year,
        functions_left_out=left_out,
        sifs=[function for function, _ in done],
        devices=devices,
        hazards=[protected.get(hazard.id) or alone[hazard.id][0] for hazard in project.hazards],
        dangerous_failures=[
            RecordedFailure(
                plant.operation.day(one.time).isoformat(),
                one.tag or None,
                one.sif or None,
                one.device or None,
                not one.lacks,
                one.remark or None,
                one.place,
            )
            for one in dangerous
            if not left_out or (one.tag or one.sif) in names
        ],
        overdue=[due for due in overdue if not left_out or due.tag in names],
        findings=[
            *(found for device in devices for found in findings.of_device(device)),
            *(found for _, warnings in alone.values() for found in warnings),
            *logbook.findings,
        ],
    )


def _hazard_alone(hazard: Hazard, plant: Plant) -> tuple[HazardReview, list[Finding]]:
    """With its warnings, which stand among those of the project."""
    operated, worse, found = plant.hazard_alone(hazard)
    result, design = (assess_hazard(one, None, None) for one in (operated, hazard))
    if result.verdict != "fail" and assess_hazard(worse, None, None).verdict == "fail":
        message = "With its safeguards' tests and failures as recorded, it is not tolerable. Keep to the plan."
        found.append(finding("not-as-planned", message))
    raised = {one.code for one in found}
    found = [one for one in settled(hazard.accepted, found, False) if one.code in raised]
    gaps = [one.message for one in found if one.level == "blocker" and not one.accepted]
    warnings = [one for one in found if one.level == "warning"]
    if gaps and result.verdict == "pass":
        return review_hazard(replace(result, verdict="incomplete", reasons=gaps), design), warnings
    return review_hazard(replace(result, reasons=result.reasons + gaps), design), warnings
