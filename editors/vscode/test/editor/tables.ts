// Real keys and commands in tables.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { test } from "node:test";
import type { Locator } from "playwright-core";
import { readCases, trimmed } from "../cases";
import { code } from "./shared";
import { eventually } from "./workbench";

const RUNS = 200;
const RUNS_PER_FILE = 25;
const CASES = readCases("keys.cases");
const RACE = readCases("race.cases")[0] ?? assert.fail();
const TABLE = [
  "Cost(d,c) := DATA TABLE",
  "        Lyon  Gent  Porto",
  "  Oslo  1850  1230   2900",
  "  Riga        1780",
  ";",
  "",
];
const WESTERN =
  "Cost(d,c) := DATA TABLE\n           Lyon\n  'Malm\xf6'     1\n  '\x8aibenik'   2\n;\n";

const cells = (text: (column: number) => string) =>
  Array.from({ length: 40 }, (_, column) => text(column).padStart(7)).join("");
const WIDE_ROWS = Array.from(
  { length: 99 },
  (_, row) => `  'd ${100 + row}'${cells(() => "10.11")}\n`,
);
const WIDE = `R := DATA TABLE\n${" ".repeat(9)}${cells((n) => `c${n}`)}\n${WIDE_ROWS.join("")};\n`;

function write(name: string, text: string | Buffer): void {
  mkdirSync(dirname(join(code.folder, name)), { recursive: true });
  writeFileSync(join(code.folder, name), text);
}

const openTable = (line: number, column: number) => code.openNew(TABLE.join("\r\n"), line, column);

async function isSaved(file: string, text: string, as: BufferEncoding = "utf8"): Promise<void> {
  await code.press("Control+s");
  await eventually(() => trimmed(readFileSync(join(code.folder, file), as)), trimmed(text));
}

/** The rows of `TABLE` after some keys, which one undo must take back. */
async function undoably(act: () => Promise<unknown>, rows: string[]): Promise<void> {
  const shown = async () => (await code.lines()).map((line) => line.trimEnd());
  await act();
  await eventually(shown, [TABLE[0], ...rows, ";", ""]);
  await code.press("Control+z");
  await eventually(shown, TABLE);
}

test("keeps the letters of a Windows-1252 file that is edited at once", async () => {
  write("hasty.txt", Buffer.from(WESTERN, "latin1"));
  await code.open("hasty.txt");
  await code.press("Control+End", "!");
  await eventually(async () => (await code.lines())[3], "  'Šibenik'   2");
  await isSaved("hasty.txt", `${WESTERN}!`, "latin1");
});

test("saves a Windows-1252 file as it was, but for the digit", async () => {
  write("western.txt", Buffer.from(WESTERN, "latin1"));
  await code.open("western.txt");
  // Opening the file again in its encoding may move the cursor.
  await eventually(async () => (await code.lines())[3], "  'Šibenik'   2");
  await code.goTo(3, 4);
  await code.type("⇥9");
  await isSaved("western.txt", WESTERN.replace("1", "9"), "latin1");
});

for (const { name, before, cursor, keys, after } of CASES) {
  test(name, async () => {
    const file = await code.openNew(before, ...cursor);
    await code.type(keys);
    await isSaved(file, after);
  });
}

test("Tab takes a completion only once it is chosen", async () => {
  await code.openNew(CASES[1]?.after ?? "", 6, 3);
  await code.type("Be");
  await code.page.locator(".suggest-widget.visible").getByText("Bergen").waitFor();
  await code.type("⇥");
  await eventually(code.cell, "Cost(Be, Lyon)");
  await code.type("⇤Berge");
  await eventually(async () => (await code.lines())[5]?.trim(), "Berge");
  await code.state();
  await code.press("Escape", "Control+Space");
  await code.page.locator(".suggest-widget.visible .focused").getByText("Bergen").waitFor();
  await code.press("Tab");
  await eventually(async () => (await code.lines())[5]?.trim(), "Bergen");
});

test("one undo takes back typing with its repair", async () => {
  await openTable(4, 9);
  await undoably(
    () => code.type("21000"),
    ["         Lyon  Gent  Porto", "  Oslo   1850  1230   2900", "  Riga  21000  1780"],
  );
});

test("one undo takes back a paste, a cut and the deletion of a word", async () => {
  await code.copy("123456");
  await code.goTo(3, 4);
  await undoably(
    () => code.press("Tab", "Control+v"),
    ["          Lyon  Gent  Porto", "  Oslo  123456  1230   2900", "  Riga          1780"],
  );
  const cleared = [TABLE[1] ?? "", "  Oslo        1230   2900", TABLE[3] ?? ""];
  await code.goTo(3, 13);
  await undoably(() => code.press("Control+Backspace"), cleared);
  await code.goTo(3, 4);
  await code.press("Tab");
  // The cell must be selected before it can be cut.
  await eventually(() => code.status("status.editor.selection"), "Ln 3, Col 13 (4 selected)");
  await undoably(() => code.press("Control+x"), cleared);
});

