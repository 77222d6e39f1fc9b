"""A function's specification, held against its tags."""

from collections.abc import Iterable

from sifverify.model.structure import Group
from sifverify.project.format.fields import suggestion
from sifverify.project.format.source import Place, Problems
from sifverify.project.format.specification import SpecificationTable


def check_tags(table: SpecificationTable, subsystems: Iterable[Group], place: Place, problems: Problems) -> None:
    """The tags of other protection layers do not count."""
    known = [item.tag for group in subsystems for item in group.all_items() if item.tagged]
    otherwise = "give a channel that tag, or write one text for the whole function"
    for key, value in table.stated().items():
        for tag in value if isinstance(value, dict) else ():
            if tag not in known:
                message = f'no sensor, logic or final element of this function has the tag "{tag}"'
                problems.add(place.at(key), "unknown-name", f"{message}; {suggestion(tag, known, otherwise)}")
