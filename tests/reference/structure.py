"""The votes and channels of a function, and the settings that reach each device (docs/project-file.md)."""

from dataclasses import dataclass, field

from reference.quantities import fraction, hours, vote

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
    test_regime: str
    test_duration: float


@dataclass(eq=False)
class Item:
    """One device in one channel."""

    channel: str  # its tag, or else its place
    position: int
    device: str
    data: dict  # the device's table
    settings: Settings
    phase: float  # the share of each interval at which it is first tested
    mission: float

    @property
    def name(self):
        return self.channel, self.position


@dataclass(eq=False)
class Channel:
    name: str
    items: list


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
            part = read_channel(project, group, table["tags"][i] if "tags" in table else f"{name}#{i + 1}", turn or 1)
        group.parts.append(part)
    return group


def read_channel(project, group, name, phase):
    devices = group.tables[0]["device"]
    items = []
    for position, device in enumerate([devices] if isinstance(devices, str) else devices):
        data = project["devices"][device]
        mission = mission_of(project, group.sif)
        items.append(Item(name, position, device, data, read_settings(group, data), phase, mission))
    return Channel(name, items)


def read_settings(group, device):
    places = [*group.tables, group.sif, device, group.defaults]
    coverage_places = places if group.name.startswith("final_element") else [*group.tables, device]
    partial_interval = hours(first("partial_test_interval", places))
    partial_coverage = fraction(first("partial_test_coverage", coverage_places, 0)) if partial_interval else 0
    mttr = first("mttr", places, "8 h")
    return Settings(
        proof_test_interval=hours(first("proof_test_interval", places)),
        proof_test_coverage=fraction(first("proof_test_coverage", places, 1)),
        first_proof_test=hours(first("first_proof_test", places)),
        partial_test_interval=partial_interval if partial_coverage else None,
        partial_test_coverage=partial_coverage,
        overhaul_interval=hours(first("overhaul_interval", places)),
        mttr=hours(mttr),
        mrt=hours(first("mrt", places, mttr)),
        detected_faults=first("detected_faults", places, "repair"),
        diagnostic_interval=hours(first("diagnostic_interval", places, 0)),
        switch_over=fraction(first("switch_over", places, 1)),
        test_regime=first("test_regime", places, "simultaneous"),
        test_duration=hours(first("test_duration", places, 0)),
    )


def beta_of(group, item, key):
    """`beta` or `beta_d` of a device in a vote. That of a group around the vote does not reach it."""
    places = [group.tables[0], group.sif, item.data, group.defaults]
    return fraction(first(key, places, first("beta", places, 0)))


def model_of(group, item):
    return first("ccf_model", [*group.tables, group.sif, item.data, group.defaults], "beta")
