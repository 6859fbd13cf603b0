"""Run ruff on all the code, and strict mypy and import-linter on the source:
python3 scripts/lint.py"""

import subprocess
import sys
import tempfile
from pathlib import Path

from environment import ROOT, prepare


def main() -> int:
    python = prepare("dev")
    tool = [str(python), "-P", "-m"]
    failed = subprocess.call([*tool, "ruff", "check", "."], cwd=ROOT)
    failed |= subprocess.call([*tool, "ruff", "format", "--check", "."], cwd=ROOT)
    # The checkout is the package, and mypy takes a package's name from its folder.
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "slabwright").symlink_to(ROOT, target_is_directory=True)
        options = ["--config-file", ROOT / "pyproject.toml", "--cache-dir", ROOT / ".mypy_cache"]
        failed |= subprocess.call([*tool, "mypy", *options, "slabwright"], cwd=folder)
        layers = [
            python.with_name("lint-imports"),
            "--no-cache",
            ROOT / "pyproject.toml",
        ]
        failed |= subprocess.call(layers, cwd=folder)
    return failed


if __name__ == "__main__":
    sys.exit(main())
