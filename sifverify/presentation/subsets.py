"""The rates at which a common cause fails so many items together."""

from collections.abc import Callable
from itertools import groupby

from sifverify.presentation.table import Table
from sifverify.results.records import FunctionResult, SubsetRate
from sifverify.units import display

_HEADERS = ("Common cause", "Fails", "Such sets", "λDU of each", "λDD of each")


def subset_table(function: FunctionResult, named: Callable[[str], str] = str) -> Table:
    worn = {(group.path, part.device) for group in function.groups for part in group.devices if part.with_wear_out}
    rows = []
    for (place, device), run in groupby(function.subset_rates, lambda rate: (rate.group, rate.device)):
        title = f"{device or 'unlike members'} in {named(place)}"
        title += ", with its mean wear-out" if (place, device) in worn else ""
        for number, rate in enumerate(run):
            rates = (f"{display.number(value / display.FIT, 3)} FIT" for value in (rate.lambda_du, rate.lambda_dd))
            rows.append(("" if number else title, _fails(rate), f"{rate.subsets:,}", *rates))
    return Table(_HEADERS, rows, (2, 3, 4))


def _fails(rate: SubsetRate) -> str:
    if rate.size == 1:
        return "1 on its own"
    if rate.subsets > 1:
        return f"{rate.size} together"
    if rate.size == 2:
        return "both"
    if rate.treatment == "lumped":
        return f"all {rate.size}, for every subset"
    if rate.treatment == "merged" or rate.device is None:
        return f"all {rate.size}, for the subsets that defeat the vote"
    return f"all {rate.size}"
