// Mixed gestures, chosen from a seed. After each, an entry that it did not aim at is unchanged or
// has a finding. AIMMS_LSP_GESTURES sets how many there are, and AIMMS_LSP_SEED the seed.
import assert from "node:assert/strict";
import { test } from "node:test";
import { Random } from "../random";
import { disturbed, type Entry, nameOf, read, type Word } from "./oracle";
import { code } from "./shared";
import { eventually } from "./workbench";

const COUNT = Number(process.env.AIMMS_LSP_GESTURES ?? 60);
const SEED = Number(process.env.AIMMS_LSP_SEED ?? 1);
const PER_TABLE = 25;
const random = new Random(SEED);

type Point = [line: number, column: number];

/** No two values are the same, so that each can be found again. */
let values = 100;
const value = () => `${values++}${random.of(["", "", "", ".5", "0000"])}`;

function newTable(): string {
  const headers = ["Lyon", "Gent", "Porto", "Kiel"];
  const line = (label: string, cells: string[]) =>
    (label.padEnd(6) + cells.map((cell) => cell.padStart(size)).join("")).trimEnd();
  const size = random.of([6, 7, 9]);
  const rows = ["Oslo", "Riga", "Bern", "Graz", "Linz"].map((label) =>
    line(
      `  ${label}`,
      headers.map(() => (random.below(3) ? `${values++}` : "")),
    ),
  );
  return ["Cost(d,c) := DATA TABLE", line("", headers), ...rows, ";", ""].join("\n");
}

/** One gesture on a table: first a way to choose cells, then something done to them. */
class Gesture {
  readonly steps: string[] = [];
  /** The words that it aims at, besides those that its selections touch. */
  readonly aims: Word[] = [];
  /** What must be in the table afterwards. */
  readonly promised: string[] = [];
  /** Whether it joins, splits or indents lines, which may move entries if that is reported. */
  isPlain = false;
  hasPasted = false;
  private readonly table: ReturnType<typeof read>;

  constructor(private readonly text: string) {
    this.table = read(text);
  }

  private cell(): Point {
    const { from, to } = random.of(this.table.headers);
    return [random.of(this.table.rows)[0]?.line ?? 0, from + random.below(to - from + 1)];
  }

  private async step<Args extends unknown[]>(
    name: string,
    act: (...args: Args) => Promise<unknown>,
    ...args: Args
  ) {
    this.steps.push(`${name} ${JSON.stringify(args)}`);
    await act.apply(code, args);
  }

  private type = (keys: string) => this.step("type", code.type, keys);
  private press = (...keys: string[]) => this.step("press", code.press, ...keys);
  private select = ({ line, from, to }: Word) =>
    this.step("select", code.drag, [line, from], [line, to]);
  private anyWord = () =>
    random.of([
      ...this.table.entries,
      ...this.table.entries,
      ...this.table.headers,
      ...this.table.rows.flat(),
    ]);

  /** So that no click begins a drag, or counts as a double click. */
  private reset = () => code.click(1, 1);

  async choose(): Promise<void> {
    const click = () => this.step("click", code.click, ...this.cell());
    await this.reset();
    await random.of([
      click,
      click,
      () => this.select(this.anyWord()),
      () => this.select(this.anyWord()),
      async () => {
        await click();
        await this.type(Array.from({ length: 3 }, () => random.of([..."←→↑↓"])).join(""));
      },
      () => this.step("select", code.drag, this.cell(), this.cell()),
      () => {
        const { from, to } = random.of(this.table.headers);
        return this.step("box", code.box, [this.cell()[0], from], [this.cell()[0], to]);
      },
      async () => {
        await click();
        for (const point of [this.cell(), this.cell()])
          await this.step("add", code.drag, point, point, "Alt");
      },
    ])();
  }

  /** Types cell after cell with no pause, and knows where each must end up. */
  async fillIn(): Promise<void> {
    const { headers, rows, entries } = this.table;
    let [row, column] = [random.below(rows.length), -1];
    let [keys, began]: [string, number | undefined] = ["", undefined];
    const { line, from } = rows[row]?.[0] ?? assert.fail();
    const typed = new Map<string, string>();
    await this.reset();
    await this.step("click", code.click, line, from);
    for (let count = 2 + random.below(4); count--; ) {
      const choices = [
        ...(column + 1 < headers.length ? "⇥⇥" : ""),
        ...(column > 0 ? "⇤" : ""),
        ...(column >= 0 && row + 1 < rows.length ? "⏎" : ""),
      ];
      if (!choices.length) break;
      const [key, text] = [random.of(choices), value()];
      if (key === "⏎") [row, column] = [row + 1, Math.max(began ?? column, 0)];
      began = key === "⇥" ? (began ?? column) : undefined;
      column += key === "⇥" ? 1 : key === "⇤" ? -1 : 0;
      keys += key + text + random.of(["", "", "9⌫"]);
      const [label, header] = [rows[row]?.[0], headers[column]];
      this.aims.push(...entries.filter((it) => it.label === label && it.header === header));
      typed.set(`(${label?.text}, ${header?.text})`, text);
    }
    this.promised.push(...[...typed].map((pair) => pair.join(" ")));
    await this.type(keys);
  }

