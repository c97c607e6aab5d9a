"""Runs a test on the same random inputs everywhere. Set AIMMS_LSP_EXAMPLES for a longer run."""

import os
from random import Random

EXAMPLES = int(os.environ.get("AIMMS_LSP_EXAMPLES", "80"))


def seeded(test):
    """Hypothesis would take its seeds from the constants in our source, and so change them."""

    def run():
        for seed in range(EXAMPLES):
            try:
                test(Random(seed))
            except Exception as error:
                error.add_note(f"with Random({seed})")
                raise

    return run
