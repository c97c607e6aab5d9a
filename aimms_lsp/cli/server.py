"""`aimms-lsp server`."""

from argparse import Namespace

from aimms_lsp.cli.jobs import overrides_from
from aimms_lsp.server.app import serve


def run(options: Namespace) -> int:
    return serve(overrides_from(options))
