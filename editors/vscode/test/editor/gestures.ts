// The mouse, selections, the clipboard and input methods in a table, and a server that is away.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { trimmed } from "../cases";
import { code } from "./shared";
import { eventually } from "./workbench";

const HEAD = "Cost(d,c) := DATA TABLE";
const HEADER = "        Lyon  Gent  Porto";
const OSLO = "  Oslo  1850  1230   2900";
const RIGA = "  Riga        1780";
const BERN = "  Bern    15           40";
const table = (...rows: string[]) => [HEAD, ...rows, ";", ""].join("\n");
const SPARSE = table(HEADER, OSLO, RIGA, BERN);
const FULL = table(HEADER, OSLO, "  Riga  1111  1780   3333", "  Bern  2222  4444   5555");

const saved = (name: string) => () => readFileSync(join(code.folder, name), "utf8");
const health = () => code.status("aimms-lsp.aimms-lsp.health");
const hasMoved = async () => (await code.findings()).some((it) => it.startsWith("entry-changed"));

async function becomes(...rows: string[]): Promise<void> {
  await eventually(code.text, table(...rows));
  await eventually(code.findings, []);
}

async function warns(message: RegExp): Promise<void> {
  await eventually(async () => (await code.notifications()).some((it) => message.test(it)), true);
  await code.execute("notifications.clearAll");
}

test("keys go where they were typed while the server is paused, and a save does not wait", async () => {
  const name = await code.openNew(SPARSE, 4, 9);
  await code.configure({ "editor.formatOnSave": true });
  await code.paused(async () => {
    await code.type("1234");
    await code.click(3, 19);
    await code.type("5⇥123456");
    await code.press("Control+s");
    const rows = [
      "  Oslo  1850  12305  123456",
      "  Riga  1234   1780",
      "  Bern    15             40",
    ];
    await eventually(() => trimmed(saved(name)()), table("        Lyon   Gent   Porto", ...rows));
    await eventually(health, "AIMMS server does not answer");
  });
  await eventually(health, "");
  await warns(/saving does not wait/);
  await code.configure({});
});

test("keys stay in their file when another is opened at once", async () => {
  const other = await code.openNew(FULL);
  await code.open("prose.txt");
  const name = await code.openNew(SPARSE, 4, 4);
  await code.open(other);
  await code.open(name);
  await code.paused(async () => {
    await code.type("⇥12345⇥6");
    await code.press("Alt+ArrowLeft");
    await code.open(other);
    assert.equal(await code.text(), FULL);
    await code.open(name);
  });
  await becomes(
    "         Lyon  Gent  Porto",
    "  Oslo   1850  1230   2900",
    "  Riga  12345     6",
    "  Bern     15           40",
  );
});

for (const [fate, serverPath] of [
  ["stops as it starts", "false"],
  ["is missing", "./no-such-program"],
]) {
  test(`keys work if the server ${fate}, and it reports what moved once it is back`, async (context) => {
    context.after(() => code.configure({}));
    await code.openNew(SPARSE, 4, 4);
    await code.configure({ "aimms-lsp.serverPath": serverPath });
    await warns(/cannot be checked/);
    await eventually(health, "AIMMS server is not running");
    await code.type("⇥1⇥2⇥3");
    await eventually(code.text, table(HEADER, OSLO, "  Riga     1     2  3", BERN));
    await code.goTo(5, 13, [5, 19]);
    await code.configure({ "aimms-lsp.serverPath": serverPath, "aimms-lsp.keepColumns": false });
    await code.type("⌦");
    await code.configure({});
    await eventually(hasMoved, true);
    await eventually(health, "");
  });
}

test("keys work while the server is killed, and the next one reports what it missed", async () => {
  const name = await code.openNew(table(HEADER, OSLO, RIGA, "  Graz", BERN), 3, 15);
  await eventually(code.cell, "Cost(Oslo, Gent)");
  const server = code.server();
  process.kill(server, "SIGSTOP");
  await code.goTo(3, 15, [4, 15]);
  await code.type("⌦");
  await code.goTo(5, 4);
  await code.type("⇥12");
  process.kill(server, "SIGKILL");
  await code.type("34⇥5⇤");
  await code.press("Control+s");
  const rows = table(HEADER, "  Oslo  1850  1780", "  Graz", "  Bern  1234     5     40");
  await eventually(() => trimmed(saved(name)()), rows);
  await eventually(code.findings, ["entry-changed-column 3:15"]);
  assert.notEqual(code.server(), server);
  await eventually(health, "");
  await code.execute("notifications.clearAll");
});

