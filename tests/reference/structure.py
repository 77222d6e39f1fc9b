"""The votes and channels of a function, and the settings that reach each device (docs/project-file.md)."""

from dataclasses import dataclass, field

from reference.quantities import NEVER, fraction, hours, vote

SUBSYSTEMS = ("sensor", "logic", "final_element")


def first(key, places, otherwise=None):
    """A setting from the first of the tables that has it."""
    return next((place[key] for place in places if key in place), otherwise)


@dataclass(frozen=True)
class Settings:
    proof_test_interval: float | None
    proof_test_coverage: float
    first_proof_test: float | None
    partial_test_interval: float | None
    partial_test_coverage: float
    overhaul_interval: float | None
    mttr: float
    mrt: float
    detected_faults: str
    diagnostic_interval: float
    switch_over: float
    switches: bool  # it has `degrade`, even where that counts as `repair`
    test_regime: str
    test_duration: float
    test_error: float


@dataclass(eq=False)
class Item:
    """One device in one channel. Items of the same name are one piece of equipment."""

    tag: str  # its own or its channel's, or else its place
    position: int  # among the devices of that tag
    device: str
    data: dict  # the device's table
    settings: Settings
    phase: float  # the share of each interval at which it is first tested
    mission: float

    @property
    def name(self):
        return self.tag, self.position


@dataclass(eq=False)
class Channel:
    name: str  # its tags, or else its place
    items: list
    phase: float  # which a shared device need not have


@dataclass(eq=False)
class Vote:
    """MooN over `parts`, which are all channels or all votes."""

    name: str
    m: int
    trips_at: int
    tables: list  # its own, then those of the groups around it
    sif: dict
    defaults: dict
    parts: list = field(default_factory=list)

    @property
    def n(self):
        return len(self.parts)

    @property
    def k(self):
        """So many failed parts defeat it."""
        return self.n - self.m + 1

    @property
    def redundant(self):
        return self.m < self.n


def votes_in(part):
    return [] if isinstance(part, Channel) else [part, *(inner for p in part.parts for inner in votes_in(p))]


def channels_in(part):
    return [part] if isinstance(part, Channel) else [channel for p in part.parts for channel in channels_in(p)]


def items_in(part):
    return [item for channel in channels_in(part) for item in channel.items]


def distinct(items):
    """Each piece of equipment once."""
    return list({item.name: item for item in items}.values())


def holding(groups, items):
    """The names of the channels that fail with these items."""
    names = {item.name for item in items}
    channels = (channel for group in groups for channel in channels_in(group))
    return frozenset(channel.name for channel in channels if any(item.name in names for item in channel.items))


def mission_of(project, sif):
    return hours(first("mission_time", [sif, project.get("defaults", {})], "20 y"))


def subsystems_of(project, sif):
    return [read_group(project, sif, sif[name], name) for name in SUBSYSTEMS if sif.get(name, "none") != "none"]


def layers_of(project, sif):
    return [read_group(project, sif, layer, f"layers.{i}") for i, layer in enumerate(sif.get("layers", []), 1)]


def written_out(project, table):
    """Keys beside `use` override those of the shared group, and 1oo2D is 1oo2 with `degrade`."""
    while "use" in table:
        table = project["groups"][table["use"]] | {key: value for key, value in table.items() if key != "use"}
    return {"detected_faults": "degrade"} | table if table.get("vote", "").endswith("D") else table


def read_group(project, sif, table, name, around=(), phase=None):
    """`phase` is None until a staggered vote has given the group its turn."""
    table = written_out(project, table)
    m, n = vote(table.get("vote", "1oo1"))
    trips_at = vote(table["spurious_vote"])[0] if "spurious_vote" in table else m
    group = Vote(name, m, trips_at, [table, *around], sif, project.get("defaults", {}))
    regime = first("test_regime", [*group.tables, sif, group.defaults])
    staggers = regime == "staggered" and m < n and phase is None
    for i in range(n):
        turn = (i + 1) / n if staggers else phase
        if "members" in table:
            part = read_group(project, sif, table["members"][i], f"{name}.{i + 1}", group.tables, turn)
        else:
            part = read_channel(project, group, tags_of(table)[i], f"{name}#{i + 1}", turn or 1)
        group.parts.append(part)
    if staggers:  # a shared device is tested with the first channel that holds it
        phases = {}
        for item in items_in(group):
            item.phase = phases.setdefault(item.name, item.phase)
    return group


def tags_of(table):
    """For each channel its tag, or a list with one for each device. What has no tag has ""."""
    n = vote(table.get("vote", "1oo1"))[1]
    tags = table.get("tags", [""] * n)
    return [tags] if n == 1 and len(tags) > 1 else tags


def read_channel(project, group, tags, place, phase):
    devices = group.tables[0]["device"]
    devices = [devices] if isinstance(devices, str) else devices
    if isinstance(tags, str):
        name = tags or place
        names = [(name, position) for position in range(len(devices))]
    else:
        name = " + ".join(tags) if all(tags) else place
        names = [(tag, 0) if tag else (place, position) for position, tag in enumerate(tags)]
    items = []
    for own, device in zip(names, devices, strict=True):
        data = project["devices"][device]
        items.append(Item(*own, device, data, read_settings(group, data), phase, mission_of(project, group.sif)))
    return Channel(name, items, phase)


def read_settings(group, device):
    places = [*group.tables, group.sif, device, group.defaults]
    coverage_places = places if group.name.startswith("final_element") else [*group.tables, device]
    partial_interval = hours(first("partial_test_interval", places))
    partial_coverage = fraction(first("partial_test_coverage", coverage_places, 0)) if partial_interval else 0
    mttr = first("mttr", places, "8 h")
    interval, reaction = hours(first("proof_test_interval", places)), first("detected_faults", places, "repair")
    return Settings(
        proof_test_interval=interval,
        proof_test_coverage=1 if interval == NEVER else fraction(first("proof_test_coverage", places, 1)),
        first_proof_test=hours(first("first_proof_test", places)),
        partial_test_interval=partial_interval if partial_coverage else None,
        partial_test_coverage=partial_coverage,
        overhaul_interval=hours(first("overhaul_interval", places)),
        mttr=hours(mttr),
        mrt=hours(first("mrt", places, mttr)),
        detected_faults="repair" if (reaction, mttr) == ("degrade", "never") else reaction,
        diagnostic_interval=hours(first("diagnostic_interval", places, 0)),
        switch_over=fraction(first("switch_over", places, 1)),
        switches=reaction == "degrade",
        test_regime=first("test_regime", places, "simultaneous"),
        test_duration=hours(first("test_duration", places, 0)),
        test_error=fraction(first("test_error", places, 0)),
    )
