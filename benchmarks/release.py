"""An earlier release, from this checkout's history."""

import io
import subprocess
import zipfile
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]


def unpack(commit, folder):
    """False where there is no git, or it lacks the commit."""
    try:
        archive = subprocess.run(
            ["git", "-C", CHECKOUT, "archive", "--format=zip", commit], capture_output=True, check=True
        )
    except (OSError, subprocess.CalledProcessError):
        return False
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
    return True
