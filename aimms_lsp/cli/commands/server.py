"""Run the language server."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from aimms_lsp.cli.arguments import add_common
from aimms_lsp.cli.jobs import overrides_from


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("--stdio", action="store_true", help="the default, and the only transport")
    add_common(parser)


def run(options: Namespace) -> int:
    from aimms_lsp.server.app import serve

    return serve(overrides_from(options))
