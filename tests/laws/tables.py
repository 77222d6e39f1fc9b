"""Ways to walk the tables of a project with one function."""

from reference.structure import SUBSYSTEMS, layers_of, subsystems_of, tags_of, votes_in, written_out


def without_use(project):
    """Writes out the shared groups, in place."""
    sif = project["sif"][0]
    sif |= {name: written_out(project, sif[name]) for name in SUBSYSTEMS if "use" in sif[name]}
    project["groups"] = {}
    return project


def votes(project):
    """Every group of a function and its layers, as the reference reads it. Its `name` is its path."""
    sif = project["sif"][0]
    return [vote for top in subsystems_of(project, sif) + layers_of(project, sif) for vote in votes_in(top)]


def table_at(project, path):
    """The table of a path such as `sensor.2` or `layers.1`. For a `use`, it is that of the shared group."""
    name, *numbers = path.split(".")
    table = project["sif"][0][name]
    if "use" in table:
        table = project["groups"][table["use"]]
    for number in numbers:
        table = (table if isinstance(table, list) else table["members"])[int(number) - 1]
    return table


def group_tables(project):
    return [table_at(project, vote.name) for vote in votes(project)]


def channel_tables(project):
    return [table for table in group_tables(project) if "device" in table]


def causes_of(project):
    return project["sif"][0].get("common_cause", [])


def setting_tables(project):
    """All that may hold a setting."""
    return [project["defaults"], project["sif"][0], *project["devices"].values(), *group_tables(project)]


def stands_once(project, group):
    """Whether none of the devices in a group's channels stands anywhere else, or twice in it."""
    channels = [part for vote in votes(project) if "device" in vote.tables[0] for part in vote.parts]
    names = [item.name for channel in channels for item in channel.items]
    return all(names.count(item.name) == 1 for part in group.parts for item in part.items)


def tags_each_device(table):
    return any(isinstance(tags, list) for tags in tags_of(table))


def tag_each_device(project):
    """Gives each device of a tagged channel a tag of its own, in place. Returns the tables that it changed."""
    tables = [table for table in channel_tables(project) if "tags" in table and not tags_each_device(table)]
    tables = [table for table in tables if len(table["device"]) > 1]
    for table in tables:
        for cause in (cause for cause in causes_of(project) if cause["device"] in table["device"]):
            cause["tags"] = [f"{tag}_{cause['device']}" if tag in table["tags"] else tag for tag in cause["tags"]]
        table["tags"] = [[f"{tag}_{device}" for device in table["device"]] for tag in table["tags"]]
    return tables


def add_device(table, device, tags):
    """Puts one more device in series, with a tag for each channel. Any other device of a channel must have its own."""
    rows = [row if isinstance(row, list) else [row] * len(table["device"]) for row in tags_of(table)]
    table["tags"] = [[*row, tag] for row, tag in zip(rows, tags, strict=True)]
    table["device"] = [*table["device"], device]
