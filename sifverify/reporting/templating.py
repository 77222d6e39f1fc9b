"""The Jinja2 templates, the user's overrides among them, in a sandbox."""

import traceback
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from jinja2 import DictLoader, Environment, FunctionLoader, PrefixLoader, StrictUndefined, TemplateSyntaxError, meta
from jinja2.loaders import ChoiceLoader
from jinja2.runtime import BlockReference, LoopContext, Macro
from jinja2.sandbox import ImmutableSandboxedEnvironment
from markupsafe import Markup

from sifverify.errors import InputError, Problem
from sifverify.project.format.fields import suggestion


class _Sandbox(ImmutableSandboxedEnvironment):
    def is_safe_callable(self, obj: Any) -> bool:
        """Macros, and the methods of plain text and containers. No object's own methods, which might reach a file."""
        is_method = isinstance(getattr(obj, "__self__", None), str | dict | list | tuple | LoopContext)
        is_global = any(obj is known for known in self.globals.values())
        return is_method or is_global or isinstance(obj, Macro | BlockReference | LoopContext)


def css_string(text: str) -> Markup:
    """Text for a CSS `content`, where it can neither end the string nor the style element."""
    return Markup('"' + "".join(c if c.isalnum() or c == " " else f"\\{ord(c):06x} " for c in text) + '"')


def templates_folder() -> Path:
    """A wheel holds them inside the package. A checkout, as under an editable install, has them at its top."""
    package = Path(__file__).parents[1]
    return package / "templates" if (package / "templates").is_dir() else package.parent / "templates"


def built_in_templates() -> dict[str, str]:
    """Those of the report."""
    return {
        file.name: file.read_text("utf-8")
        for file in templates_folder().iterdir()
        if file.suffix in (".html", ".css", ".js")
    }


def prints_hazards(overrides: Mapping[str, str]) -> bool:
    """Whether report.html leads to the built-in section of hazards, or to an override that reads `hazards`."""
    if not overrides:
        return True
    built_in, environment = built_in_templates(), Environment(autoescape=True)
    environment.filters["css_string"] = css_string
    texts = {**built_in, **{f"built-in/{name}": text for name, text in built_in.items()}, **overrides}
    waiting, seen = ["report.html"], {"report.html"}
    while waiting:
        name = waiting.pop()
        if name not in overrides and name.removeprefix("built-in/") == "hazards.html":
            return True
        try:
            parsed = environment.parse(texts.get(name, ""))
            if name in overrides and "hazards" in meta.find_undeclared_variables(parsed):
                return True
        except TemplateSyntaxError:  # rendering reports it, with its line
            continue
        found = set(filter(None, meta.find_referenced_templates(parsed))) - seen
        waiting += found
        seen |= found
    return False


class Templates:
    def __init__(self, overrides: Mapping[str, str]) -> None:
        built_in = built_in_templates()
        self._overrides = overrides
        self._environment = _Sandbox(
            loader=ChoiceLoader(
                [FunctionLoader(self._override), DictLoader(built_in), PrefixLoader({"built-in": DictLoader(built_in)})]
            ),
            autoescape=True,
            undefined=StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
        )
        self._environment.filters["css_string"] = css_string
        for name in overrides:
            if name not in built_in and not any(name in text for text in overrides.values()):
                remedy = suggestion(name, built_in, "rename it, or include it from another")
                raise InputError([Problem(f"replaces no built-in template; {remedy}", name, code="unknown-name")])

    def render(self, name: str, **context: Any) -> str:
        try:
            return self._environment.get_template(name).render(context)
        except Exception as error:
            if not self._overrides:
                raise
            raise InputError([self._problem(error)]) from None

    def _override(self, name: str) -> tuple[str, str, None] | None:
        """Its name is given as its file name, which a traceback then holds."""
        return (self._overrides[name], name, None) if name in self._overrides else None

    def _problem(self, error: Exception) -> Problem:
        """It names the innermost override that was running, or all of them where a built-in template failed alone."""
        name, line = ", ".join(self._overrides), None
        if isinstance(error, TemplateSyntaxError):
            name, line = error.name or name, error.lineno
        else:
            for frame, number in traceback.walk_tb(error.__traceback__):
                if frame.f_code.co_filename in self._overrides:
                    name, line = frame.f_code.co_filename, number
        return Problem(
            f"the template fails: {error}; mend it, or remove it from the templates folder",
            name,
            line,
            code="unreadable",
        )
