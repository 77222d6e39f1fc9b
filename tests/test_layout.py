"""The rules of docs/development.md that import-linter cannot hold."""

import ast
import re
import sys
import tomllib
from collections import Counter
from importlib.metadata import packages_distributions

from helpers import ROOT

SOURCES = sorted((ROOT / "sifverify").rglob("*.py"))


def nodes(file):
    return ast.walk(ast.parse(file.read_text("utf-8")))


def test_no_folder_but_cli_holds_more_than_16_modules():
    counts = Counter(file.parent for file in SOURCES)
    assert {folder.name for folder, count in counts.items() if count > 16} <= {"cli"}


def test_the_templates_have_one_copy():
    assert (ROOT / "templates/report.html").is_file()
    assert not list((ROOT / "sifverify").rglob("*.html"))


def test_all_that_is_imported_is_declared():
    def normal(requirement):
        return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    declared = set(map(normal, project["dependencies"] + project["optional-dependencies"]["dask"]))
    imports = [node for file in SOURCES for node in nodes(file) if isinstance(node, ast.Import | ast.ImportFrom)]
    modules = {node.module if isinstance(node, ast.ImportFrom) else node.names[0].name for node in imports}
    foreign = {module.partition(".")[0] for module in modules} - {"sifverify", *sys.stdlib_module_names}
    installed = packages_distributions()
    assert {name for name in foreign if declared.isdisjoint(map(normal, installed[name]))} == set()


def test_nothing_private_is_taken_from_another_object():
    """Named tuples have public methods with an underscore, and the pipeline keeps the project beside its results."""
    allowed = {"_replace", "_asdict", "_fields", "_project"}
    taken = {
        f"{file.name}: {node.attr}"
        for file in SOURCES
        for node in nodes(file)
        if isinstance(node, ast.Attribute) and re.match(r"_[a-z]", node.attr) and node.attr not in allowed
        if not (isinstance(node.value, ast.Name) and node.value.id in ("self", "cls"))
    }
    assert taken == set()
