"""This module decodes a file under its settings, and tells the rules what it noticed."""

from __future__ import annotations

import os
from functools import lru_cache
from typing import NamedTuple

from aimms_lsp.model.ams import opens_model
from aimms_lsp.source.encoding import Encoding, SourceError, decode, is_binary
from aimms_lsp.source.files import read_bytes, stamp
from aimms_lsp.workspace.analysis import Analysis
from aimms_lsp.workspace.settings import Settings


class DecodedFile(NamedTuple):
    """This is a file's `text`, with the `settings` to analyse it with."""

    text: str
    encoding: Encoding
    settings: Settings
    data: bytes = b""

    def analysis(self) -> Analysis:
        return Analysis(self.text, self.settings.setup())


def read_file(settings: Settings) -> DecodedFile:
    return read_source(read_bytes(settings.path), settings)


def read_source(data: bytes, settings: Settings) -> DecodedFile:
    text, encoding = decode(data, settings.encoding, settings.usual_encoding)
    if is_binary(text):
        raise SourceError("is encrypted, or no text" if settings.is_model else "is not a text file")
    if not settings.is_model and opens_model(text):
        raise SourceError("is an AIMMS model, not a data file; its name must end in .ams")
    return DecodedFile(text, encoding, _noting(encoding, settings))


def as_saved(settings: Settings) -> Settings:
    """For a text that an editor has decoded: its encoding is that of the file on disk."""
    if not (settings.usual_encoding and os.path.isfile(settings.path)):
        return settings
    return _noting(saved_encoding(settings), settings)


def saved_encoding(settings: Settings) -> Encoding | None:
    """None if the file cannot be read."""
    path = settings.path
    return _encoding(path, stamp(path), settings.encoding, settings.usual_encoding)


@lru_cache(maxsize=256)
def _encoding(path: str, _stamp: object, chosen: str | None, usual: str | None) -> Encoding | None:
    try:
        return decode(read_bytes(path), chosen, usual)[1]
    except SourceError:
        return None


def _noting(encoding: Encoding | None, settings: Settings) -> Settings:
    if not (encoding and encoding.expected):
        return settings
    options = settings.options
    return settings._replace(options=options._replace(evidence=(*options.evidence, encoding)))
