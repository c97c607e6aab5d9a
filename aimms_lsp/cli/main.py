"""The entry point: arguments, and a clear end whatever happens."""

from __future__ import annotations

import argparse
import errno
import gc
import os
import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module

from aimms_lsp import __version__
from aimms_lsp.cli.console import EXIT_FAILURE, complain, prepare_streams

_INTERRUPTED = 130
_PIPE_CLOSED = 141


def _command_modules() -> dict[str, str]:
    folder = os.path.join(os.path.dirname(__file__), "commands")
    names = (name[:-3] for name in sorted(os.listdir(folder)) if name.endswith(".py"))
    return {name.rstrip("_"): f"aimms_lsp.cli.commands.{name}" for name in names if name[0] != "_"}


def _parser(command: str) -> argparse.ArgumentParser:
    # A given width spares argparse some slow imports.
    style = partial(argparse.HelpFormatter, width=100, max_help_position=30)
    parser = argparse.ArgumentParser(
        prog="aimms-lsp",
        description="Linter, formatter and language server for AIMMS text data files.",
        formatter_class=style,
    )
    parser.add_argument("--version", action="version", version=f"aimms-lsp {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    modules = _command_modules()
    for name in [command] if command in modules else [] if command == "--version" else modules:
        module = import_module(modules[name])
        summary = (module.__doc__ or "").partition("\n")[0]
        sub = commands.add_parser(name, help=summary, description=summary, formatter_class=style)
        module.add_arguments(sub)
        sub.add_argument("--version", action="version", version=f"aimms-lsp {__version__}")
        sub.set_defaults(run=module.run)
    return parser


def _never_an_option(argument: str) -> str:
    """pre-commit passes a file named `-old.txt` as it is. No option of ours has a dot."""
    may_be_file = "." in argument or argument[1:2] not in ("", "-")
    is_file = argument.startswith("-") and may_be_file and os.path.isfile(argument)
    return os.path.join(".", argument) if is_file else argument


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = _parser(arguments[0] if arguments else "")
    options, rest = parser.parse_known_args([*map(_never_an_option, arguments)])
    # Paths may stand on both sides of an option, which argparse does not allow for itself.
    if rest and (not hasattr(options, "paths") or any(a[:1] == "-" and a != "-" for a in rest)):
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    if rest:
        options.paths += rest
    return options


def _is_closed_pipe(error: OSError) -> bool:
    """Windows calls it an invalid argument."""
    on_windows = os.name == "nt" and error.errno == errno.EINVAL and not error.filename
    return on_windows or isinstance(error, BrokenPipeError)


def main(arguments: Sequence[str]) -> int:
    options = _parse(arguments)
    from aimms_lsp.workspace.config import ConfigError

    try:
        status: int = options.run(options)
        sys.stdout.flush()
    except ConfigError as error:
        complain(f"error: {error}")
        return EXIT_FAILURE
    except OSError as error:
        if _is_closed_pipe(error):
            return _PIPE_CLOSED
        complain(f"error: {error.strerror or error}")
        return EXIT_FAILURE
    except KeyboardInterrupt:
        complain("interrupted")
        return _INTERRUPTED
    return status


def _is_alone() -> bool:
    """No thread, profiler or debugger has anything to finish."""
    return not (sys.gettrace() or sys.getprofile() or "threading" in sys.modules)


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
    elif status != _INTERRUPTED and _is_alone():
        # All is written. Taking Python down in order would only cost time.
        sys.stderr.flush()
        os._exit(status)
    gc.freeze()
    sys.exit(status)
