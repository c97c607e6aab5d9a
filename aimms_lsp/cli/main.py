"""The entry point: arguments, and a clear end whatever happens."""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module

from aimms_lsp import __version__
from aimms_lsp.cli.console import EXIT_FAILURE, complain, prepare_streams

_FORMATS = ("full", "concise", "json", "github", "sarif")
_INTERRUPTED = 130
_PIPE_CLOSED = 141


def _parser(command: str | None) -> argparse.ArgumentParser:
    # A given width spares argparse some slow imports.
    style = partial(argparse.HelpFormatter, width=100, max_help_position=30)
    parser = argparse.ArgumentParser(
        prog="aimms-lsp",
        description="Linter, formatter and language server for AIMMS text data files.",
        formatter_class=style,
    )
    parser.add_argument("--version", action="version", version=f"aimms-lsp {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (summary, add_arguments) in _COMMANDS.items():
        if command not in _COMMANDS or name == command:
            sub = commands.add_parser(
                name, help=summary, description=summary, formatter_class=style
            )
            add_arguments(sub)
            sub.add_argument("--version", action="version", version=f"aimms-lsp {__version__}")
    return parser


def _add_common(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--stdin-filename", metavar="PATH", help="the file that standard input stands for")
    add("--encoding", help="the encoding of files without a byte-order mark")
    add("--force-exclude", action="store_true", help="apply the excludes to named files too")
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


def _add_paths(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "paths",
        nargs="*",
        metavar="PATH",
        help="files or folders (default: .), or - for standard input",
    )
    add("--only-data", action="store_true", help="pass over named files that are not AIMMS data")
    add("--diff", action="store_true", help="show the changes instead of writing them")
    _add_common(parser)


def _add_check(parser: argparse.ArgumentParser) -> None:
    _add_paths(parser)
    add = parser.add_argument
    add(
        "--output-format",
        choices=_FORMATS,
        default="full",
        metavar="FORMAT",
        help=", ".join(_FORMATS),
    )
    add("--fix", action="store_true", help="make the repairs that keep the meaning")
    add("--unsafe-fixes", action="store_true", help="with --fix or --diff: also those that choose")
    add("--select", metavar="RULES", action="append", help="only these rules, parted by commas")
    add("--ignore", metavar="RULES", action="append", help="not these rules")
    add("--strict", action="store_true", help="fail on warnings too")
    add("--statistics", action="store_true", help="count the findings of each rule")


def _add_format(parser: argparse.ArgumentParser) -> None:
    _add_paths(parser)
    parser.add_argument(
        "--check", action="store_true", help="write nothing; fail if a file would change"
    )


def _add_export(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a data file, or - for standard input")
    parser.add_argument("--to", choices=("jsonl", "csv"), default="jsonl", help="default: jsonl")
    _add_common(parser)


def _add_rule(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="without it, all rules are listed")
    parser.add_argument("--all", action="store_true", help="explain every rule, in Markdown")


def _add_server(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--stdio", action="store_true", help="the default, and the only transport")
    _add_common(parser)


_COMMANDS = {
    "check": ("Find the mistakes in data files.", _add_check),
    "format": ("Align tables, without changing what they mean.", _add_format),
    "export": ("Print what a file assigns, as JSON Lines or CSV.", _add_export),
    "rule": ("Explain a rule.", _add_rule),
    "server": ("Run the language server.", _add_server),
}


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = _parser(arguments[0] if arguments else None)
    options, rest = parser.parse_known_args(arguments)
    # Paths may stand on both sides of an option, which argparse does not allow for itself.
    if rest and (not hasattr(options, "paths") or any(a[:1] == "-" and a != "-" for a in rest)):
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    if rest:
        options.paths += rest
    return options


def main(arguments: Sequence[str]) -> int:
    options = _parse(arguments)
    from aimms_lsp.workspace.config import ConfigError

    try:
        status: int = import_module(f"aimms_lsp.cli.{options.command}").run(options)
        sys.stdout.flush()
    except ConfigError as error:
        complain(f"error: {error}")
        return EXIT_FAILURE
    except BrokenPipeError:
        return _PIPE_CLOSED
    except OSError as error:
        complain(f"error: {error.strerror or error}")
        return EXIT_FAILURE
    except KeyboardInterrupt:
        complain("interrupted")
        return _INTERRUPTED
    return status


def run() -> None:
    # Parsing makes many objects and few cycles: frequent collections would only cost time.
    gc.set_threshold(200_000, 20, 100)
    prepare_streams()
    status = main(sys.argv[1:])
    if status in (_PIPE_CLOSED, EXIT_FAILURE):
        try:
            sys.stdout.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    gc.freeze()
    sys.exit(status)
