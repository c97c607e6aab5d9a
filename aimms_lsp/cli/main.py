"""The entry point reads the arguments, and gives a clear end whatever happens."""

from __future__ import annotations

import argparse
import errno
import gc
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from importlib import import_module

from aimms_lsp import __version__
from aimms_lsp.cli.console import EXIT_FAILURE, NO_MEMORY, complain, prepare_streams

# A shell gives this status, plus the signal's number, to a command that a signal has ended.
_SIGNALLED = 128
_PIPE_CLOSED = 141
_STOPPING_SIGNALS = (signal.SIGINT, signal.SIGTERM)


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
    try:
        options, rest = parser.parse_known_args([*map(_never_an_option, arguments)])
    finally:
        sys.stdout.flush()  # the help, if it cannot be written, must fail here
    # Paths may stand on both sides of an option, which argparse does not allow for itself.
    if rest and (not hasattr(options, "paths") or any(a[:1] == "-" and a != "-" for a in rest)):
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    if rest:
        options.paths += rest
    options.arguments = arguments
    return options


def _is_closed_pipe(error: OSError) -> bool:
    """Windows calls it an invalid argument."""
    on_windows = os.name == "nt" and error.errno == errno.EINVAL and not error.filename
    return on_windows or isinstance(error, BrokenPipeError)


def _last_words(message: str, status: int) -> int:
    # The disk that is full may hold standard error too.
    with suppress(OSError):
        complain(message)
    return status


def main(arguments: Sequence[str]) -> int:
    try:
        return _run_command(_parse(arguments))
    except OSError as error:
        if _is_closed_pipe(error):
            return _PIPE_CLOSED
        return _last_words(f"error: {error.strerror or error}", EXIT_FAILURE)
    except KeyboardInterrupt as interrupt:
        return _last_words("interrupted", _SIGNALLED + (interrupt.args or [signal.SIGINT])[0])
    except MemoryError:
        pass  # the memory is free only after this block
    return _last_words(f"error: this {NO_MEMORY}", EXIT_FAILURE)


def _run_command(options: argparse.Namespace) -> int:
    from aimms_lsp.workspace.config import ConfigError

    try:
        status: int = options.run(options)
    except ConfigError as error:
        complain(f"error: {error}")
        status = EXIT_FAILURE
    sys.stdout.flush()
    return status


def _stop(number: int, _frame: object) -> None:
    """The first signal ends the command. No further one disturbs the tidying up."""
    for each in _STOPPING_SIGNALS:
        signal.signal(each, lambda *_: None)
    raise KeyboardInterrupt(number)


def _is_alone() -> bool:
    """No thread, profiler or debugger has anything to finish."""
    has_threads = "threading" in sys.modules and sys.modules["threading"].active_count() > 1
    return not (sys.gettrace() or sys.getprofile() or has_threads)


def run() -> None:
    if sys.argv[1:2] != ["server"]:
        # Parsing makes many objects and few cycles: frequent collections would only cost time.
        gc.set_threshold(200_000, 20, 100)
        for each in _STOPPING_SIGNALS:
            if signal.getsignal(each) != signal.SIG_IGN:
                signal.signal(each, _stop)
    prepare_streams()
    status = main(sys.argv[1:])
    if status >= EXIT_FAILURE or _is_alone():
        # Taking Python down in order would cost time, or try again to write what it could not.
        with suppress(OSError):
            sys.stderr.flush()
        os._exit(status)
    gc.freeze()
    sys.exit(status)
