"""This module decodes a file under its settings, and tells the rules what it noticed."""

from __future__ import annotations

import os
from functools import lru_cache
from typing import NamedTuple

from aimms_lsp.model.ams import opens_model
from aimms_lsp.source.encoding import Encoding, SourceError, decode, is_binary
from aimms_lsp.source.files import read_bytes, stamp
from aimms_lsp.workspace.settings import Settings


class DecodedFile(NamedTuple):
    """This is a file's `text`, with the `settings` to analyse it with."""

    text: str
    encoding: Encoding
    settings: Settings
    data: bytes = b""


def read_source(data: bytes, settings: Settings) -> DecodedFile:
    text, encoding = decode(data, settings.encoding, settings.usual_encoding)
    if is_binary(text):
        raise SourceError("is encrypted, or no text" if settings.is_model else "is not a text file")
    if not settings.is_model and opens_model(text):
        raise SourceError("is an AIMMS model, not a data file; its name must end in .ams")
    return DecodedFile(text, encoding, _noting(encoding, settings))


def as_saved(path: str, settings: Settings) -> Settings:
    """For a text that an editor has decoded: its encoding is that of the file on disk."""
    if not (settings.usual_encoding and os.path.isfile(path)):
        return settings
    saved = _saved_encoding(path, stamp(path), settings.encoding, settings.usual_encoding)
    return _noting(saved, settings)


@lru_cache(maxsize=256)
def _saved_encoding(path: str, _stamp: object, chosen: str | None, usual: str) -> Encoding | None:
    try:
        return decode(read_bytes(path), chosen, usual)[1]
    except SourceError:
        return None


def _noting(encoding: Encoding | None, settings: Settings) -> Settings:
    if not (encoding and encoding.expected):
        return settings
    options = settings.options
    return settings._replace(options=options._replace(evidence=(*options.evidence, encoding)))
