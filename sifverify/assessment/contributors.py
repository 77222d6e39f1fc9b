"""Where the risk comes from, as results record it."""

from sifverify.methods.fault_tree.breakdown import Breakdown
from sifverify.methods.fault_tree.cut_sets import cut_sets
from sifverify.methods.fault_tree.timeline import profile
from sifverify.model.targets import SIL_LIMITS, Measure
from sifverify.results.records import Contributors, CutSet, Importance, Share
from sifverify.units.display import six_digits


def contributors(detail: Breakdown, mission: float, measure: Measure) -> Contributors:
    """Lists are in the order of their share of `measure`."""

    def share(pfd_avg: float, pfh: float) -> Share:
        return Share(six_digits(pfd_avg), six_digits(pfh))

    cuts = [CutSet(members, share(*shares)) for members, *shares in cut_sets(detail.tree, mission)]
    devices = [
        Importance(entry.group, entry.device, share(entry.pfd_share, entry.pfh_share), six_digits(entry.birnbaum))
        for entry in detail.importance
    ]
    peak, above = profile(detail.tree, mission, list(SIL_LIMITS["pfd_avg"].values()))
    return Contributors(
        cut_sets=sorted(cuts, key=lambda cut: -getattr(cut.share, measure)),
        importance=sorted(devices, key=lambda device: -getattr(device.fussell_vesely, measure)),
        shares={name: share(*shares) for name, shares in detail.shares.items()},
        peak_pfd=six_digits(peak),
        time_in_sil=[six_digits(round(b - a, 9) + 0.0) for a, b in zip([0.0, *above], [*above, 1.0], strict=True)],
    )