test("two headers that are swapped by typing are reported", async () => {
  await code.openNew(FULL);
  await code.goTo(2, 9, [2, 13]);
  await code.type("Gent⇥Lyon⇥");
  await eventually(code.text, FULL.replace("Lyon  Gent", "Gent  Lyon"));
  await eventually(code.findings, ["values-changed-key 2:9"]);
});

test("a click, Down and Right each reach a blank cell past the end of a row", async () => {
  for (const reach of [
    () => code.click(4, 23),
    () => code.type("↓"),
    () => code.type("←←←←←←↓→"),
  ]) {
    await code.openNew(SPARSE, 3, 25);
    await reach();
    await code.type("55⇥");
    await becomes(HEADER, OSLO, "  Riga        1780     55", BERN);
  }
});

test("arrows change no file, and the cell that they reach is named and marked", async () => {
  await code.openNew(SPARSE, 3, 25);
  await code.type("↓");
  await eventually(code.cell, "Cost(Riga, Porto)");
  const frames = () =>
    code.page
      .locator(".editor-instance .view-line span span")
      .evaluateAll(
        (spans) =>
          spans.filter((span) => getComputedStyle(span, "::after").outlineStyle === "solid").length,
      );
  await eventually(frames, 1);
  assert.equal((await code.state()).isDirty, false);
  await code.execute("aimms-lsp.table.deleteColumn");
  await becomes("        Lyon  Gent", "  Oslo  1850  1230", RIGA, "  Bern    15");
});

test("a click that may mean one of several blank cells says so, and the next is exact", async () => {
  await code.openNew(table(HEADER, OSLO, "  Riga", "  Bern"));
  await code.click(4, 17);
  await code.type("7");
  await warns(/does not tell how far/);
  await code.click(5, 23);
  await code.type("8⇤");
  await becomes(HEADER, OSLO, "  Riga  7", "  Bern                  8");
});

test("a click past the cursor at the end of a row is not missed in silence", async () => {
  await code.openNew(SPARSE, 4, 19);
  await code.click(4, 23);
  await code.type("5");
  await warns(/does not tell how far/);
  await code.click(4, 25);
  await code.type("6⇤");
  await eventually(async () => /Riga +17805 +6\n/.test(await code.text()), true);
});

test("the cursor goes on by words after typing", async () => {
  await code.openNew(FULL, 3, 4);
  await code.type("⇥⇥7");
  await eventually(code.text, FULL.replace("1230", "   7"));
  await code.press("Control+ArrowLeft", "Control+ArrowLeft");
  await code.type("9");
  await eventually(async () => /Oslo +91850 +7 +2900/.test(await code.text()), true);
});

test("deleting stops at the edge of a cell", async () => {
  await code.openNew(FULL, 3, 15);
  await code.type("⌫⌫⌫⌫");
  await code.goTo(4, 13);
  await code.press("Control+Delete");
  await code.goTo(5, 19);
  await code.type("⌫⌫⌫⌫⌫⌫⌫⌫");
  await eventually(code.text, FULL.replace("4444", "    "));
});

test("a key that outruns a Tab with several cursors goes to one cell", async () => {
  await code.openNew(FULL, 3, 13);
  await code.execute("editor.action.insertCursorBelow");
  await code.type("⌫7⇥5");
  await eventually(code.text, FULL.replace("1850  1230", "1857     5").replace("1111", "1117"));
});

test("a paste fills the blank cell that was clicked", async () => {
  await code.openNew(SPARSE);
  await code.copy("9\r\n");
  await code.click(4, 23);
  await code.press("Control+v");
  await becomes(HEADER, OSLO, "  Riga        1780      9", BERN);
});

test("the cursor keeps its blank cell through trimming and formatting", async () => {
  const name = await code.openNew(SPARSE.replace("  Bern", " Bern "), 4, 16);
  await code.configure({ "files.trimTrailingWhitespace": true });
  await code.type("⇥");
  await eventually(code.cell, "Cost(Riga, Porto)");
  await code.execute("editor.action.formatDocument");
  await code.press("Control+s");
  await eventually(saved(name), SPARSE);
  await code.type("7⇥");
  await becomes(HEADER, OSLO, "  Riga        1780      7", BERN);
  await code.configure({});
});

test("one cell from a spreadsheet fills a box, and so does a block", async () => {
  await code.openNew(FULL);
  await code.copy("0\r\n");
  await code.box([3, 9], [5, 13]);
  await code.press("Control+v");
  await becomes(
    HEADER,
    "  Oslo     0  1230   2900",
    "  Riga     0  1780   3333",
    "  Bern     0  4444   5555",
  );
  await code.copy("1\t2\r\n3\t4\r\n");
  await code.box([4, 15], [5, 26]);
  await code.press("Control+v");
  await becomes(
    HEADER,
    "  Oslo     0  1230   2900",
    "  Riga     0     1      2",
    "  Bern     0     3      4",
  );
});

