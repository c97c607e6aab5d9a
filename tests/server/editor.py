"""A buffer in an editor that talks to a real server process."""

import re
from itertools import count

from lsp_client import span
from support import snippet

_numbers = count()


class Buffer:
    def __init__(self, client, text, uri=None, language="aimms-data"):
        self.client, self.text = client, snippet(text)
        self.uri = uri or f"untitled:Untitled-{next(_numbers)}"
        self.diagnostics = client.open(self.uri, self.text, language)
        self.document = {"textDocument": {"uri": self.uri}}

    def find(self, needle):
        """Where `|` stands in the first occurrence of the needle; else its start."""
        before = self.text[: self.text.index(needle.replace("|", "")) + max(needle.find("|"), 0)]
        return before.count("\n"), len(before.rpartition("\n")[2])

    def ask(self, method, needle, **more):
        return self.client.at(f"textDocument/{method}", self.uri, *self.find(needle), **more)

    def whole(self, method, **more):
        return self.client.request(f"textDocument/{method}", self.document | more)

    def hover(self, needle):
        return re.sub(r"\\(.)", r"\1", self.ask("hover", needle)["contents"]["value"])

    def actions(self, needle, **context):
        line, column = self.find(needle)
        where = span(line, column, line, column)
        found = self.whole("codeAction", range=where, context={"diagnostics": [], **context})
        return {action["title"]: action for action in found}

    def _offset(self, position):
        lines = self.text.split("\n")
        return sum(len(line) + 1 for line in lines[: position["line"]]) + position["character"]

    def at(self, where):
        return self.text[self._offset(where["start"]) : self._offset(where["end"])]

    def edited(self, edits):
        text = self.text
        if isinstance(edits, dict) and "changes" in edits:
            edits = edits["changes"][self.uri]
        elif isinstance(edits, dict):
            (change,) = edits["documentChanges"]
            edits = change["edits"]
        for edit in reversed(edits):
            start, end = (self._offset(edit["range"][side]) for side in ("start", "end"))
            text = text[:start] + edit["newText"] + text[end:]
        return text

    def become(self, text):
        self.text, self.diagnostics = text, self.client.change(self.uri, None, text)
        return codes(self.diagnostics)

    def type(self, needle, text):
        line, column = self.find(needle)
        where = span(line, column, line, column)
        self.text = self.edited([{"range": where, "newText": text}])
        self.diagnostics = self.client.change(self.uri, where, text)
        return codes(self.diagnostics)


def codes(diagnostics):
    return [each["code"] for each in diagnostics]
