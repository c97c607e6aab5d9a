"""Explain a rule."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace

from aimms_lsp.rules.catalog import RULES, explain
from aimms_lsp.workspace.config import ALL, rule_names

_INTRODUCTION = """\
# Rules

An **error** means that AIMMS rejects the file or that data is lost. A **warning** means that it
probably loads, but by luck, or that the fault is inferred. One cause gives one finding. Rules shown
with declarations need [a model](models.md). This page is the output of `aimms-lsp rule --all`.

| rule | severity | when |
|---|---|---|"""


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="without it, all rules are listed")
    parser.add_argument("--all", action="store_true", help="explain every rule, in Markdown")


def run(options: Namespace) -> int:
    if options.all or options.name == ALL:
        print(_INTRODUCTION)
        for rule in RULES.values():
            print(f"| [{rule.name}](#{rule.name}) | {rule.severity} | {rule.summary} |")
        print("", *map(explain, RULES.values()), sep="\n", end="")
    elif options.name:
        (name,) = rule_names([options.name])
        print(explain(RULES[name]), end="")
    else:
        for rule in RULES.values():
            print(f"{rule.name:<24} {rule.severity:<8} {rule.summary}")
    return 0
