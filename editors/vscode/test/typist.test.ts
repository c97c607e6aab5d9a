// Keys in a mock editor, whose answers come as late as a test wants. A real one is too slow for that.
import assert from "node:assert/strict";
import { test } from "node:test";
import { type Place, type Span, spanAt } from "../src/tables/draft";
import { Typist } from "../src/tables/typist";
import { readCases, trimmed } from "./cases";
import { disturbed, nameOf, read, type Word } from "./editor/oracle";
import { Random } from "./random";

const MOVES = { "⇥": "next", "⇤": "previous", "⏎": "down" } as const;

class MockEditor {
  readonly warnings: string[] = [];
  private readonly typist: Typist;
  private selection: [number, number];

  constructor(
    public text: string,
    offset: number,
  ) {
    const warn = (message: string) => this.warnings.push(message);
    this.typist = new Typist(text, { warn, paste: () => warn("for the server") });
    this.selection = [offset, offset];
    this.typist.selected([this.span()], "command");
  }

  private place(offset: number): Place {
    const lines = this.text.slice(0, offset).split("\n");
    return { line: lines.length - 1, character: lines.at(-1)?.length ?? 0 };
  }

  private offset({ line, character }: Place): number {
    const lines = this.text.split("\n");
    const start = lines.slice(0, line).reduce((sum, each) => sum + each.length + 1, 0);
    return start + Math.min(character, lines[line]?.length ?? 0);
  }

  private span([from, to] = this.selection): Span {
    return { start: this.place(from), end: this.place(to) };
  }

  private select(from: number, to: number, cause: "keyboard" | "ours"): void {
    this.selection = [from, to];
    this.typist.selected([this.span()], cause);
  }

  insert(text: string, back = 0): void {
    const [start, to] = this.selection;
    const from = start === to ? Math.max(start - back, 0) : start;
    const change = { ...this.span([from, to]), text };
    this.text = this.text.slice(0, from) + text + this.text.slice(to);
    this.typist.changed([change], { keepsColumns: true, movesOnEnter: true });
    this.select(from + text.length, from + text.length, "keyboard");
  }

  /** `↵` is an Enter that VS Code has typed itself, not knowing yet of the table. */
  press(key: string): void {
    const move = MOVES[key as keyof typeof MOVES];
    if (key === "⌫") this.insert("", 1);
    else if (!move) this.insert(key === "↵" ? "\n" : key);
    else if (!this.typist.moved(move) && move !== "previous") {
      this.typist.typeUsual(move, (at) => " ".repeat(8 - (at % 8)));
    }
  }

  /** Keys that change no text may come between the making of our edits and their arrival. */
  catchUp(meanwhile = ""): void {
    const [edits, arrive] = this.typist.repair();
    for (const key of meanwhile) this.press(key);
    for (const { start, end, text } of edits.toReversed()) {
      const [from, to] = [this.offset(start), this.offset(end)];
      this.text = this.text.slice(0, from) + text + this.text.slice(to);
    }
    arrive();
    const { start, end } = this.typist.cursors[0] ?? assert.fail();
    this.select(this.offset(start), this.offset(end), "ours");
  }
}

function typed(marked: string, keys: string, isInTime = () => true): MockEditor {
  const editor = new MockEditor(marked.replace("|", ""), marked.indexOf("|"));
  for (const key of keys) {
    editor.press(key);
    if (isInTime()) editor.catchUp();
  }
  editor.catchUp();
  return editor;
}

for (const file of ["keys.cases", "race.cases"]) {
  for (const { name, before, cursor, keys, after } of readCases(file)) {
    test(name, () => {
      const lines = before.split("\n");
      const [line, column] = [cursor[0] - 1, cursor[1] - 1];
      lines[line] = `${lines[line]?.slice(0, column)}|${lines[line]?.slice(column)}`;
      const marked = lines.join("\n");
      assert.equal(trimmed(typed(marked, keys).text), trimmed(after));
      assert.equal(trimmed(typed(marked, keys, () => false).text), trimmed(after));
    });
  }
}

const TABLE = `Cost(d,c) := DATA TABLE
        Lyon  Gent  Porto
  Os|lo  1850  1230   2900
  Riga        1780
  Bern    15           40
;
`;

test("random keys give the same text however late our edits arrive", () => {
  const random = new Random(1);
  for (let run = 0; run < 300; run++) {
    const keys = Array.from({ length: 25 }, () => random.of([..."⇥⇥⇥⇤⏎⌫⌫ 12345.ab'"])).join("");
    const late = typed(TABLE, keys, () => random.below(5) === 0);
    assert.equal(late.text, typed(TABLE, keys).text, keys);
  }
});

test("a Tab may come while our edits are under way", () => {
  const editor = typed(TABLE, "⇥⏎⇥⇥");
  editor.press("8");
  editor.catchUp("⇤");
  editor.catchUp();
  assert.equal(editor.text, typed(TABLE, "⇥⏎⇥⇥8⇤").text);
});

