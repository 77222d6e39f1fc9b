"""Law 3: what is stated counts. The results' own list of resolved inputs says whether a value is used."""

import random

import pytest
from reference.failures import certificate, detected
from reference.quantities import NEVER
from reference.structure import items_in

from laws.plants import plant, seeds, shown, verified
from laws.rules import valid
from laws.tables import table_at, votes, without_use

# Each is better, or worse, than any value that the generator writes and any that is built in.
BETTER_AND_WORSE = {
    "proof_test_interval": ("6 mo", "4 y"),
    "proof_test_coverage": (1, 0.6),
    "partial_test_interval": ("1 mo", "5 mo"),
    "partial_test_coverage": (0.55, 0.2),
    "overhaul_interval": ("5 y", "9 y"),
    "mttr": ("1 h", "2 w"),
    "mrt": ("1 h", "3 w"),
    "diagnostic_interval": ("1 min", "1 w"),
    "switch_over": (1, 0.8),
    "test_duration": ("1 h", "24 h"),
    "test_error": (1e-5, 0.02),
    "beta": (0.004, 0.25),
    "beta_d": (0.004, 0.25),
}


def within(path, outer):
    """The path of the function itself is empty."""
    return not outer or f"{path}.".startswith(f"{outer}.")


def origin_of(path):
    return f"sif.F.{path}".rstrip(".")


def resolved(found, key):
    """Each use of a setting, as (the group's path, the input)."""
    holders = [(group.path, holder) for group in found.groups for holder in [group, *group.devices]]
    return [(path, holder.settings[key]) for path, holder in holders if key in holder.settings]


def is_proof_tested(item):
    return item.settings.proof_test_interval not in (None, NEVER)


def uses_and_rivals(found, key, path, groups):
    """The uses of a setting at or inside `path`, and those with which a value stated there competes.

    A bypass needs a proof test, and βD acts only on detected faults. The β of an NooN acts only on spurious trips, so
    its rivals are those of the redundant votes inside it. A β that is used nowhere has those of the redundant votes
    around it too.
    """
    uses, single = resolved(found, key), {vote.name for vote in groups if vote.n == 1}
    if key == "test_duration":
        tested = {vote.name for vote in groups if any(map(is_proof_tested, items_in(vote)))}
        uses = [(name, use) for name, use in uses if name in tested]
    if key == "beta_d":
        detecting = {vote.name for vote in groups if any(map(detected, items_in(vote)))}
        if path and path not in detecting | single:
            return [], []
        uses = [(name, use) for name, use in uses if name in detecting]
    inside = [use for name, use in uses if within(name, path)]
    if key not in ("beta", "beta_d"):
        return inside, inside
    used = any(use.origin == origin_of(path) for use in inside)
    if used and not path:
        return inside, inside
    redundant = [(name, use) for name, use in uses if any(vote.name == name and vote.redundant for vote in groups)]
    around = [] if used else [use for name, use in redundant if within(path, name)]
    return inside, [use for name, use in redundant if within(name, path)] or around


def can_state(key, vote, groups):
    """A tag that is described in two ways is refused, and so is a test coverage for a certificate."""
    others = [other for other in groups if "device" in other.tables[0] and not within(other.name, vote.name)]
    elsewhere = {item.name for other in others for item in items_in(other)}
    if any(item.name in elsewhere for item in items_in(vote)):
        return False
    return not (key.endswith("coverage") and any(map(certificate, items_in(vote))))


@pytest.mark.parametrize("seed", seeds(60))
@pytest.mark.parametrize("worse", [False, True], ids=["better", "worse"])
@pytest.mark.parametrize("overruled", [False, True], ids=["anywhere", "stated-nearer-too"])
def test_a_stated_value_is_used_or_has_a_finding(overruled, worse, seed):
    project, pick = without_use(plant(seed)[0]), random.Random(f"{seed} {worse} {overruled}")
    groups, key = votes(project), pick.choice(list(BETTER_AND_WORSE))
    places = [vote.name for vote in groups if can_state(key, vote, groups)]
    path = pick.choice(["", *(name for name in places if not overruled or "members" in table_at(project, name))])
    (table_at(project, path) if path else project["sif"][0])[key] = BETTER_AND_WORSE[key][worse]
    if overruled:
        for name in (name for name in places if within(name, path) and name != path):
            table_at(project, name)[key] = BETTER_AND_WORSE[key][not worse]
    if not valid(project):  # a coverage on the function reaches a shared tag only in the final element
        return

    found = verified(project)
    uses, rivals = uses_and_rivals(found, key, path, groups)
    subject = f"{path}.{key}".lstrip(".")
    levels = {f.level for f in found.findings if f.code.startswith("setting-") and f.subject == subject}
    if worse and rivals and all(use.origin != origin_of(path) for use in rivals):
        expected = {"blocker"}
    else:
        expected = set() if any(use.origin == origin_of(path) for use in uses) else {"note"}
    assert levels == expected, f"{subject}\n{shown(project)}"
