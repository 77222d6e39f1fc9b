"""Which functions hold a tag, a device, a maker or a model."""

import re
from collections.abc import Iterator

from sifverify.model.function import Function
from sifverify.workbench.state import State


def _plain(text: str) -> str:
    return re.sub(r"[\s_-]", "", text.casefold())


def holders(state: State, words: str) -> dict[str, list[str]]:
    """Each function that has all the words in its id and name or in one of its items, with those items."""
    wanted = list(map(_plain, words.split()))

    def has_all(*texts: str | None) -> bool:
        whole = "|".join(_plain(text) for text in texts if text)
        return all(word in whole for word in wanted) or "".join(wanted) in whole

    found: dict[str, list[str]] = {}
    for name, place in state.places.get("function", {}).items():
        function = state.functions.get(name)
        if function is None:  # the project has mistakes, so only what is written in the function is known
            found |= {name: []} if has_all(name, str(state.written(place))) else {}
            continue
        items = [
            " ".join(filter(None, (item.tag if item.tagged else "", device.id, device.manufacturer, device.model)))
            for item in function.items(layers=True).values()
            for device in (part.device for part in item.components)
            if has_all(
                item.tag if item.tagged else "", device.id, device.manufacturer, device.model, device.description
            )
        ]
        if items or has_all(name, function.name, function.description):
            found[name] = list(dict.fromkeys(items))
    return found


def users(state: State, kind: str, name: str) -> list[str]:
    """The functions that rest on a device, a shared group, a hazard or a safeguard."""
    return [function.id for function in state.functions.values() if name in _used(function, kind)]


def _used(function: Function, kind: str) -> Iterator[str]:
    safeguards = [safeguard for hazard in function.hazards for safeguard in hazard.safeguards]
    groups = [group for one in safeguards if one.equipment for group in one.equipment.walk()]
    match kind:
        case "hazard":
            yield from (hazard.id for hazard in function.hazards)
        case "safeguard":
            yield from (safeguard.id for safeguard in safeguards)
        case "group":
            yield from (name for group in function.written.groups(layers=True) + groups for name in group.uses)
        case "device":
            groups += function.written.groups(layers=True)
            yield from (part.device.id for group in groups for part in group.components)
