"""A keystroke in each shape of table, over stdio with the editing aids on, at two lengths.

python benchmarks/shape_keystrokes.py [WORD…]
"""

import re
import sys
from statistics import median

import shapes
from editing_aids import Editor
from tables import heading, row

_LAST_DIGIT = re.compile(r'\d(?=[ ,]*(\[km\]|"|!.*)?\r?$)')


def keystroke(text: str) -> float:
    """The median, over ten places, of replacing a digit four times."""
    editor = Editor(text)
    for place in range(10):
        line = len(editor.lines) * (5 + place) // 20
        while editor.lines[line][:1] == "+" or not (
            digit := _LAST_DIGIT.search(editor.lines[line])
        ):
            line += 1
        for typed in "1234":
            editor.type("digit", line, digit.start(), 1, typed)
    editor.client.close()
    return median(editor.times["digit"])


if __name__ == "__main__":
    heading("a keystroke in", "2,000 rows", "200,000 rows", "ratio")
    for name, make in shapes.TABLES.items():
        if not sys.argv[1:] or any(word in name for word in sys.argv[1:]):
            sample = make(50_000)
            width = len(sample) / sample.count("\n")
            few, many = (keystroke(make(int(rows * width))) for rows in (2_000, 200_000))
            row(name, f"{few * 1000:.1f} ms", f"{many * 1000:.1f} ms", f"{many / few:.1f}")