test("the server spells pasted names", async () => {
  await code.openNew(SPARSE, 5, 4);
  await code.copy("Le Mans\t1\r\nKiel\t2\r\n");
  await code.press("Control+v");
  await eventually(async () => /'Le Mans' +1 +40\n +Kiel +2\n;/.test(await code.text()), true);
});

test("a paste that the server answers late leaves the cursor where it has gone", async () => {
  await code.openNew(SPARSE, 5, 4);
  await code.copy("Kiel\t1\r\nGraz\t2\r\n");
  await code.paused(async () => {
    await code.press("Control+v");
    await code.goTo(3, 9, [3, 13]);
  });
  await eventually(async () => /Graz +2\n/.test(await code.text()), true);
  await code.type("7⇥");
  await eventually(async () => /Oslo +7 +1230/.test(await code.text()), true);
});

test("deleting a box moves nothing, and deleting across rows is reported", async () => {
  await code.openNew(SPARSE);
  await code.box([3, 9], [4, 13]);
  await code.type("⌦");
  await becomes(HEADER, "  Oslo        1230   2900", RIGA, BERN);
  await code.openNew(SPARSE);
  await code.goTo(3, 15, [4, 15]);
  await code.type("⌦");
  await eventually(hasMoved, true);
});

test("a box that begins at the end of a short row takes nothing of that row", async () => {
  for (const key of ["Control+x", "Delete", "Backspace"]) {
    await code.openNew(SPARSE);
    await code.box([4, 19], [3, 26]);
    assert.equal((await code.state()).spans.length, 2, `no box at ${await code.point(3, 26)}`);
    await code.press(key);
    await becomes(HEADER, "  Oslo  1850  1230", RIGA, BERN);
  }
});

test("a line end pasted over rows, and a row joined to a comment, are reported", async () => {
  await code.openNew(FULL);
  await code.copy("55\r\n");
  await code.goTo(3, 9, [5, 8]);
  await code.press("Control+v");
  await eventually(hasMoved, true);
  await code.openNew(table(HEADER, `${OSLO}  ! in euros`, RIGA, BERN), 3, 4);
  await code.press("End", "Delete");
  await eventually(code.findings, ["entry-changed-column 3:40"]);
});

test("a drag, Shift+Enter, Tab on two rows and comments move no neighbour", async () => {
  await code.openNew(SPARSE);
  await code.goTo(3, 9, [3, 13]);
  await code.drag([3, 11], [4, 9]);
  const rows = [HEADER, "  Oslo        1230   2900", "  Riga  1850  1780", BERN];
  await becomes(...rows);
  await code.goTo(4, 16);
  await code.press("Shift+Enter");
  await eventually(code.cell, "Cost(Oslo, Gent)");
  await code.goTo(3, 4, [4, 16]);
  await code.type("⇥");
  await eventually(code.cell, "Cost(Oslo, Lyon)");
  await becomes(...rows);
  await code.goTo(4, 4);
  await code.press("Control+/");
  await becomes(...rows.with(2, "! Riga  1850  1780"));
  await code.press("Control+/");
  await becomes(...rows);
  await code.goTo(4, 9, [4, 13]);
  await code.execute("editor.action.blockComment");
  await becomes(
    "        Lyon        Gent  Porto",
    "  Oslo              1230   2900",
    "  Riga  /* 1850 */  1780",
    "  Bern    15                 40",
  );
});

test("dead keys and input methods give what was typed", async () => {
  await code.openNew(SPARSE, 3, 10);
  const browser = await code.page.context().newCDPSession(code.page);
  const compose = async (steps: string[], text: string, meanwhile = async () => {}) => {
    for (const step of steps) {
      const end = step.length;
      await browser.send("Input.imeSetComposition", {
        text: step,
        selectionStart: end,
        selectionEnd: end,
      });
    }
    await meanwhile();
    await code.state();
    await browser.send("Input.insertText", { text });
  };
  // The cell that Shift+Tab selects is selected only once the dead key is down.
  await code.state();
  const release = await code.deafen();
  await code.type("⇤");
  await eventually(
    () => code.call(({ window }) => window.activeTextEditor?.selection.isEmpty),
    false,
  );
  await code.type("Orl");
  await compose(["´"], "é", release);
  await code.type("ans⏎");
  await compose(["n", "ni"], "你");
  await code.type("⇥1⇥");
  const text = async () =>
    (await code.text())
      .replaceAll("'", "")
      .split("\n")
      .map((line) => line.trim().split(/ +/));
  await eventually(
    async () => (await text()).slice(2, 4),
    [
      ["Orléans", "1850", "1230", "2900"],
      ["你", "1", "1780"],
    ],
  );
  await eventually(code.cell, "Cost(你, Gent)");
});
