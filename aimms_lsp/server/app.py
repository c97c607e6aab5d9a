"""Puts the server together, and runs it on standard input and output."""

import asyncio
import logging
import os
import sys
import threading
from contextlib import suppress

from lsprotocol import types
from pygls.io_ import StdoutWriter, run_async

from aimms_lsp.server import (
    actions,
    cells,
    completion,
    formatting,
    hover,
    navigation,
    rename,
    symbols,
    sync,
    tokens,
)
from aimms_lsp.server.diagnostics import Diagnostics
from aimms_lsp.server.session import OutdatedError, RefusalError, Session
from aimms_lsp.workspace.settings import Overrides


def _build(overrides: Overrides) -> Session:
    session = Session(overrides)
    diagnostics = Diagnostics(session)
    sync.register(session, diagnostics)
    for feature in (actions, cells, completion, formatting, hover, navigation, rename, symbols):
        feature.register(session)

    @session.feature(types.INITIALIZE)
    def initialize(params: types.InitializeParams) -> None:
        options = params.initialization_options
        wants_full = not isinstance(options, dict) or options.get("fullSemanticTokens", True)
        tokens.register(session, bool(wants_full))

    return session


def _pump(loop: asyncio.AbstractEventLoop, reader: asyncio.StreamReader) -> None:
    with suppress(RuntimeError):  # the loop has closed
        with suppress(OSError):
            while data := os.read(sys.stdin.fileno(), 2**20):
                loop.call_soon_threadsafe(reader.feed_data, data)
        loop.call_soon_threadsafe(reader.feed_eof)


async def _converse(session: Session) -> None:
    # With this reader all messages that have arrived are handled before any checking starts,
    # so a burst of keystrokes is checked once.
    reader = asyncio.StreamReader()
    threading.Thread(target=_pump, args=(asyncio.get_running_loop(), reader), daemon=True).start()
    with suppress(SystemExit, asyncio.IncompleteReadError, BrokenPipeError, ValueError):
        await run_async(
            threading.Event(), reader, session.protocol, None, session.report_server_error
        )


class _Output(StdoutWriter):
    def close(self) -> None:
        """Standard output stays open, for the interpreter to flush."""


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """A late cancellation, an outdated request and a refusal are everyday events."""
    error = record.exc_info and record.exc_info[1]
    return not isinstance(error, OutdatedError | RefusalError) and "Cancel" not in str(record.msg)


def serve(overrides: Overrides) -> int:
    logging.basicConfig(level=logging.WARNING, format="%(levelname)s %(name)s: %(message)s")
    logging.getLogger("pygls.protocol.json_rpc").addFilter(_is_worth_logging)
    session = _build(overrides)
    session.protocol.set_writer(_Output(sys.stdout.buffer))
    asyncio.run(_converse(session))
    return 0 if session.protocol.has_shut_down else 1
