"""A project with its records."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field

from sifverify.assessment.findings.settling import finding
from sifverify.errors import InputError
from sifverify.model.operation import Operation
from sifverify.project.loading import Project
from sifverify.results.records import Finding, InputFile
from sifverify.studies.operation.history import History
from sifverify.studies.operation.inventory import Inventory


@dataclass(frozen=True, repr=False)
class Logbook:
    project: Project
    inventory: Inventory
    contents: Mapping[str, bytes]  # the project's files, and then the records
    history: History | None = None  # None without [operation]
    findings: list[Finding] = field(default_factory=list)  # about the reading of the records

    @property
    def inputs(self) -> list[InputFile]:
        return [InputFile(name, hashlib.sha256(data).hexdigest()) for name, data in self.contents.items()]

    def in_service(self) -> tuple[Operation, History]:
        if self.project.operation is None or self.history is None:
            message = 'is missing; add [operation] with start, as_of and records = ["records.csv"] (docs/operation.md)'
            raise InputError([self.project.main.place.at("operation").problem("missing", message)])
        return self.project.operation, self.history


def open_logbook(project: Project) -> Logbook:
    """`project` must be whole, since every tag of a device bears on its rate."""
    inventory = Inventory(project)
    if project.operation is None:
        return Logbook(project, inventory, project.contents)
    from sifverify.project.records.reading import Known, read_records

    functions = {name: holdings.tags for name, holdings in inventory.functions.items()}
    records = read_records(project, Known(inventory.devices, functions))
    history = History(records.frame, project.operation, inventory)
    findings = [finding(remark.code, remark.message, remark.subject) for remark in records.remarks]
    return Logbook(project, inventory, {**project.contents, **records.contents}, history, findings)
