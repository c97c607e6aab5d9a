"""Coverage-guided fuzzing of the parser, the rules, the formatter and the fixes.

    pip install ".[fuzz]" && python tests/fuzz/harness.py -max_total_time=300

libFuzzer saves an input that fails as `crash-…`; put its text in `test_finds.py`.
"""

import sys
import tempfile
from pathlib import Path
from random import Random

import atheris

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

with atheris.instrument_imports(include=["aimms_lsp"]):
    import generators
    from invariants import assert_all


def test_one_input(data):
    assert_all(data.decode("utf-8", "ignore"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        seeds = Path(folder, "seeds")
        seeds.mkdir()
        for number in range(100):
            (seeds / str(number)).write_bytes(generators.faulty_file(Random(number)).encode())
        words = Path(folder, "words")
        escaped = ("".join(f"\\x{byte:02x}" for byte in w.encode()) for w in generators.FRAGMENTS)
        words.write_text("".join(f'"{word}"\n' for word in escaped))
        atheris.Setup(
            [sys.argv[0], str(seeds), f"-dict={words}", "-max_len=400", *sys.argv[1:]],
            test_one_input,
        )
        atheris.Fuzz()
