"""This puts the server together, and runs it on standard input and output."""

import asyncio
import logging
import pkgutil
import sys
from contextlib import suppress
from importlib import import_module

from lsprotocol import types

from aimms_lsp import server
from aimms_lsp.server import parent, transport
from aimms_lsp.server.session import Session, is_everyday
from aimms_lsp.workspace.settings import Overrides

# A late cancellation, a malformed message and a notification that we do not use.
_CLIENTS_BUSINESS = ("Cancel", "deserialize", "Ignoring notification")


def _register_features(session: Session) -> None:
    """A feature is a module of this package with a function `register(session)`."""
    for module in pkgutil.iter_modules(server.__path__, f"{server.__name__}."):
        if register := getattr(import_module(module.name), "register", None):
            register(session)


async def _converse(session: Session) -> None:
    conversation = asyncio.current_task()
    assert conversation

    async def end_with(process: int) -> None:
        await parent.until_gone(process)
        conversation.cancel()

    @session.feature(types.INITIALIZE)
    def initialize(params: types.InitializeParams) -> None:
        options = params.initialization_options
        session.options = options if isinstance(options, dict) else {}
        # Only now, so that each feature can ask what the client can do.
        _register_features(session)
        if params.process_id and parent.can_watch(params.process_id):
            session.in_background(end_with(params.process_id))

    with suppress(SystemExit, BrokenPipeError, asyncio.CancelledError):
        async for batch in transport.batches():
            await session.protocol.take(batch)
            batch.clear()  # it may hold the text of a large file


def _is_worth_logging(record: logging.LogRecord) -> bool:
    error = record.exc_info and record.exc_info[1]
    message = str(record.msg)
    return not (is_everyday(error) or any(word in message for word in _CLIENTS_BUSINESS))


def serve(overrides: Overrides) -> int:
    logging.basicConfig(level=logging.WARNING, format="%(levelname)s %(name)s: %(message)s")
    logging.getLogger("pygls.protocol.json_rpc").addFilter(_is_worth_logging)
    session = Session(overrides)
    session.protocol.set_writer(transport.Output(sys.stdout.buffer))
    asyncio.run(_converse(session))
    return 0 if session.protocol.has_shut_down else 1
