"""This prints the figures of docs/performance.md. It needs Linux, and `pip install ".[bench]"`."""

import argparse
import compileall
import contextlib
import os
import tempfile
from pathlib import Path

import aimms_lsp
import forms
import growth
import real_files
import serving

PARTS = {
    "check": real_files.check,
    "export": real_files.export,
    "repositories": real_files.repositories,
    "shapes": forms.shapes_of_table,
    "lists": forms.lists,
    "python": forms.python,
    "keystrokes": serving.keystrokes,
    "memory": serving.memory,
    "growth": growth.growth,
}


def _path(text: str) -> Path:
    """Links are not followed: the Python of a virtual environment is one."""
    return Path(os.path.abspath(text))


def main() -> None:
    parser = argparse.ArgumentParser("python benchmarks", description=__doc__)
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; default: all")
    corpus = Path(__file__).resolve().parents[2] / "shared/corpus"
    add("--corpus", type=_path, default=corpus, metavar="DIR", help="default: ../shared/corpus")
    add("--checkouts", type=_path, nargs="+", default=[], metavar="DIR", help="with their models")
    add("--against", type=_path, metavar="PYTHON", help="one that has another version installed")
    add("--scale", type=float, default=1, metavar="N", help="times the size of generated inputs")
    add("--only", default="", metavar="TEXT", help="the generated inputs with this in their name")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"no such part: {', '.join(sorted(unknown))}")
    # As after an installation, whatever PYTHONDONTWRITEBYTECODE says.
    compileall.compile_dir(Path(aimms_lsp.__file__).parent, quiet=1)
    for name in options.parts or PARTS:
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            PARTS[name](options)


main()
