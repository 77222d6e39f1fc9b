"""Where WeasyPrint finds Pango on Windows, which has none of its own."""

import os
import sys
import sysconfig
from importlib.util import find_spec
from pathlib import Path

_FOLDERS = "WEASYPRINT_DLL_DIRECTORIES"
_USUAL = (r"C:\msys64\ucrt64\bin", r"C:\msys64\mingw64\bin", r"C:\Program Files\GTK3-Runtime Win64\bin")  # WeasyPrint's
_NAMES = ("libpangoft2-1.0-0.dll", "pangoft2-1.0-0.dll")  # as MinGW and as Visual C++ build it


def prepare() -> None:
    """Point WeasyPrint at an installed Pango, or else at the one that pip brought. Worker processes inherit the choice.

    Only one folder is named, since the libraries of two builds cannot be mixed.
    """
    if sys.platform != "win32":
        return
    named = [folder for folder in os.environ.get(_FOLDERS, "").split(";") if folder]
    if any(map(_holds_pango, named)):
        return
    conda = str(Path(sysconfig.get_path("data"), "Library", "bin"))
    folder = next(filter(_holds_pango, [conda, *_USUAL, *_from_pip()]), None)
    if folder:
        os.environ[_FOLDERS] = folder
        # cffi turns a library's name into a file by searching PATH.
        os.environ["PATH"] = ";".join(filter(None, (folder, os.environ.get("PATH"))))


def _holds_pango(folder: str) -> bool:
    return any(os.path.isfile(Path(folder, name)) for name in _NAMES)  # noqa: PTH113, which raises where access is denied


def _from_pip() -> list[str]:
    package = find_spec("gstreamer_libs")
    return [str(Path(folder, "bin")) for folder in (package and package.submodule_search_locations) or ()]
