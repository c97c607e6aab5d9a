"""This script adds a trimmed CPython to the built extension, and zips it with the command.

python windows_bundle.py ENVIRONMENT LOCK DIST ZIP

ENVIRONMENT holds the locked packages for win-64. The script runs on the same version of Python.
"""

import compileall
import io
import json
import py_compile
import shutil
import sys
import tempfile
from importlib import metadata, resources
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

VERSION = f"python{sys.version_info.major}{sys.version_info.minor}"
UNUSED_MODULES = (
    *("__pycache__", "site-packages", "test", "ensurepip", "venv", "pydoc_data"),
    *("idlelib", "tkinter", "turtledemo", "turtle.py", "sqlite3", "ssl.py"),
)
# hashlib works without OpenSSL, and platform without WMI, a query to which can hang.
UNUSED_EXTENSIONS = (
    *("_hashlib*", "_ssl*", "_sqlite3*", "_tkinter*", "_wmi*"),
    *("*test*", "xx*", "*.ico"),
)
# The rest of the C runtime is a part of Windows 10 and later.
INTERPRETER = ("python.exe", "python3.dll", f"{VERSION}.dll", "zlib.dll")
RUNTIME = ("vcruntime140.dll", "vcruntime140_1.dll")
LIBRARIES = ("ffi-8.dll", "libbz2.dll", "libexpat.dll", "liblzma.dll", "libmpdec-4.dll")
# Unpacking sets new times, which would make ordinary bytecode stale.
TIMELESS = py_compile.PycInvalidationMode.UNCHECKED_HASH


def copy_licences(environment: Path, lock: Path, target: Path) -> None:
    """Copies the licences of each locked package, which must be the very one that was locked."""
    for line in lock.read_text(encoding="utf-8").splitlines():
        if line.startswith("#"):
            continue
        pin, digest = line.split()
        path = environment / "conda-meta" / f"{pin.replace('=', '-')}.json"
        record = json.loads(path.read_bytes())
        if record["sha256"] != digest:
            sys.exit(f"{pin} does not have the SHA-256 that {lock} gives.")
        licences = Path(record["extracted_package_dir"], "info", "licenses")
        shutil.copytree(licences, target / f"{record['name']}-{record['version']}")


def copy_interpreter(environment: Path, target: Path) -> None:
    unused = shutil.ignore_patterns(*UNUSED_EXTENSIONS)
    shutil.copytree(environment / "DLLs", target, ignore=unused)
    for name in (*INTERPRETER, *RUNTIME):
        shutil.copy(environment / name, target)
    for name in LIBRARIES:
        shutil.copy(environment / "Library" / "bin" / name, target)
    # With this file, Python heeds no variable, registry key or site-packages of another Python.
    (target / f"{VERSION}._pth").write_bytes(f"{VERSION}.zip\r\n.\r\n..\\server\r\n".encode())


def zip_standard_library(environment: Path, target: Path) -> None:
    """Writes the library as bytecode in one file, since Windows is slow to unpack many."""
    with tempfile.TemporaryDirectory() as scratch:
        library = Path(scratch, "Lib")
        unused = shutil.ignore_patterns(*UNUSED_MODULES)
        shutil.copytree(environment / "Lib", library, ignore=unused)
        compile_folder(library, beside_source=True)
        with ZipFile(target / f"{VERSION}.zip", "w") as archive:
            for path in sorted(library.rglob("*.pyc")):
                archive.write(path, path.relative_to(library))


def compile_folder(folder: Path, beside_source: bool = False) -> None:
    """Compiles ahead, as Python could not keep its bytecode in a folder that is read-only."""
    if not compileall.compile_dir(
        folder, quiet=1, legacy=beside_source, invalidation_mode=TIMELESS, stripdir=folder.parent
    ):
        sys.exit(f"{folder} did not compile.")


def launcher(server: Path) -> bytes:
    """Gives `aimms-lsp.exe`. Unlike a batch file, it takes arguments as they are, in any shell."""
    script = io.BytesIO()
    with ZipFile(script, "w") as archive:
        archive.write(server / "__main__.py", "__main__.py")
    program = resources.files("distlib").joinpath("t64.exe").read_bytes()
    # Some variables, such as PYTHONINSPECT, are read before the `._pth` file is.
    return program + b"#!<launcher_dir>\\python\\python.exe -I\r\n" + script.getvalue()


def zip_command(dist: Path, target: Path) -> None:
    (licence,) = (each for each in metadata.files("distlib") or () if "LICENSE" in each.name)
    with ZipFile(target, "w", ZIP_DEFLATED, compresslevel=9) as archive:
        archive.writestr("aimms-lsp/aimms-lsp.exe", launcher(dist / "server"))
        archive.writestr("aimms-lsp/python/licences/distlib/LICENSE.txt", licence.read_binary())
        archive.write(Path(__file__).with_name("windows-readme.txt"), "aimms-lsp/README.txt")
        for path in sorted([*(dist / "python").rglob("*"), *(dist / "server").rglob("*")]):
            if path.is_file():
                archive.write(path, "aimms-lsp" / path.relative_to(dist))


def main(environment: Path, lock: Path, dist: Path, target: Path) -> None:
    python = dist / "python"
    copy_interpreter(environment, python)
    copy_licences(environment, lock, python / "licences")
    zip_standard_library(environment, python)
    compile_folder(dist / "server")
    zip_command(dist, target)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
