"""The tags of a group, channel by channel."""

from collections import Counter

from sifverify.results.records import FunctionResult, GroupInputs
from sifverify.units import display

_UNTAGGED = "no tag"


def of_channels(group: GroupInputs) -> list[str]:
    """One text for each channel, with the tags of its devices in their order. Empty where the group has no tags."""
    if group.device_tags is None:
        return group.tags
    return [" + ".join(tag or _UNTAGGED for tag in row) if any(row) else _UNTAGGED for row in group.device_tags]


def listed(group: GroupInputs) -> str:
    return ("; " if group.device_tags else ", ").join(of_channels(group))


def shared_devices(function: FunctionResult) -> str:
    """A sentence on the devices that a diagram draws more than once, or none."""
    groups = [group for group in function.groups if not group.path.startswith("layers")]
    of_devices = [tag for group in groups for row in group.device_tags or () for tag in row if tag]
    places = Counter([*of_devices, *(tag for group in groups if not group.device_tags for tag in group.tags)])
    shared = [tag for tag in dict.fromkeys(of_devices) if places[tag] > 1]
    if not shared:
        return ""
    each = f"{shared[0]} is" if len(shared) == 1 else f"{display.listing(shared)} are each"
    return f"{each} one item that several channels share, and that fails in all of them at once."
