"""Which blocks to force to fail, so that most histories show something.

Block by block, the chance of forcing follows a rough estimate of what the history would then be worth. Each history
carries the exact likelihood ratio of these choices, so a poor estimate widens the interval but moves no result.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sifverify.methods.petri.net import AtLeast, Block, Net, Predicate, occurrences

_MOST_PIVOTS = 16
_EXPLORED = 0.1  # the share of histories spent on states that the estimate neglects, so that intervals allow for them
_UNGUIDED = 0.02  # the share of each choice that is left to nature, which keeps every history possible


class Guide:
    def __init__(self, net: Net) -> None:
        self.net = net
        whole = AtLeast(1, net.subsystems)
        self._shared = [block for block in net.blocks if occurrences(whole, block, False) > 1]
        self._repeats = {block: occurrences(whole, block, True) for block in self._shared}
        self._order = self._shared + [block for block in net.blocks if block not in self._repeats]
        self._degrades = any(block.degrades for block in net.blocks)
        self._inside: dict[Predicate, set[Block]] = {}
        self._blocks_of(whole)

    def _blocks_of(self, predicate: Predicate) -> set[Block]:
        terms = predicate.terms if isinstance(predicate, AtLeast) else ()
        self._inside[predicate] = (
            {predicate} if isinstance(predicate, Block) else set().union(*map(self._blocks_of, terms))
        )
        return self._inside[predicate]

    def choose(
        self,
        chances: Mapping[Block, Any],
        bypassed: Mapping[Block, Any],
        rates: Mapping[Block, Any],
        for_frequency: bool,
        random: np.random.Generator,
    ) -> tuple[dict[Block, Any], Any]:
        """For each block, the histories in which it is forced; and each history's likelihood ratio."""
        belief = {block: chance ** (1 / self._repeats.get(block, 1)) for block, chance in chances.items()}
        known: dict[tuple[Predicate, bool, Block | None], tuple[Any, Any]] = {}
        pivots = self._shared[:_MOST_PIVOTS] if for_frequency else []

        def estimate(
            predicate: Predicate, degraded_only: bool, failed: Block | None, changed: Block
        ) -> tuple[Any, Any]:
            """The chance that a predicate holds, and the rate of that coming about, with one block `failed`."""
            key = (predicate, degraded_only, failed)
            if changed not in self._inside[predicate] and key in known:
                return known[key]
            if isinstance(predicate, AtLeast):
                known[key] = _vote(predicate.k, [estimate(t, degraded_only, failed, changed) for t in predicate.terms])
            elif degraded_only and not predicate.degrades:
                known[key] = (0.0, 0.0)
            else:
                down = 1.0 if predicate is failed else np.maximum(belief[predicate], bypassed[predicate])
                known[key] = (down, 0.0 if predicate in pivots else (1 - down) * rates[predicate])
            return known[key]

        def danger(failed: Block | None, changed: Block) -> tuple[Any, Any]:
            parts = []
            for subsystem in self.net.subsystems:
                q, w = estimate(subsystem, False, failed, changed)
                safe_q, safe_w = estimate(subsystem, True, failed, changed) if self._degrades else (0.0, 0.0)
                parts.append((np.maximum(q - safe_q, 1e-6 * q), np.maximum(w - safe_w, 1e-6 * w)))
            return _vote(1, parts)

        def worth(block: Block, down: Any) -> Any:
            """A shared block fails in all its places at once, so its part of the frequency is estimated apart."""
            belief[block] = down
            q, w = danger(None, block)
            for pivot in pivots:
                w = w + rates[pivot] * np.maximum(danger(pivot, block)[0] - q, 0.0)
            return w if for_frequency else q

        forced: dict[Block, Any] = {}
        ratio: Any = 1.0
        for block in self._order:
            chance = chances[block]
            if_forced, if_not = chance * worth(block, 1.0), (1 - chance) * worth(block, 0.0)
            guided = np.where(if_forced + if_not > 0, if_forced / np.maximum(if_forced + if_not, 1e-300), chance)
            # The estimate takes the places of a shared block to be independent, so it is trusted less there.
            bounds = (0.4 / len(self._shared), 0.9) if block in self._repeats else (_EXPLORED / len(self._order), 1.0)
            guided = np.where(chance > 0, np.clip(guided, *bounds), 0.0)
            used = (1 - _UNGUIDED) * guided + _UNGUIDED * chance
            forced[block] = random.random(len(chance)) < used
            ratio = ratio * np.where(forced[block], chance, 1 - chance) / np.where(forced[block], used, 1 - used)
            worth(block, forced[block].astype(float))
        return forced, ratio


def _vote(k: int, terms: list[tuple[Any, Any]]) -> tuple[Any, Any]:
    """The chance that k or more terms hold, and the rate at which that comes about."""
    if len(terms) < 2:
        return terms[0] if terms else (0.0, 0.0)
    reached: dict[int, tuple[Any, Any]] = {}
    for seen, (q, w) in enumerate(terms, 1):
        before = reached
        reached = {}
        for count in range(max(1, k - len(terms) + seen), min(k, seen) + 1):
            same, same_rate = before.get(count, (0.0, 0.0))
            fewer, fewer_rate = before[count - 1] if count > 1 else (1.0, 0.0)
            reached[count] = (same + q * (fewer - same), (1 - q) * same_rate + q * fewer_rate + w * (fewer - same))
    return reached[k]
