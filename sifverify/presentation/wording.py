"""The tool's messages in the words of a report.

A message names the key to write and the group to write it in, which suits the terminal and the results file. The reader
of a report never saw the project file, so there each key, path and id gives way to its title. What the user named, a
tag, a device or a function, stays as it was written.
"""

import re
from collections.abc import Iterable
from functools import cache

from sifverify.model.targets import SIL_REQUIREMENTS
from sifverify.presentation import titles
from sifverify.presentation.figures import as_power, group_name
from sifverify.project.format import keys
from sifverify.results.records import FunctionResult

# Where a key's title or symbol would not fit into a sentence, and the ids that are no keys.
_WORDS = {
    "sc": "systematic capability",
    "lambda_s": "safe failure rate",
    "ccf_factor": "factor C",
    "detected_faults": "reaction to a detected fault",
    "hft_route": "route for architectural constraints",
    "test_regime": "test regime",
    "test_duration": "bypass time",
    "demands_as_tests": "credit for demands as tests",
    "spurious_vote": "vote for spurious trips",
    "p_tif": "probability of test-independent failure",
    "samples": "number of draws",
    "mdt": "down-time criterion",
    "fault_tree": "fault-tree",
    "iec61508": "IEC 61508-6",
    "iec61511": "IEC 61511",
    "route_1h": "route 1H",
    "route_2h": "route 2H",
    "pds": "PDS",
    "pds2006": "PDS 2006",
    "pds2013": "PDS 2013",
    "bfr": "binomial failure rate",
    "alpha_factor": "alpha factors",
    "mgl": "multiple Greek letters",
    "mgl_factors": "Greek letters",
    "moon": "61508 Association",
    "rule_of_thumb": "rule-of-thumb",
    "markov": "the Markov chain",
    "petri": "the Petri net",
    "vote_to_trip": "vote to trip",
}
_PHRASES = {
    "w_d·MDT criterion": "down-time criterion",
    "by w_d·MDT": "by the down-time criterion",
    "w_d·MDT": "demand rate × MDT",
    "[[sif.common_cause]]": "common cause across groups",
    "give a [[left_out]] with that text a reason": "accept it with a reason",
    "in [analysis]": "for the whole analysis",
    "in [defaults]": "among the project's defaults",
    "mode and mode_reason": "the demand mode with a reason",
    "write vote =": "describe it as",
    "built-in": "default",
    "formulas decide": "method decides",
}
_PATH = r"(?:sensor|logic|final_element|layers|common_cause)"
_START, _END = r"(?<![\w-])", r"(?![\w-])"


def in_sentence(title: str) -> str:
    """With a small first letter, unless it starts with an abbreviation."""
    return title if title[1:2].isupper() else title[:1].lower() + title[1:]


def capitalised(text: str) -> str:
    """A Greek symbol stays as it is."""
    return text[:1].upper() + text[1:] if text[:1].isascii() else text


def key_title(key: str) -> str:
    """As it stands in a sentence."""
    return _WORDS.get(key) or keys.KEYS[key].symbol or in_sentence(keys.KEYS[key].title)


def place_title(path: str) -> str:
    """ "logic.1 #2" as "Logic 1, channel 2"."""
    group, _, channel = path.partition(" #")
    name = group.replace("common_cause.", "Common cause ") if group.startswith("common_cause") else group_name(group)
    return f"{name}, channel {channel}" if channel else name


@cache
def _words() -> dict[str, str]:
    """A key that is an ordinary word, such as "source", needs no other."""
    unusual = [key for key, about in keys.KEYS.items() if "_" in key or about.symbol]
    words = {key: key_title(key) for key in unusual if not re.fullmatch(_PATH, key)}
    words |= {code: f"“{title}”" for code, title in titles.FINDINGS.items()}
    return words | {key: in_sentence(title) for key, title in SIL_REQUIREMENTS.items()} | _WORDS


def _any_of(texts: Iterable[str]) -> str:
    return "|".join(map(re.escape, sorted(texts, key=lambda text: (-len(text), text)))) or "(?!)"


class Wording:
    """Rewrites the messages about these functions."""

    def __init__(self, *functions: FunctionResult) -> None:
        own = {function.id for function in functions}
        for group in (group for function in functions for group in function.groups):
            own |= {*group.tags, *(part.device for part in group.devices)}
        self._own = own
        self._pattern = re.compile(
            rf"(?P<phrase>{_any_of(_PHRASES)}){_END}"
            rf'|“.*”|"[^"]*"|{_START}(?:{_any_of(own)})(?![\w-]|\.\d)'
            rf"|{_START}(?P<place>{_PATH}(?:(?:\.\d+)+(?: #\d+)?| #\d+))"
            rf"|{_START}(?<![Tt]he )(?P<subsystem>sensor|logic|final_element){_END}(?! subsystem)"
            rf"|(?<![\w.,])(?P<small>0\.0\d+)(?!\w|\.\d| (?:%|FIT|y|mo|w|d|h|min|s|expected)(?!\w))"
            rf"|{_START}(?P<word>[a-z][\w-]*)"
        )

    def __call__(self, message: str) -> str:
        return self._pattern.sub(self._replacement, message)

    def label(self, name: str) -> str:
        """For a text that may be no more than a path, such as a member of a cut set."""
        is_path = name not in self._own and re.fullmatch(rf"{_PATH}(\.\d+)*( #\d+)?", name)
        return place_title(name) if is_path else self(name)

    @staticmethod
    def _replacement(found: re.Match[str]) -> str:
        if found["small"]:
            return as_power(found["small"])
        if found["phrase"]:
            text = _PHRASES[found["phrase"]]
        elif found["place"]:
            text = in_sentence(place_title(found["place"]))
        elif found["subsystem"]:
            text = f"the {found['subsystem'].replace('_', ' ')} subsystem"
        elif found["word"] in _words():
            text = _words()[found["word"]]
        else:
            return found[0]
        starts_sentence = found.start() == 0 or found.string.endswith(". ", 0, found.start())
        return capitalised(text) if starts_sentence else text