test("Backspace stops at the edge of its cell", () => {
  const { text } = typed(TABLE, "⇥⇥5⌫⌫⌫⌫⌫⌫⌫⌫⌫⌫");
  assert.equal(text, TABLE.replace("|", "").replace("1230", "    "));
});

test("Tab goes on to the first value of the next block, and Shift+Tab back", () => {
  const blocks = (first: string, second: string) =>
    `R := DATA TABLE\n        Lyon\n  Oslo  ${first}\n+       Kiel\n  Oslo  ${second}\n;\n`;
  assert.equal(typed(blocks("1850|", "1230"), "⇥7⇤").text, blocks("1850", "   7"));
  assert.equal(typed(blocks("1850", "1230|"), "⇤⇤⇤7⇤").text, blocks("   7", "1230"));
});

test("deleting a word before a value does not join it to the row's name", () => {
  const editor = typed(TABLE.replace("|", "").replace("1780", "|1780"), "");
  editor.insert("", 8);
  editor.catchUp();
  assert.equal(trimmed(editor.text), TABLE.replace("|", ""));
});

test("an Enter that VS Code has typed itself goes to the cell below", () => {
  assert.equal(typed(TABLE, "⇥1↵2⇥3↵4", () => false).text, typed(TABLE, "⇥1⏎2⇥3⏎4").text);
});

test("a key at the end of a short row says that a click may have been missed, once", () => {
  const { text, warnings } = typed(TABLE.replace("|", "").replace("1780", "1780|"), "55");
  assert.match(text, /^ {2}Riga +178055 +$/m);
  assert.match(warnings.join("\n"), /^VS Code does not tell how far .*$/);
  const short = TABLE.replace("Riga        1780", "Riga");
  assert.deepEqual(typed(short, "⇥1⏎2⇥3⇥4⇥5⇥6⇥7⇥Graz⇥8⇥9").warnings, []);
});

test("a column is not widened over an entry that has none", () => {
  const { text, warnings } = typed(TABLE.replace("15      ", "15 7    "), "⇥abcdefg");
  assert.match(text, /^ {8}Lyon {2}Gent {2}Porto$/m);
  assert.match(warnings[0] ?? "", /cannot be widened, since 7 has no column/);
});

test("cells that are copied with their blanks go to blank cells only", () => {
  const refused = typed(TABLE, "⇥⏎");
  refused.insert("1850  1230");
  refused.catchUp();
  assert.equal(trimmed(refused.text), TABLE.replace("|", ""));
  assert.deepEqual(refused.warnings, ["Nothing was put in: 1230 has no blank cell to go to."]);
  const taken = typed(TABLE, "⇥⏎");
  taken.insert("1850         2900");
  taken.catchUp();
  assert.match(taken.text, /^ {2}Riga {2}1850 {2}1780 {3}2900$/m);
});

test("an edit within rows moves no entry that it does not touch", () => {
  const random = new Random(2);
  const texts = ["", "", " ", "7", "-1234567.5", "x", "New York", "'a b'", "8\r\n", "8  9"];
  for (let run = 0; run < Number(process.env.AIMMS_LSP_EXAMPLES ?? 500); run++) {
    const before = TABLE.replace("|", "").replaceAll(
      /(?<=\w) {2}/g,
      random.of(["  ", "  ", "   "]),
    );
    if (read(before).entries.some(({ header }) => !header)) continue;
    const lines = before.split("\n");
    const [from, size, text] = [1 + random.below(26), random.of([0, 0, 1, 4, 9]), random.of(texts)];
    // The oracle knows only captions of one word.
    const spans = (from < 8 ? [2, 3, 4] : [1, 2, 3, 4])
      .filter((line) => !random.below(3) && from + size <= (lines[line]?.length ?? 0))
      .map((line) => spanAt(line, from, from + size));
    if (!spans.length || !(size || text)) continue;
    const warnings: string[] = [];
    const warn = (message: string) => warnings.push(message);
    const typist = new Typist(before, { warn, paste: warn });
    typist.selected(spans, "command");
    const changes = spans.map((span) => ({ ...span, text }));
    typist.changed(changes, { keepsColumns: true, movesOnEnter: true });
    const after = typist.draft.wanted.map((line) => line.wanted).join("\n");
    // A cell reaches from the blanks before a short value to just after it.
    const isAimedAt = (word: Word) =>
      spans.some(({ start }) => start.line + 1 === word.line) &&
      word.from - 7 <= from + size &&
      from <= word.to;
    const moved = disturbed(before, after, isAimedAt).filter(
      ({ header }) => !(header && isAimedAt(header)),
    );
    assert.deepEqual(moved.map(nameOf), [], `${JSON.stringify(changes)}\n${before}${after}`);
  }
});