test("a block of cells fills cells, and a table is copied as cells", async () => {
  await code.copy("1\t2\r\n3\t4\r\n");
  await code.goTo(3, 4);
  await undoably(
    () => code.press("Tab", "Control+v"),
    [TABLE[1] ?? "", "  Oslo     1     2   2900", "  Riga     3     4"],
  );
  await code.goTo(3, 4);
  await code.run("AIMMS: Copy as Cells");
  const pasted = async () =>
    (await code.page.evaluate(() => navigator.clipboard.readText())).trim();
  await eventually(pasted, "Lyon\tGent\tPorto\nOslo\t1850\t1230\t2900\nRiga\t\t1780");
});

test("rows with tabs that are cut and pasted stay rows", async () => {
  const file = await code.openNew("R := DATA TABLE\n\tLyon\nOslo\t1\nRiga\t2\n;\n", 3, 1);
  await code.press("Shift+ArrowDown");
  await eventually(() => code.status("status.editor.selection"), "Ln 4, Col 1 (7 selected)");
  await code.press("Control+c", "ArrowRight", "Control+v");
  await isSaved(file, "R := DATA TABLE\n\tLyon\nOslo\t1\nOslo\t1\nRiga\t2\n;\n");
});

test("commands change columns and rows", async () => {
  await openTable(3, 10);
  await undoably(
    () => code.run("AIMMS: Move Column Right"),
    ["        Gent  Lyon  Porto", "  Oslo  1230  1850   2900", "  Riga  1780"],
  );
  await code.goTo(3, 16);
  await undoably(
    () => code.run("AIMMS: Sort Descending"),
    [TABLE[1] ?? "", TABLE[3] ?? "", TABLE[2] ?? ""],
  );
});

test("with the setting off an entry moves, and the quick fix puts it back", async (context) => {
  context.after(() => code.configure({}));
  await code.configure({ "aimms-lsp.keepColumns": false });
  const file = await openTable(4, 9);
  await code.type("2100");
  const moved = async () => (await code.findings()).filter((row) => row.startsWith("entry-"));
  await eventually(moved, ["entry-changed-column 4:19"]);
  await code.configure({});
  await code.goTo(4, 19);
  await code.quickFix("Put 1780 back under Gent");
  await eventually(moved, []);
  await isSaved(file, TABLE.join("\r\n").replace("Riga      ", "Riga  2100"));
});

test(`keys with no pause give the same table, ${RUNS} times`, async (context) => {
  context.after(await code.paintLittle());
  for (let done = 0; done < RUNS; done += RUNS_PER_FILE) {
    const file = await code.openNew(RACE.before.repeat(RUNS_PER_FILE), ...RACE.cursor);
    for (let run = 0; run < RUNS_PER_FILE; run++) {
      // Our edits come between the keys that are typed, and after those of a burst.
      await code[run % 5 ? "burst" : "type"](`${RACE.keys}↓↓↓↓`);
    }
    await isSaved(file, RACE.after.repeat(RUNS_PER_FILE));
  }
});

test("keeps the row identifier and the header in sight, and moves no entry", async () => {
  await code.openNew(WIDE, 70, 1);
  const row = code.page.locator(".editor-instance .view-line", { hasText: /d.167/ });
  const label = () =>
    row
      .locator("span span")
      .first()
      .evaluate((span) => {
        const { content, display, position } = getComputedStyle(span, "::before");
        return display === "none" || content === "none"
          ? ""
          : `${position} ${content.replaceAll("\u00a0", " ")}`;
      });
  await eventually(label, "");
  await code.press("End");
  await eventually(label, `fixed "'d 167' …"`);
  const rightEdge = async (line: Locator) => {
    const box = await line.locator("span span").last().boundingBox();
    return (box?.x ?? 0) + (box?.width ?? Number.NaN);
  };
  const header = code.page.locator(".sticky-line-content");
  await eventually(
    async () => Math.abs((await rightEdge(header)) - (await rightEdge(row))) < 3,
    true,
  );
});

test("typing at the right edge keeps the cursor in sight", async () => {
  await code.openNew(WIDE, 5, 4);
  await code.type(`${"⇥".repeat(20)}123456789`);
  const isInSight = async () => {
    const cursor = await code.page.locator(".editor-instance .cursor").first().boundingBox();
    const view = await code.page.locator(".editor-instance .editor-scrollable").boundingBox();
    return Boolean(cursor && view && cursor.x > view.x + 100 && cursor.x < view.x + view.width);
  };
  await eventually(code.cell, "R('d 102', c19)");
  await eventually(isInSight, true);
});

test("a file that the model reads is data, whatever its name", async () => {
  const body = 'Body: {\n            read from file "stock.in";\n        }';
  write("plan/Plan.aimms", '<References><MainProject Path="Main"/></References>');
  write("plan/Main/Project.xml", "<Project><ModelFileName>Plan.ams</ModelFileName></Project>");
  write("plan/Main/Plan.ams", `Model Plan {\n    Procedure Load {\n        ${body}\n    }\n}\n`);
  write("plan/stock.in", "Budget := 900 ;\n");
  await code.open("plan/stock.in");
  await eventually(code.language, "AIMMS Data");
});
