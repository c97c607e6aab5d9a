"""This is a blocking LSP client, which can also send what no editor would."""

import json
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import Any

Message = dict[str, Any]


def position(line: int, character: int) -> Message:
    return {"line": line, "character": character}


def span(line: int, start: int, end_line: int, end: int) -> Message:
    return {"start": position(line, start), "end": position(end_line, end)}


class Client:
    def __init__(
        self, capabilities: Message | None = None, flags: tuple[str, ...] = (), **initialize: Any
    ) -> None:
        self.start(flags)
        params = {"processId": None, "rootUri": None, "capabilities": capabilities or {}}
        self.capabilities = self.request("initialize", params | initialize)["capabilities"]
        self.notify("initialized", {})

    def start(self, flags: tuple[str, ...] = (), stderr: int | None = None) -> None:
        command = [sys.executable, "-m", "aimms_lsp", "server", "--stdio", *flags]
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=stderr
        )
        self.seen: list[Message] = []
        self._inbox: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self._count = 0
        self._versions: dict[str, int] = {}
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        output = self.process.stdout
        assert output
        with output:
            while header := output.readline():
                length = int(header.split(b":")[1])
                while output.readline().strip():
                    pass
                self._inbox.put(json.loads(output.read(length)))

    def send(self, *messages: Message) -> None:
        bodies = (json.dumps({"jsonrpc": "2.0", **each}).encode() for each in messages)
        assert self.process.stdin
        self.process.stdin.write(
            b"".join(b"Content-Length: %d\r\n\r\n%b" % (len(b), b) for b in bodies)
        )
        self.process.stdin.flush()

    def wait(self, wanted: Callable[[Message], bool]) -> Message:
        while True:
            self.seen.append(message := self._inbox.get(timeout=60))
            if wanted(message):
                return message

    def notify(self, method: str, params: Message | None) -> None:
        self.send({"method": method, "params": params})

    def ask(self, method: str, params: Message | None) -> int:
        self._count += 1
        self.send({"id": self._count, "method": method, "params": params})
        return self._count

    def response(self, number: int) -> Message:
        return self.wait(lambda message: message.get("id") == number and "method" not in message)

    def request(self, method: str, params: Message | None) -> Any:
        response = self.response(self.ask(method, params))
        if "error" in response:
            raise RuntimeError(response["error"]["message"])
        return response["result"]

    def at(self, method: str, uri: str, line: int, character: int, **more: Any) -> Any:
        params = {"textDocument": {"uri": uri}, "position": position(line, character)}
        return self.request(method, params | more)

    def open(self, uri: str, text: str, language: str = "aimms-data") -> list[Message]:
        self._versions[uri] = 1
        item = {"uri": uri, "languageId": language, "version": 1, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": item})
        return self.diagnostics(uri)

    def change_message(self, uri: str, where: Message | None, text: str) -> Message:
        self._versions[uri] += 1
        change = {"range": where, "text": text} if where else {"text": text}
        document = {"uri": uri, "version": self._versions[uri]}
        params = {"textDocument": document, "contentChanges": [change]}
        return {"method": "textDocument/didChange", "params": params}

    def change(self, uri: str, where: Message | None, text: str) -> list[Message]:
        self.send(self.change_message(uri, where, text))
        return self.diagnostics(uri)

    def diagnostics(self, uri: str, since: int | None = None) -> list[Message]:
        """The next ones for the newest version; or those that came after so many were `seen`."""

        def is_newest(message: Message) -> bool:
            params = message.get("params") or {}
            is_ours = "diagnostics" in params and params["uri"] == uri
            return is_ours and params.get("version") == self._versions[uri]

        earlier = filter(is_newest, self.seen[since:] if since is not None else ())
        message = next(earlier, None) or self.wait(is_newest)
        found: list[Message] = message["params"]["diagnostics"]
        return found

    def close(self) -> int:
        self.request("shutdown", None)
        self.notify("exit", None)
        status = self.process.wait(30)
        assert self.process.stdin
        self.process.stdin.close()
        return status
