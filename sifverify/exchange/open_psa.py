"""A function's fault tree in the Open-PSA Model Exchange Format, for another engine to recompute."""

import re
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from sifverify.methods.fault_tree.averaging.clocks import Age, Bypass, Clock, Worn
from sifverify.methods.fault_tree.events import Event, EventMaker, Kind
from sifverify.methods.fault_tree.logic.nodes import Gate, Leaf, Node
from sifverify.methods.fault_tree.tree import dangerous_tree
from sifverify.model.calendar import Dates
from sifverify.model.common_cause.sizes import has_lumped_subsets
from sifverify.model.function import Function
from sifverify.model.parameter import point
from sifverify.model.wear import Ageing

NEVER_EXPRESSED = (
    "The files give PFDavg at the point estimate. PFH, spurious trips, bands and the verdict are not in them."
)
_YOUNGEST = 1e-9  # hours; engines take no power of 0
_RESERVED = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)
_WHAT = {
    Kind.HIDDEN: "hidden failure",
    Kind.UNTESTED: "hidden failure that no proof test reveals",
    Kind.CERTIFIED: "certified average",
    Kind.REPAIRED: "detected fault under repair",
    Kind.DEGRADED: "detected fault, degraded",
    Kind.WAITING: "fault waiting for a self-test",
    Kind.BYPASS: "bypassed for a test",
    Kind.UNREPAIRED: "detected fault that is not repaired",
    Kind.TEST_ERROR: "left failed by a proof test",
}
_CLOCKS = {
    Age: "Hours in which a failure can have arisen",
    Bypass: "1 while a test keeps it failed",
    Worn: "Cumulative hazard of wear-out that no test has revealed",
}


def file_names(ids: Iterable[str]) -> list[str]:
    """ID.xml, made safe on every system: an id never steers a path, and no two share a file."""
    names: dict[str, str] = {}
    for function_id in ids:
        stem = re.sub(r"[^\w.\- ]|^[.\- ]|[. ]$", "_", function_id[:60])
        stem = f"_{stem}" if _RESERVED.fullmatch(stem.split(".")[0].strip()) else stem
        while stem.casefold() in names:
            stem += "_"
        names[stem.casefold()] = f"{stem}.xml"
    return list(names.values())


def not_expressed(function: Function) -> list[str]:
    """What this function has that its file leaves out, or holds only as a figure worked out here."""
    parts = function.components()
    facts = {
        "its layers are left out": function.layers,
        "test-independent failures (p_tif) are left out": any(part.p_tif for part in parts),
        "channels with independent test dates hold their mission averages": any(
            channel.independent for channel in function.channels().values()
        ),
        "common causes with too many subsets fail all their channels": has_lumped_subsets(function, by_count=False),
        "certified devices hold constant probabilities": any(part.device.certificate for part in parts),
    }
    return [fact for fact, holds in facts.items() if holds]


def _call(name: str, *arguments: Element | float) -> Element:
    element = Element(name)
    element.extend(x if isinstance(x, Element) else Element("float", value=repr(float(x))) for x in arguments)
    return element


def _any(name: str, arguments: list[Element]) -> Element:
    return arguments[0] if len(arguments) == 1 else _call(name, *arguments)


def _last_test(dates: Dates, delay: float, before_any: float) -> Element:
    """The date of the last test that was at least `delay` ago."""
    since_first = _call("sub", Element("system-mission-time"), dates.first + delay)
    date = _call(
        "add", dates.first, _call("mul", dates.interval, _call("floor", _call("div", since_first, dates.interval)))
    )
    return _call("ite", _call("lt", Element("system-mission-time"), dates.first + delay), before_any, date)


def _worn(ageing: Ageing, time: Element) -> Element:
    """The cumulative hazard up to a time, over all the overhauls before it."""

    def up_to(age: Element | float) -> Element:
        return _call("pow", _call("div", _call("max", _YOUNGEST, age), ageing.scale), ageing.shape)

    if not ageing.overhaul:
        return up_to(time)
    services = _call("floor", _call("div", time, ageing.overhaul))
    age = _call("sub", time, _call("mul", services, ageing.overhaul))
    return _call("add", _call("mul", services, up_to(ageing.overhaul)), up_to(age))


def _reading(clock: Clock, mission: float) -> Element:
    """Tests that fall on the mission's end have no effect on its average."""
    now = Element("system-mission-time")
    if isinstance(clock, Worn):
        before = _call("sub", now, _reading(clock.since, mission))
        return _call("max", 0.0, _call("sub", _worn(clock.ageing, now), _worn(clock.ageing, before)))
    if isinstance(clock, Age):
        if not clock.tests:
            return now
        last = _any("max", [_last_test(dates, clock.repair, 0.0) for dates in clock.tests])
        return _call("max", 0.0, _call("sub", now, last))
    assert isinstance(clock, Bypass)
    last = _any("max", [_last_test(dates, clock.start, -mission) for dates in clock.tests])
    return _call("ite", _call("lt", _call("sub", now, last), clock.start + clock.duration), 1.0, 0.0)


