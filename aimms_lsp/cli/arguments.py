"""Several commands share these arguments."""

from __future__ import annotations

from argparse import ArgumentParser


def add_common(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--stdin-filename", metavar="PATH", help="the file that standard input stands for")
    add("--force-exclude", action="store_true", help="apply the excludes to named files too")
    add_settings(parser)


def add_settings(parser: ArgumentParser) -> None:
    parser.add_argument("--encoding", help="the encoding of files without a byte-order mark")
    group = parser.add_mutually_exclusive_group()
    group.add_argument("--config", metavar="PATH", help="use this configuration for all files")
    group.add_argument("--isolated", action="store_true", help="use no configuration file")
    group = parser.add_mutually_exclusive_group()
    group.add_argument(
        "--model",
        metavar="PATH",
        action="append",
        help="an .aimms project, a folder or an .ams file",
    )
    group.add_argument("--no-model", action="store_true", help="go by the data file alone")


def add_paths(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "paths",
        nargs="*",
        metavar="PATH",
        help="files or folders (default: .), or - for standard input",
    )
    add("--only-data", action="store_true", help="pass over named files that are not AIMMS data")
    add("--diff", action="store_true", help="show the changes instead of writing them")
    add_common(parser)
