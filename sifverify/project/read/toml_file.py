"""A TOML file's data, with the line of every key."""

import re
import tomllib
from collections.abc import Callable
from functools import cache
from typing import Any

from sifverify.errors import InputError, Problem, ProblemCode, code_of
from sifverify.project.format.declaration import REPEATED
from sifverify.project.format.encodings import decode
from sifverify.project.format.fields import key_form
from sifverify.project.format.source import KeyPath, Source


def read_toml(label: str, content: bytes) -> Source:
    try:
        text = decode(content)
        data = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError([_syntax_problem(label, text, error)]) from None
    except RecursionError:
        raise InputError(
            [Problem("is nested far past the limit of nesting; check its brackets", label, 1, code="past-limit")]
        ) from None
    except ValueError as error:
        raise InputError([Problem(str(error), label, 1, code=code_of(error))]) from None
    return Source(label, data, _locator(text))


def _syntax_problem(label: str, text: str, error: tomllib.TOMLDecodeError) -> Problem:
    lines = text.rstrip("\n").split("\n")
    position = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)", str(error))
    number = min(int(position[1]), len(lines)) if position and position[1] else len(lines)
    what = str(error)[: position.start()] if position else str(error)
    line = lines[number - 1]
    key, equals, value = (part.strip() for part in line.partition("="))
    code: ProblemCode = "syntax"
    if re.search("[“”„‘’«»]", line):
        message = 'has curly quotes, as word processors make them; use straight ones (")'
    elif re.search("[\u00a0\u2000-\u200b\u202f\ufeff]", line):
        message = "has a no-break or invisible space outside quotes; type the line again"
    elif re.search("twice|overwrite|Duplicate", what):
        code, message = "duplicate", "is defined twice; remove one of them, or give it another id"
    elif "\\" in value:
        message = "has a backslash, which starts an escape in double quotes; use / in a path, or single quotes"
    elif equals and re.match(r"[^\"'\[{\s]", value):
        message = f'is not valid TOML; put the value in double quotes: {key} = "{value.split("#")[0].strip()[:60]}"'
    else:
        message = f"is not valid TOML ({what}); check the quotes, commas and brackets here and on the line before"
    return Problem(message, label, number, key[:60] if equals or key.startswith("[") else "", code=code)


def _locator(text: str) -> Callable[[KeyPath], int]:
    """tomllib keeps no positions, so the text is read again, and only when there is a problem to place."""

    @cache
    def nodes() -> Any:
        import toml_rs

        try:
            return toml_rs.load_with_metadata(text).meta["nodes"]
        except (ValueError, OverflowError):
            return {}

    def locate(path: KeyPath) -> int:
        node, line = nodes(), 1
        for part in path:
            node = _child(node, part)
            if node is None:
                break
            line = _line(node) or line
        return line

    return locate


def _is_entry(node: Any) -> bool:
    return isinstance(node.get("key_line", node.get("value_line")), int | tuple)


def _child(node: Any, part: str | int) -> Any:
    inside = node.get("value") if _is_entry(node) else node
    if isinstance(part, int):
        return inside[part] if isinstance(inside, list) and part < len(inside) else None
    if not isinstance(inside, dict):
        return None
    if part in inside:
        return inside[part]
    matches = [child for key, child in inside.items() if key_form(key) == key_form(part.removesuffix(REPEATED))]
    return matches[-1] if matches else None


def _line(node: Any) -> int | None:
    """A table under a [header] has no position of its own, and takes that of its first key."""
    if not _is_entry(node):
        return min(filter(None, map(_line, node.values())), default=None)
    line = node.get("key_line", node.get("value_line"))
    return int(line[0] if isinstance(line, tuple) else line)
