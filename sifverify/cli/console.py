"""Standard output for results, and standard error for problems and progress."""

import codecs
import contextlib
import io
import sys
import time
import unicodedata
from collections.abc import Callable, Iterator
from pathlib import Path

import click

_PLAIN = {
    "λ": "lambda_",
    "β": "beta",
    "τ": "tau",
    "·": "*",
    "×": "x",
    "−": "-",
    "–": "-",
    "→": "->",
    "≤": "<=",
    "≥": ">=",
}
_PLAIN |= {"…": "...", "⅔": "2/3"}
_PATIENCE = 1.0  # seconds before progress shows
_LOG_EVERY = 5.0  # seconds between lines of progress, where there is no terminal


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    text = error.object[error.start : error.end]
    spelt = (
        _PLAIN.get(c) or unicodedata.normalize("NFKD", c).encode("ascii", "ignore").decode() or ascii(c)[1:-1]
        for c in text
    )
    return "".join(spelt), error.end


def prepare() -> None:
    """Let a console that lacks a character show its nearest spelling."""
    codecs.register_error("sifverify", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="sifverify")


def tell(message: str) -> None:
    click.echo(message, err=True)


def deliver(text: str | bytes, output: Path | None = None, *, for_people: bool = False) -> None:
    """Write a result. One that programs read is UTF-8 with \\n line ends on every system."""
    from sifverify.safe_write import write_files

    if output and str(output) != "-":
        write_files({output: _encoded(click.unstyle(text) if for_people and isinstance(text, str) else text)})
    else:
        click.echo(text if for_people else _encoded(text), nl=False)


def _encoded(text: str | bytes) -> bytes:
    return text.encode() if isinstance(text, str) else text


@contextlib.contextmanager
def progress() -> Iterator[Callable[[str, int, int], None]]:
    """A `Progress` that stays silent in a short run."""
    due = time.monotonic() + (_PATIENCE if sys.stderr.isatty() else _LOG_EVERY)
    with contextlib.ExitStack() as stack:
        bars: list[Callable[[str, int, int], None]] = []

        def show(task: str, done: int, total: int) -> None:
            nonlocal due
            if time.monotonic() < due:
                return
            if not sys.stderr.isatty():
                due = time.monotonic() + _LOG_EVERY
                tell(f"{task}: {done} of {total}")
                return
            if not bars:
                from rich.console import Console
                from rich.progress import Progress

                bar = stack.enter_context(Progress(console=Console(stderr=True), transient=True, redirect_stdout=False))
                line = bar.add_task(task)
                bars.append(lambda task, done, total: bar.update(line, description=task, completed=done, total=total))
            bars[0](task, done, total)

        yield show