  async act(spans: (readonly [number, number, number, number])[]): Promise<void> {
    const lines = this.text.split("\n");
    const { entries, rows } = this.table;
    const isAtEdge = spans.some(([, from, line, to]) => !from || to >= (lines[line]?.length ?? 0));
    const isInRows = spans.every(([line]) => line >= 1 && line < lines.indexOf(";"));
    const hasSelection = spans.some(([a, b, c, d]) => a !== c || b !== d);
    this.isPlain = spans.some(([first, , last]) => first !== last) || !isInRows;
    const paste = async (text: string) => {
      this.hasPasted = true;
      await code.copy(text);
      this.steps.push(`copy ${JSON.stringify(text)}`);
      await this.press("Control+v");
    };
    // A name with a blank gets its quotes only then, which is still a part of this gesture.
    const typeAndLeave = (keys: string) => this.type(keys).then(this.reset);
    await random.of([
      () => this.type(value()),
      () => this.type(value()),
      () => typeAndLeave(random.of(["x", "'a b'", "New York"]) + value()),
      () => this.type(`${value()}${random.of([..."⇥⇤⏎"])}`),
      () => typeAndLeave(random.of([..."⇥⇤⏎ "])),
      () => {
        this.isPlain ||= isAtEdge;
        return this.type(random.of([..."⌫⌦"]));
      },
      () => (hasSelection ? this.press("Control+x") : this.press("Control+s")),
      () => paste(value()),
      () => paste(`${value()}\r\n`),
      () => {
        // A block goes on below and to the right of its first cell.
        const [first = 0, from = 0] = spans.toSorted((a, b) => a[0] - b[0] || a[1] - b[1])[0] ?? [];
        const below = rows.find((words) => (words[0]?.line ?? 0) > first + 1)?.[0]?.line;
        // At a line's end the cursor may wait for any of the blank cells beyond it.
        const reach = from < (lines[first]?.length ?? 0) ? 3 : undefined;
        const near = this.table.headers.filter(({ to }) => to + 4 > from).slice(0, reach);
        this.aims.push(
          ...entries.filter(
            ({ line, header }) =>
              (line === first + 1 || line === below) && near.includes(header as Word),
          ),
        );
        this.aims.push(
          ...(first === 1 ? near : []),
          ...rows.flatMap(([it]) => (it && it.line === below && from < it.to + 4 ? it : [])),
        );
        return paste(`${value()}\t${value()}\r\n${value()}\t${value()}\r\n`);
      },
    ])();
  }

  /** It may take back a part of the gesture or all, but nothing else. */
  async undo(): Promise<void> {
    this.promised.length = 0;
    await this.press("Control+z");
  }

  async dragValue(): Promise<void> {
    const [entry, [line, column]] = [random.of(this.table.entries), this.cell()];
    this.aims.push(
      entry,
      ...this.table.rows.flat().filter((it) => it.line === line && touches(it, column, column)),
    );
    this.aims.push(
      ...this.table.entries.filter(
        (it) => it.line === line && it.header && touches(it.header, column, column),
      ),
    );
    // VS Code drops at the end of a row that is too short.
    this.aims.push(
      ...this.table.rows.flatMap((words) =>
        words.slice(-1).filter((it) => it.line === line && it.to < column),
      ),
    );
    await code.goTo(entry.line, entry.from, [entry.line, entry.to]);
    await this.step("drag", code.drag, [entry.line, entry.from + 1], [line, column]);
  }
}

/** A cursor among the blanks right beside a word is in its cell. */
const touches = (word: Word, from: number, to: number) =>
  word.from - 1 <= to && from <= word.to + 1;

