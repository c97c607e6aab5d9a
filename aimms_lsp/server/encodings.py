"""The request `aimms/encoding` tells how the command line would decode a file on disk."""

from typing import Any

from aimms_lsp.server.session import Session
from aimms_lsp.source.encoding import SourceError, decode
from aimms_lsp.source.files import read_bytes


def register(session: Session) -> None:
    @session.feature("aimms/encoding")
    def encoding(params: Any) -> str | None:
        path, settings = session.settings(params.uri)
        try:
            return decode(read_bytes(path), settings.encoding, settings.usual_encoding)[1].name
        except SourceError:
            return None
