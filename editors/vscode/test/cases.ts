// Reads the cases that both editors must pass: a text with its cursor, keys, and the text after.
import { readFileSync } from "node:fs";
import { join } from "node:path";

export const FIXTURES = join("..", "fixtures");

export function readCases(file: string) {
  const cases = readFileSync(join(FIXTURES, file), "utf8").split(/^== /m).slice(1);
  return cases.map((text) => {
    const [, name = "", marked = "", keys = "", after = ""] =
      /^(.*)\n([\s\S]*)^-- (.*)\n([\s\S]*)/m.exec(text) ?? [];
    const lines = marked.slice(0, marked.indexOf("|")).split("\n");
    return {
      name,
      before: marked.replace("|", ""),
      cursor: [lines.length, (lines.at(-1)?.length ?? 0) + 1] as const,
      keys,
      after,
    };
  });
}

/** Blanks at the end of a line only serve the cursor. */
export const trimmed = (text: string) => text.replace(/ +$/gm, "");
