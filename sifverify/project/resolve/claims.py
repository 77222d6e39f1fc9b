"""When a group may claim a systematic capability above that of its devices."""

from sifverify.errors import ProblemCode
from sifverify.model.structure import Group
from sifverify.units import display


def claim_fault(group: Group) -> tuple[ProblemCode, str] | None:
    """What is wrong with a group's own claim of systematic capability."""
    if group.sc is None:
        message = "has no sc to explain; add the sc that is claimed, or remove it"
        return ("incomplete", message) if group.sc_reason else None
    if not (group.members and group.redundant):
        return "misplaced-key", "only a redundant vote over members may claim its own sc; state sc on the devices"
    if not group.sc_reason:
        return "incomplete", 'needs its reason; add sc_reason = "why the members are independent"'
    devices = [name for member in group.members for name in member.device_ids()]
    if shared := sorted({name for name in devices if devices.count(name) > 1}):
        return "conflict", f"the members share {display.listing(shared)}, so they are not diverse; remove the claim"
    known = [c.device.sc for c in group.all_components() if c.device.sc is not None]
    if known and group.sc > min(known) + 1:
        remedy = f"write sc = {min(known) + 1}"
        return "conflict", f"may be at most one more than its lowest device's, and claims do not stack; {remedy}"
    return None
