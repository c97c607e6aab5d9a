import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, relative } from "node:path";
import { after, test } from "node:test";
import { type Surroundings, serverCommand } from "../src/launch";

const root = mkdtempSync(join(tmpdir(), "aimms-lsp-"));
after(() => rmSync(root, { recursive: true }));

function folderWithPython(name: string, isRecent: "True" | "False"): string {
  mkdirSync(join(root, name));
  writeFileSync(join(root, name, "python3"), `#!/bin/sh\necho ${isRecent}\n`, { mode: 0o755 });
  return join(root, name);
}

const old = folderWithPython("old", "False");
const recent = folderWithPython("recent", "True");
const project = folderWithPython("project", "True");

async function program(folders: string[], more: Partial<Surroundings> = {}): Promise<string> {
  const { command } = await serverCommand({
    extensionPath: root,
    pythonPath: "",
    serverPath: "",
    searchPath: folders.join(delimiter),
    workspaceFolders: [project],
    isTrusted: true,
    ...more,
  });
  return relative(root, command);
}

test("passes over a Python that is too old", async () => {
  assert.equal(await program([old, recent]), "recent/python3");
  await assert.rejects(program([old]), /Python 3.11 or later was not found/);
});

test("does not look in the working folder", async () => {
  assert.equal(await program(["", ".", relative(".", project), recent]), "recent/python3");
});

test("takes no program from an untrusted workspace", async () => {
  assert.equal(await program([project, recent], { isTrusted: false }), "recent/python3");
  await assert.rejects(program([], { isTrusted: false, pythonPath: "./python3" }), /pythonPath/);
});

test("a relative setting counts from the workspace folder", async () => {
  assert.equal(await program([recent], { pythonPath: "./python3" }), "project/python3");
  assert.equal(await program([recent], { serverPath: "../old/python3" }), "old/python3");
  await assert.rejects(program([recent], { serverPath: "./absent" }), /serverPath/);
});
