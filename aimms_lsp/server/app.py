"""Puts the server together, and runs it on standard input and output."""

import asyncio
import json
import logging
import os
import re
import sys
import threading
from contextlib import suppress

from lsprotocol import types
from pygls.io_ import StdoutWriter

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

_CONTENT_LENGTH = re.compile(rb"(?i)content-length: *(\d+)")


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


async def _read_message(reader: asyncio.StreamReader) -> bytes:
    headers = await reader.readuntil(b"\r\n\r\n")
    length = _CONTENT_LENGTH.search(headers)
    return await reader.readexactly(int(length[1])) if length else b""


def _handle(session: Session, body: bytes) -> None:
    protocol = session.protocol
    try:
        protocol.handle_message(json.loads(body, object_hook=protocol.structure_message))
    except Exception as error:
        session.report_server_error(error, None)


async def _converse(session: Session) -> None:
    """Unlike the loop of pygls, this one keeps no copy of the last message, and handles all that
    have arrived before any checking starts, so that a burst of keystrokes is checked once."""
    reader = asyncio.StreamReader()
    threading.Thread(target=_pump, args=(asyncio.get_running_loop(), reader), daemon=True).start()
    ends = (SystemExit, asyncio.IncompleteReadError, asyncio.LimitOverrunError, BrokenPipeError)
    with suppress(*ends):
        while True:
            _handle(session, await _read_message(reader))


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