class _Writer:
    def __init__(self, function: Function) -> None:
        self.mission = function.mission_time
        self.tree, self.data = Element("define-fault-tree", name="function"), Element("model-data")
        self._clocks: dict[Clock, str] = {}
        self._events: dict[tuple[Leaf, Event], str] = {}
        self._gates: dict[tuple[Node, bool], Element | None] = {}

    def define(self, parent: Element, kind: str, name: str, label: str, body: Element) -> Element:
        definition = SubElement(parent, f"define-{kind}", name=name)
        if label:
            SubElement(definition, "label").text = label
        definition.append(body)
        return Element(kind, name=name)

    def gate(self, label: str, formula: Element, name: str | None = None) -> Element:
        return self.define(self.tree, "gate", name or f"gate-{len(self.tree) + 1}", label, formula)

    def _event(self, leaf: Leaf, event: Event) -> Element:
        if (leaf, event) not in self._events:
            time: Element | float = 1.0
            if event.clock is not None:
                if event.clock not in self._clocks:
                    self._clocks[event.clock] = name = f"clock-{len(self._clocks) + 1}"
                    about = _CLOCKS[type(event.clock)]
                    self.define(self.data, "parameter", name, about, _reading(event.clock, self.mission))
                time = Element("parameter", name=self._clocks[event.clock])
            self._events[leaf, event] = name = f"event-{len(self._events) + 1}"
            label = ": ".join(filter(None, (leaf.label, event.device, _WHAT[event.kind])))
            self.define(self.data, "basic-event", name, label, _call("exponential", event.hazard, time))
        return Element("basic-event", name=self._events[leaf, event])

    def failed(self, node: Node, degraded_only: bool = False) -> Element | None:
        """A reference to the node's gate, or None where nothing can fail it."""
        if (node, degraded_only) not in self._gates:
            self._gates[node, degraded_only] = self._build(node, degraded_only)
        return self._gates[node, degraded_only]

    def _build(self, node: Node, degraded_only: bool) -> Element | None:
        label = f"{node.label}, by detected faults alone" if degraded_only and node.label else node.label
        if isinstance(node, Leaf):
            events = [e for e in node.events if e.hazard and (e.kind is Kind.DEGRADED or not degraded_only)]
            return self.gate(label, _any("or", [self._event(node, event) for event in events])) if events else None
        # An argument may stand only once in a gate, so one that repeats gets a gate of its own.
        inputs: list[Element] = []
        for child in node.children:
            if (reference := self.failed(child, degraded_only)) is not None:
                inputs.append(self.gate("", reference) if reference in inputs else reference)
        if len(inputs) < node.k:
            return None
        formula = _any("or" if node.k == 1 else "and" if node.k == len(inputs) else "atleast", inputs)
        if formula.tag == "atleast":
            formula.set("min", str(node.k))
        reference = self.gate(label, formula) if len(inputs) > 1 else formula
        if node.shuts_down and (shutdown := self.failed(node.children[0], True)) is not None:
            running = self.gate("not shut down", _call("not", shutdown))
            return self.gate(f"{label} is dangerously failed", _call("and", reference, running))
        return reference

    def prune(self, top: str) -> None:
        """Drop what the top gate does not reach: an engine would take such a gate for another top event."""
        definitions = {definition.get("name"): definition for definition in (*self.tree, *self.data)}
        reached: list[str | None] = [top]
        for name in reached:
            reached += [used for part in definitions[name].iter() if (used := part.get("name")) and used not in reached]
        for parent in (self.tree, self.data):
            parent[:] = [definition for definition in parent if definition.get("name") in reached]


def model(function: Function) -> bytes:
    top: Gate = dangerous_tree(function, EventMaker(function.mission_time, point), by_count=False).top
    writer = _Writer(function)
    failed = writer.failed(top)
    if failed is None:
        failed = writer.define(writer.data, "basic-event", "never", "Nothing can fail", Element("float", value="0"))
    writer.gate(f"{function.id} is dangerously failed", failed, "top")
    writer.prune("top")
    root = Element("opsa-mef")
    remarks = [
        f"Times are in hours. The mission time, {function.mission_time:.10g} h, is given to the engine.",
        NEVER_EXPRESSED,
    ]
    remarks += [f"Here {fact}." for fact in not_expressed(function)]
    SubElement(root, "label").text = " ".join(remarks)
    root.extend([writer.tree, writer.data])
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, "unicode")}\n'.encode()
