"""This has the life cycle and the errors of LSP, where pygls departs from the specification."""

import asyncio
from collections.abc import Generator
from enum import Enum, EnumType
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.protocol import LanguageServerProtocol, default_converter, lsp_method

from aimms_lsp.server.own_requests import are_malformed
from aimms_lsp.server.transport import MessageBatch

_Codes = types.ErrorCodes


def lenient_converter() -> Any:
    """A later version of LSP may add to any enumeration: an unknown value stays as it came."""

    def member(value: object, kind: type[Enum]) -> object:
        return next((each for each in kind if each.value == value), value)

    converter = default_converter()  # type: ignore[no-untyped-call,unused-ignore]
    for kind in vars(types).values():
        if isinstance(kind, EnumType):
            converter.register_structure_hook(kind, member)
    return converter


def _cancelled(batch: MessageBatch) -> list[object]:
    messages = (each for each in batch if isinstance(each, dict))
    cancels = (each.get("params") for each in messages if each.get("method") == "$/cancelRequest")
    return [params.get("id") for params in cancels if isinstance(params, dict)]


class Protocol(LanguageServerProtocol):
    """This takes the client's messages.

    `withheld` names the capabilities that are not offered, though their requests work.
    """

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.withheld: list[str] = []
        # They would only fill the store of pygls.
        for event in ("didOpen", "didChange", "didClose"):
            del self.fm.builtin_features[f"textDocument/{event}"]

    @lsp_method(types.INITIALIZE)
    def lsp_initialize(
        self, params: types.InitializeParams
    ) -> Generator[Any, Any, types.InitializeResult]:
        result = yield from super().lsp_initialize(params)
        for name in self.withheld:
            setattr(result.capabilities, name, None)
        return result

    @property
    def has_shut_down(self) -> bool:
        return self._shutdown

    @property
    def _is_initialized(self) -> bool:
        return hasattr(self, "server_capabilities")

    async def take(self, batch: MessageBatch) -> None:
        """No checking starts between notifications, so a burst of keystrokes is checked once."""
        cancelled = _cancelled(batch)
        has_waiting_requests = False
        for message in batch:
            is_request = isinstance(message, dict) and "id" in message
            if has_waiting_requests and not is_request:
                # A request is about the text as it was when it came in, so it starts now.
                await asyncio.sleep(0)
                has_waiting_requests = False
            running = len(self._request_futures)
            try:
                self._take(message, cancelled)
            except BrokenPipeError:
                raise
            except Exception as error:
                self._server.report_server_error(error, JsonRpcException)
            has_waiting_requests |= len(self._request_futures) > running

    def _take(self, message: object, cancelled: list[object]) -> None:
        if isinstance(message, Exception):
            self._refuse(None, _Codes.ParseError, f"Not valid JSON: {message}")
        elif not isinstance(message, dict) or not message.keys() & {"method", "result", "error"}:
            self._refuse(None, _Codes.InvalidRequest, "Not a JSON-RPC message")
        elif "method" in message and "id" in message:
            self._take_request(message, cancelled)
        elif message.get("method") == types.EXIT:
            raise SystemExit
        elif self._is_initialized and not self._shutdown:
            self.handle_message(self.structure_message(message))

    def _take_request(self, message: dict[str, Any], cancelled: list[object]) -> None:
        number, method = message["id"], message["method"]
        if not isinstance(number, int | str):
            self._refuse(None, _Codes.InvalidRequest, "An id is an integer or a string")
        elif message.get("jsonrpc") != self.VERSION or not isinstance(method, str):
            self._refuse(number, _Codes.InvalidRequest, "Not a JSON-RPC 2.0 request")
        elif self._shutdown:
            self._refuse(number, _Codes.InvalidRequest, "The server has been shut down")
        elif method == types.INITIALIZE and self._is_initialized:
            self._refuse(number, _Codes.InvalidRequest, "The server has been initialized")
        elif method != types.INITIALIZE and not self._is_initialized:
            self._refuse(number, _Codes.ServerNotInitialized, "Send initialize first")
        elif method not in self.fm.features and method not in self.fm.builtin_features:
            self._refuse(number, _Codes.MethodNotFound, f"Unknown method {method}")
        elif number in cancelled and method not in (types.INITIALIZE, types.SHUTDOWN):
            self._refuse(number, types.LSPErrorCodes.RequestCancelled, "Cancelled")
        elif are_malformed(method, message.get("params")):
            self._refuse(number, _Codes.InvalidParams, f"Wrong parameters for {method}")
        else:
            if method == types.SHUTDOWN:
                message["params"] = None
            try:
                request = self.structure_message(message)
            except JsonRpcException:
                self._refuse(number, _Codes.InvalidParams, f"Wrong parameters for {method}")
            else:
                self.handle_message(request)

    def _refuse(self, number: int | str | None, code: Enum, message: str) -> None:
        error = {"code": code.value, "message": message}
        self._send_data({"jsonrpc": self.VERSION, "id": number, "error": error})
