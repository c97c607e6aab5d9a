"""What it costs to compare the elements of one file with those of its project.

    python benchmarks/projects.py PROJECT [--baseline CHECKOUT]

PROJECT is the folder of a real project. CHECKOUT holds an earlier version of aimms-lsp.
"""

import argparse
import os
import re
import shutil
import statistics
import sys
import tempfile
import tracemalloc
from pathlib import Path

from aimms_lsp.workspace import project_words
from aimms_lsp.workspace.discovery import Discovery
from aimms_lsp.workspace.settings import Resolver, is_model_file
from aimms_lsp.workspace.siblings import ProjectResolver
from processes import measure
from tables import heading, row

_NAME = re.compile(rb"(?i)(?<=[a-z]{4})(?<!data)(?<!table)(?<!composite)\b")


def data_files(folder: Path) -> list[Path]:
    found = Discovery(Resolver()).files([str(folder)])
    return [Path(path).resolve() for path in found if not is_model_file(path)]


def seconds(path: Path, checkout: str | None) -> float:
    """The baseline is the checkout, or else this version without the comparison."""
    hook = ("check", "--force-exclude", "--only-data", path)
    place = f"import sys; sys.path[:1] = {[checkout] * bool(checkout)}; import runpy"
    code = f"{place}; runpy.run_module('aimms_lsp', run_name='__main__')"
    ignored = ("--ignore", "likely-typo") if checkout == "" else ()
    return measure(sys.executable, "-c", code, *hook, *ignored, repeat=3).cpu


def grow(files: list[Path], folder: Path, copies: int, distinct: bool) -> None:
    """With `distinct`, the names in each copy have an ending of their own."""
    folder.mkdir()
    (folder / "aimms-lsp.toml").touch()
    for copy in range(copies):
        for number, path in enumerate(files):
            target = folder / f"{copy}-{number}-{path.name}"
            if distinct and copy:
                target.write_bytes(_NAME.sub(bytes([ord("a") + copy]) * 3, path.read_bytes()))
            else:
                shutil.copyfile(path, target)


def memory(folder: Path) -> tuple[int, int]:
    """The bytes that are kept once all files have been read, and the most there were."""
    tracemalloc.start()
    kept = ProjectResolver().project_words()
    kept.near(str(folder / "new.txt"), "unheard")
    usage = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return usage


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("project", type=Path)
    parser.add_argument("--baseline", type=os.path.abspath, default="")
    options = parser.parse_args()
    files = data_files(options.project)
    ratios = {path: seconds(path, None) / seconds(path, options.baseline) for path in files}
    worst = max(ratios, key=ratios.__getitem__)
    heading("one file ÷ baseline", "median", "worst")
    median = statistics.median(ratios.values())
    row(f"{len(files)} files", f"{median:.2f}", f"{ratios[worst]:.2f} ({worst.name})")
    # The limits would hide how memory grows.
    project_words.MAX_FILES = project_words.MAX_TOTAL_SIZE = sys.maxsize
    heading("project", "size", "kept", "peak", "one file ÷ baseline")
    with tempfile.TemporaryDirectory() as scratch:
        for copies, distinct in ((1, False), (10, False), (10, True)):
            folder = Path(scratch, f"{copies}-{distinct}")
            grow(files, folder, copies, distinct)
            size = sum(path.stat().st_size for path in folder.iterdir())
            one = next(folder.glob(f"0-*-{worst.name}"))
            ratio = seconds(one, None) / seconds(one, options.baseline)
            figures = (f"{count / 1e6:.1f} MB" for count in (size, *memory(folder)))
            row(f"{copies} ×" + ", other names" * distinct, *figures, f"{ratio:.2f}")


if __name__ == "__main__":
    main()
