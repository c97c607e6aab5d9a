"""This is a server process as the benchmarks time it: each call blocks until it is answered."""

import json
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

Message = dict[str, Any]


def position(line: int, character: int) -> Message:
    return {"line": line, "character": character}


def span(line: int, start: int, end_line: int, end: int) -> Message:
    return {"start": position(line, start), "end": position(end_line, end)}


class Client:
    """This client has one file open. It reads on the caller's thread, so no switch is timed."""

    def __init__(self, python: Path) -> None:
        command = [python, "-m", "aimms_lsp", "server", "--stdio"]
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._version = self._checked_version = self._requests = 0
        self._diagnostics: list[Message] = []
        self.request("initialize", {"processId": None, "rootUri": None, "capabilities": {}})
        self.send({"method": "initialized", "params": {}})

    def send(self, *messages: Message) -> None:
        for message in messages:
            body = json.dumps({"jsonrpc": "2.0"} | message).encode()
            self.process.stdin.write(b"Content-Length: %d\r\n\r\n%b" % (len(body), body))
        self.process.stdin.flush()

    def _read_until(self, is_wanted: Callable[[Message], bool]) -> Message:
        while True:
            headers = b"".join(iter(self.process.stdout.readline, b"\r\n"))
            message = json.loads(self.process.stdout.read(int(headers.split()[1])))
            if message.get("method") == "textDocument/publishDiagnostics":
                self._checked_version = message["params"].get("version")
                self._diagnostics = message["params"]["diagnostics"]
            if is_wanted(message):
                return message

    def request(self, method: str, params: Message | None) -> Any:
        self._requests += 1
        self.send({"id": self._requests, "method": method, "params": params})
        return self._read_until(lambda m: "method" not in m and m["id"] == self._requests)["result"]

    def open(self, uri: str, text: str, language: str = "aimms-data") -> list[Message]:
        self._version += 1
        item = {"uri": uri, "languageId": language, "version": self._version, "text": text}
        self.send({"method": "textDocument/didOpen", "params": {"textDocument": item}})
        return self._checked()

    def change(self, uri: str, where: Message, text: str) -> list[Message]:
        self._version += 1
        document = {"uri": uri, "version": self._version}
        params = {"textDocument": document, "contentChanges": [{"range": where, "text": text}]}
        self.send({"method": "textDocument/didChange", "params": params})
        return self._checked()

    def close_file(self, uri: str) -> None:
        self.send({"method": "textDocument/didClose", "params": {"textDocument": {"uri": uri}}})

    def _checked(self) -> list[Message]:
        self._read_until(lambda _: self._checked_version == self._version)
        return self._diagnostics

    def close(self) -> None:
        self.request("shutdown", None)
        self.send({"method": "exit"})
        self.process.communicate()
