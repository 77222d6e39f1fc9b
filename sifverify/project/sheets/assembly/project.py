"""The rows of all tables, put together as one project file's data."""

import re
from collections import defaultdict

from sifverify.errors import code_of
from sifverify.project.format.fields import key_form, suggestion
from sifverify.project.format.schema import AnalysisTable, Defaults, ProjectTable
from sifverify.project.sheets.assembly.asides import check_asides
from sifverify.project.sheets.assembly.devices import Devices
from sifverify.project.sheets.assembly.functions import Functions
from sifverify.project.sheets.assembly.hazards import put_hazards
from sifverify.project.sheets.assembly.index import Index
from sifverify.project.sheets.assembly.merging import with_lists
from sifverify.project.sheets.assembly.nesting import Nesting, Path
from sifverify.project.sheets.assembly.specifications import add_specifications
from sifverify.project.sheets.cells import Spot
from sifverify.project.sheets.headers.column_names import Header
from sifverify.project.sheets.headers.vocabulary import parts_of
from sifverify.project.sheets.rows.account import Doubt
from sifverify.project.sheets.rows.lists import as_list
from sifverify.project.sheets.rows.reader import Reader
from sifverify.project.sheets.rows.records import Line, Record, entries, put_part
from sifverify.project.sheets.rows.values import has_decimal_commas, read_cell

SETTINGS = [
    *(f"project.{key}" for key in ProjectTable.model_fields if key != "revisions"),
    *(f"analysis.{key}" for key in AnalysisTable.model_fields),
    *(f"defaults.{key}" for key in Defaults.model_fields),
    "report.paper",
]


class Assembly:
    """`top` is the project."""

    def __init__(self, reader: Reader, start: Spot) -> None:
        self.account, self.top = reader.account, Record(start)
        self._settings: dict[str, Spot] = {}
        self._shared: dict[Path, list[Record]] = {}
        lines: dict[str, list[Line]] = defaultdict(list)
        for line in reader.lines:
            lines[line.kind].append(line)
        self.devices = devices = Devices(self.account, Record(start))
        functions = Functions(self.account, devices, Index(reader.index, self.account))
        devices.add(lines["devices"])
        functions.add(lines["functions"])
        devices.settle()
        steps = {"settings": self._setting, "revisions": self._revision, "groups": self._shared_group}
        steps |= {"common_cause": functions.add_listed, "accepted": functions.add_listed, "left_out": self._left_out}
        for kind, step in steps.items():
            for line in lines[kind]:
                step(line)
        add_specifications(reader.specified, functions.found, self.account)
        for key, value, spot in entries(reader.about or Record(start)):
            if key not in self._table("project").values:
                self._table("project").put(key, value, spot)
        if self._shared:
            Nesting(self._shared, None, self.account).put_into(self._table("groups"), ())
        if devices.table.values:
            self.top.values["devices"] = devices.table
        if functions.found:
            self.top.values["sif"] = list(functions.found.values())
        put_hazards(reader.lopa, self.top, devices.table.values, self.account)
        check_asides(functions.found, self.account)
        for mention in self.account.mentions.of_devices(devices.table.values):
            self.account.doubt(mention.spot, mention.text, mention.subjects)
        for doubt in self.account.doubts.values():
            self._record(doubt)

    def _table(self, name: str) -> Record:
        table: Record = self.top.values.setdefault(name, Record(self.top.spot))
        return table

    def _setting(self, line: Line) -> None:
        name, account = line.id, self.account
        setting, _, part = ".".join(map(key_form, name.split("."))).replace(".", "/", 1).partition(".")
        setting = setting.replace("/", ".")
        if line.cell is None:
            return
        if setting not in SETTINGS or part not in ("", *parts_of(setting.partition(".")[2])):
            remedy = suggestion(name, SETTINGS, "write it like defaults.mission_time")
            account.refuse(line.id_spot, "unknown-key", f'"{name}" is not a known setting; {remedy}')
            return
        table, key = setting.split(".")
        spot = line.record.spots["value"]
        if (first := self._settings.setdefault(f"{setting}.{part}", spot)) != spot:
            account.refuse(spot, "duplicate", f"is also stated at {first}; keep one", name)
        try:
            value = read_cell(line.cell, Header(key, part=part or None), has_decimal_commas(spot.sheet))
            put_part(self._table(table), key, part or None, as_list(key, value), spot)
        except ValueError as error:
            account.refuse(spot, code_of(error), str(error), name)

    def _revision(self, line: Line) -> None:
        line.record.values = {"revision": line.id, **line.record.values}
        self._table("project").values.setdefault("revisions", []).append(line.record)

    def _shared_group(self, line: Line) -> None:
        member = str(line.record.values.pop("member", ""))
        if not re.fullmatch(r"([1-9][0-9]{0,2}(\.|$))*", member):
            message = f'"{member}" is not a member\'s number; write it like 2 or 2.1'
            self.account.refuse(line.record.spots["member"], "bad-value", message)
            return
        path: Path = (line.id, *map(int, re.findall("[0-9]+", member)))
        if earlier := self._shared.setdefault(path, []):
            message = f"is also defined at {earlier[0].spot}; keep one, or rename it"
            self.account.refuse(line.id_spot, "duplicate", message, line.id)
        earlier.append(with_lists(line.record, self.account, self.devices.table.values))

    def _left_out(self, line: Line) -> None:
        entry = Record(line.record.spot, {"text": line.id})
        for key, value, spot in entries(line.record):
            entry.put(key.removeprefix("left_out_"), value, spot)
        self.top.values.setdefault("left_out", []).append(with_lists(entry, self.account))

    def _record(self, doubt: Doubt) -> None:
        """One that bears on all the devices or functions of an imported project names none, to stay short."""
        entry = Record(doubt.spot, {"text": doubt.text, "place": doubt.spot.place})
        named = {kind: [s.id for s in doubt.subjects if s.kind == kind and s.id] for kind in ("devices", "functions")}
        is_all = (
            self.account.strict
            and len(named["functions"]) > 1
            and set(named["functions"]) >= {function.values["id"] for function in self.top.values.get("sif", ())}
        )
        if not is_all and all(subject.kind for subject in doubt.subjects):
            entry.values |= {kind: ids for kind, ids in named.items() if ids}
        self.top.values.setdefault("left_out", []).append(entry)
