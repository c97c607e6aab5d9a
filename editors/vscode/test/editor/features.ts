// Recognition, findings, colours and the server's life. These tests build on each other, in order.
import assert from "node:assert/strict";
import { copyFileSync, cpSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { FIXTURES } from "../cases";
import { code } from "./shared";
import { eventually } from "./workbench";

// VS Code counts columns in UTF-16 units, and each of these lines has an emoji before its fault.
const STRADDLE = "entry-straddles-columns 5:20";
const DUPLICATE = "duplicate-row 7:13";
const BLANK = "blank-index-cell 12:16";
const IN_CLOSED_FILE = "tab-in-table 3:11";

export function fill(folder: string): void {
  cpSync(FIXTURES, folder, { recursive: true });
  const write = (name: string, text: string) => writeFileSync(join(folder, name), text);
  const rows = Array.from({ length: 300 }, (_, row) => `  d${100 + row}      1      2\n`);
  write("long.txt", `Rate(d,p) := DATA TABLE\n        bolts   nuts\n${rows.join("")};\n`);
  write("icon.txt", "Rate(d,p) := DATA TABLE\n             nuts\n  '$(bug)'\t1\n;\n");
  write("rates.tab", "Budget := 900 ;\n");
  write("empty.txt", "");
  const program = join(folder, "program");
  writeFileSync(program, '#!/bin/sh\ntouch "$0.ran"\n', { mode: 0o755 });
  const settings = { "aimms-lsp.serverPath": program, "aimms-lsp.pythonPath": program };
  write(".vscode/settings.json", JSON.stringify(settings));
  write("plan.ams", "Model Plan {\n    Parameter Budget;\n}\n");
  // The server would stop at once if it took modules from the workspace.
  write("pygls.py", "raise SystemExit(1)\n");
  copyFileSync(join("..", "..", "tests/recognition/other/ampl.dat"), join(folder, "ampl.dat"));
}

/** Files are looked at in order, so once a later one is recognised, this one has been passed over. */
async function staysPlainText(name: string): Promise<void> {
  await eventually(code.language, "Plain Text");
  await code.open("tidy.txt");
  await code.openNew("Budget := 900 ;\n");
  await code.open(name);
  await eventually(code.language, "Plain Text");
}

test("leaves prose alone, and starts no server for it", async () => {
  await code.open("prose.txt");
  await code.call(
    async ({ extensions }) =>
      void (await extensions.getExtension("aimms-lsp.aimms-lsp")?.activate()),
  );

  await eventually(code.language, "Plain Text");
  assert.deepEqual(code.servers(), []);
  assert.deepEqual(await code.notifications(), []);
  await staysPlainText("prose.txt");
});

test("runs a workspace's program only once the workspace is trusted", async () => {
  const hasRun = () => existsSync(join(code.folder, "program.ran"));
  await code.open("faults.txt");
  await eventually(() => code.page.locator(".squiggly-error").count(), 3);
  assert.equal(hasRun(), false);

  await code.execute("workbench.trust.manage");
  await code.page
    .locator(".workspace-trust-editor .monaco-button", { hasText: /^Trust/ })
    .first()
    .click();
  await eventually(hasRun, true);
  await eventually(async () => /cannot be checked/.test(`${await code.notifications()}`), true);

  await code.press("Escape");
  await code.configure({});
  await code.execute("notifications.clearAll");
});

test("shows its log", async () => {
  await code.execute("aimms-lsp.showLog");
  await eventually(() => code.page.locator(".panel select").first().inputValue(), "AIMMS");
});

test("shows the three core faults in their places, after non-ASCII text", async () => {
  await code.execute("workbench.panel.markers.view.focus");
  await code.open("faults.txt");
  await eventually(code.language, "AIMMS Data");
  await eventually(code.problems, [STRADDLE, DUPLICATE, BLANK, IN_CLOSED_FILE]);
  await eventually(() => code.page.locator(".squiggly-error").count(), 3);
});

test("gives entries their column's colour, in dark and light themes", async () => {
  const styles = () => Promise.all(["nuts", "7", "8", "1234567"].map((text) => code.style(text)));
  await eventually(styles, [
    "rgb(242, 180, 92) 700",
    "rgb(242, 180, 92) 400",
    "rgb(95, 215, 176) 400",
    "rgb(255, 107, 107) 400",
  ]);
  await code.configure({ "workbench.colorTheme": "Light Modern" });
  await eventually(styles, [
    "rgb(163, 82, 0) 700",
    "rgb(163, 82, 0) 400",
    "rgb(0, 117, 94) 400",
    "rgb(209, 36, 47) 400",
  ]);
  await code.configure({});
});

test("typing clears a fault", async () => {
  await code.goTo(7, 13);
  await code.press("Control+d");
  await code.page.keyboard.type("Ulm");
  await eventually(async () => (await code.lines())[6]?.includes("Ulm     9"), true);
  await code.press("Escape");
  await eventually(code.problems, [STRADDLE, BLANK, IN_CLOSED_FILE]);
});

test("the status bar and the hover name the cell", async () => {
  await code.goTo(6, 27);
  await eventually(code.cell, "Rate('Århus', nuts)");
  await code.press("Control+k", "Control+i");
  const hover = async () => /Rate\(.*?\)/.exec((await code.texts(".monaco-hover")).join())?.[0];
  await eventually(hover, "Rate('Århus', nuts)");
  await code.press("Escape");
});

test("a quick fix moves an entry under its column", async () => {
  await code.goTo(5, 22);
  await code.quickFix("Move 1234567 under nuts");
  await eventually(code.problems, [BLANK, IN_CLOSED_FILE]);
  const row = async () => (await code.lines()).find((line) => line.includes("1234567")) ?? "";
  await eventually(async () => (await row()).indexOf("1234567") > 19, true);
  await code.goTo(5, (await row()).indexOf("4567"));
  await eventually(code.cell, "Rate('Malmö 🚚', nuts)");
});

test("restarts the server", async () => {
  const [old] = code.servers();
  assert.ok(old);
  await code.run("AIMMS: Restart Server");
  await eventually(() => code.servers().map((id) => id === old), [false]);
  await eventually(code.problems, [BLANK, IN_CLOSED_FILE]);
});

test("formats", async () => {
  await code.open("untidy.txt");
  await eventually(code.language, "AIMMS Data");
  await code.execute("editor.action.formatDocument");
  await eventually(code.lines, readFileSync(join(FIXTURES, "tidy.txt"), "utf8").split("\n"));
});

test("Tab goes from cell to cell, also past the end of a row", async () => {
  await code.goTo(3, 4);
  await code.press("Tab", "Tab");
  await eventually(code.cell, "Rate(Oslo, nuts)");
  await code.press("Shift+Tab");
  await eventually(code.cell, "Rate(Oslo, bolts)");
  await code.goTo(4, 4);
  await code.press("Tab", "Tab");
  await eventually(code.cell, "Rate('Århus', nuts)");
  await code.page.keyboard.type("9");
  await eventually(async () => /4 +9$/.test((await code.lines())[3] ?? ""), true);
  await eventually(code.cell, "Rate('Århus', nuts)");
});

test("what is typed after Tab does not wait for a paused server", async () => {
  await code.goTo(3, 4);
  await code.paused(async () => {
    await code.type("⇥7.5⇥8");
    await eventually(async () => (await code.lines())[2], "  Oslo       7.5     8");
  });
});

test("outside a table Tab indents, and comments toggle", async () => {
  await code.goTo(6, 1);
  await code.press("Tab");
  await eventually(async () => (await code.lines())[5], " ".repeat(8));
  await code.goTo(1, 1);
  await code.press("Control+/");
  await eventually(async () => (await code.lines())[0]?.slice(0, 6), "! Rate");
  await code.press("Control+z");
  await eventually(async () => (await code.lines())[0]?.slice(0, 4), "Rate");
});

test("keeps a long table's header in view", async () => {
  await code.open("long.txt");
  await eventually(code.language, "AIMMS Data");
  await code.goTo(200, 1);
  await eventually(
    () => code.texts(".sticky-line-content"),
    ["Rate(d,p) := DATA TABLE", "        bolts   nuts"],
  );
});

test("shows a tab as AIMMS reads it, and an icon's name as text", async () => {
  await code.open("icon.txt");
  await eventually(() => code.status("status.editor.indentation"), "Spaces: 8");
  await code.goTo(3, 17);
  await eventually(async () => (await code.cell()).replace("\u200b", ""), "Rate('$(bug)', nuts)");
});

test("respects a language that the user chose", async () => {
  await code.run("Change Language Mode");
  await code.page.getByPlaceholder("Select Language Mode").fill("Plain Text");
  await code.page
    .locator(".quick-input-list")
    .getByText("Plain Text", { exact: true })
    .first()
    .click();
  await code.page.keyboard.type("2");
  await staysPlainText("icon.txt");
});

test("leaves another modelling language's data alone", async () => {
  await code.open("ampl.dat");
  await staysPlainText("ampl.dat");
});

test("knows a model file", async () => {
  await code.open("plan.ams");
  await eventually(code.language, "AIMMS Model");
});

test("recognises data as it is typed, in a new file and in an unsaved one", async () => {
  await code.open("empty.txt");
  await code.page.keyboard.type("Budget := 900 ;");
  await eventually(code.language, "AIMMS Data");
  await code.execute("workbench.action.files.newUntitledFile");
  await eventually(code.language, "Plain Text");
  await code.page.locator('.monaco-editor.focused[data-uri^="untitled:"]').waitFor();
  await code.type("Depots := DATA { Oslo, Oslo } ;");
  await eventually(async () => (await code.lines())[0]?.startsWith("Depots := DATA"), true);
  await eventually(code.language, "AIMMS Data");
  await eventually(() => code.page.locator(".squiggly-warning").count(), 1);
});

test("the walkthrough's example does what the walkthrough says", async (context) => {
  context.after(() => code.execute("workbench.action.editorLayoutSingle"));
  await code.run("AIMMS: Open an Example");
  await code.page.locator(".monaco-editor.focused", { hasText: "Freight" }).waitFor();
  await eventually(async () => (await code.state()).text.includes("Freight"), true);
  await eventually(async () => (await code.findings()).length, 1);
  await code.goTo(6, 19);
  await code.quickFix("17.5");
  await eventually(code.findings, []);
  await code.type("⇥9");
  await eventually(code.cell, "Cost(Riga, Porto)");
  await eventually(async () => /Riga {10}17\.5 +9\n/.test(await code.text()), true);
  await code.discard();
});

test("follows the configured globs as they change", async () => {
  const configuration = join(code.folder, "aimms-lsp.toml");
  await code.open("rates.tab");
  await staysPlainText("rates.tab");
  writeFileSync(configuration, 'include = ["*.tab"]');
  await eventually(code.language, "AIMMS Data");
  writeFileSync(configuration, 'include = ["*.tab"]\nexclude = ["rates.*"]');
  await eventually(code.language, "Plain Text");
});

test("can be told to stop guessing", async () => {
  await code.open("long.txt");
  await code.configure({ "aimms-lsp.detectByContent": false });
  await eventually(code.language, "Plain Text");
  await code.configure({});
  await eventually(code.language, "AIMMS Data");
  assert.deepEqual(await code.notifications(), []);
});

test("says what to do when the server cannot start", async () => {
  const problem = "AIMMS data files cannot be checked. ";
  await code.configure({ "aimms-lsp.pythonPath": join(code.folder, "no-python") });
  await eventually(code.notifications, [
    `${problem}The setting aimms-lsp.pythonPath does not name Python 3.11 or later. ` +
      "Correct the setting, or clear it to have Python found for you.",
  ]);
  await code.execute("notifications.clearAll");
  await code.configure({ "aimms-lsp.serverPath": "false" });
  await eventually(code.notifications, [
    `${problem}The server stopped as it started. The log has its output.`,
  ]);
  await code.configure({});
  await code.goTo(3, 13);
  await eventually(code.cell, "Rate(d100, bolts)");
  await code.execute("notifications.clearAll");
  await code.execute("workbench.action.closePanel");
});