/** Tells whether the table is fit to go on with. */
async function check(
  before: string,
  gesture: Gesture,
  isAimedAt: (word: Word) => boolean,
  count: number,
): Promise<boolean> {
  const after = (await code.state()).text;
  const story = `Gesture ${count} of seed ${SEED}:\n${gesture.steps.join("\n")}\nBefore:\n${before}After:\n${after}`;
  const names = read(after).entries.map(nameOf);
  assert.deepEqual(
    gesture.promised.filter((it) => !names.includes(it)),
    [],
    story,
  );
  const moved = disturbed(before, after, isAimedAt);
  // Those whose header was aimed at may be left without one.
  const unexcused = moved.filter(
    ({ header }) => !gesture.isPlain && !(header && isAimedAt(header)),
  );
  assert.deepEqual(unexcused.map(nameOf), [], story);
  const hasFinding = async (old: Entry) => {
    // Of a column that has lost its header, only the first rows are reported.
    const isHeadless = old.header && isAimedAt(old.header);
    const first = (isHeadless && moved.find(({ header }) => header === old.header)) || old;
    const words = read(after).rows.flat();
    // It may have run into another word.
    const { line = 0 } =
      words.find(({ text }) => text === first.text) ??
      words.find(({ text }) => text.includes(first.text)) ??
      {};
    const lines = (await code.findings()).map((finding) => Number(/ (\d+):/.exec(finding)?.[1]));
    return lines.includes(line) || lines.some((each) => each <= 2 || each === old.line);
  };
  for (const old of moved)
    await eventually(() => hasFinding(old), true).catch(() =>
      assert.fail(`No finding for ${nameOf(old)}. ${story}`),
    );
  const { headers, rows, entries } = read(after);
  const words = [...headers, ...rows.flat()];
  const places = new Set(entries.map((it) => `${it.line} ${it.header?.from}`));
  const isSound = entries.every((it) => it.label && it.header) && places.size === entries.length;
  const isSimple = words.every(({ text, to }) => /^(?:[\w.]+|'[\w. ]+')$/.test(text) && to < 70);
  const isDistinct = new Set(words.map(({ text }) => text)).size === words.length;
  const isWhole =
    /^Cost\(d,c\) := DATA TABLE\n.*\S.*\n[^;]*\n;\n$/.test(after) &&
    headers.length > 1 &&
    entries.length > 3 &&
    rows.length < 9;
  return !moved.length && isSound && isSimple && isDistinct && isWhole;
}

test(`${COUNT} random gestures move no entry without a finding`, async (context) => {
  context.after(await code.paintLittle());
  const failures: string[] = [];
  for (let [count, left] = [1, 0]; count <= COUNT; count++) {
    if (left-- <= 0) {
      await code.execute("notifications.clearAll");
      await code.openNew(newTable());
      left = PER_TABLE;
    }
    const before = (await code.state()).text;
    const gesture = new Gesture(before);
    if (count % 50 === 0) console.log(`${count} gestures, ${failures.length} failures`);
    let spans: Awaited<ReturnType<typeof code.state>>["spans"] = [];
    const perform = async () => {
      const kind = random.below(10);
      if (kind < 2) return gesture.fillIn();
      if (kind < 3) return gesture.dragValue();
      await gesture.choose();
      ({ spans } = await code.state());
      gesture.steps.push(`at ${JSON.stringify(spans)}`);
      await gesture.act(spans);
    };
    const isPaused = !random.below(4);
    await (isPaused ? code.paused(perform) : perform());
    if (gesture.hasPasted) {
      // The server may still have to place the cells, and any table command waits for that.
      await code.state();
      await code.execute("aimms-lsp.table.copy");
    }
    const isAimedAt = (word: Word) => {
      const { entries, rows } = read(before);
      const { header } = entries.find((it) => it.text === word.text) ?? {};
      const isLabel = rows.some(([first]) => first?.text === word.text);
      const cell = {
        ...word,
        from: isLabel ? 1 : Math.min(word.from, header?.from ?? word.from),
        to: Math.max(word.to, header?.to ?? 0),
      };
      const line = word.line - 1;
      return (
        gesture.aims.some(({ text }) => text === word.text) ||
        spans.some(
          ([a, b, c, d]) =>
            a <= line && line <= c && touches(cell, a < line ? 0 : b + 1, line < c ? 999 : d + 1),
        )
      );
    };
    try {
      if (!(await check(before, gesture, isAimedAt, count))) left = 0;
      if (random.below(5) || !left) continue;
      const { text } = await code.state();
      if (text.replace(/\s/g, "") === before.replace(/\s/g, "")) continue;
      await gesture.undo();
      if (!(await check(before, gesture, isAimedAt, count))) left = 0;
    } catch (error) {
      failures.push((error as Error).message);
      console.log(failures.at(-1));
      left = 0;
    }
  }
  assert.equal(failures.length, 0);
});
