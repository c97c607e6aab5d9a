import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, relative } from "node:path";
import { after, test } from "node:test";
import { type Surroundings, serverCommand } from "../src/launch";
import { pythonsIn } from "../src/registeredPythons";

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

function extensionWithPython(name: string, script: string): string {
  const folder = join(root, name, "dist", "python");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "python.exe"), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return join(root, name);
}

test("uses its own Python only if no installed one will do", async () => {
  const extensionPath = extensionWithPython("own", "echo True");
  assert.equal(await program([old, recent], { extensionPath }), "recent/python3");
  assert.equal(await program([old], { extensionPath }), "own/dist/python/python.exe");
  await assert.rejects(program([old], { extensionPath, pythonPath: "python3" }), /pythonPath/);
});

test("says why its own Python does not run, and what to do", async () => {
  const extensionPath = extensionWithPython("blocked", "exit 5");
  await assert.rejects(program([old], { extensionPath }), /code 5.*allow .*blocked.*Or install/);
});

test("lets no launcher install a Python", async () => {
  const folder = folderWithPython("launcher", "True");
  const script = 'test "$PYTHON_MANAGER_AUTOMATIC_INSTALL$PYLAUNCHER_ALLOW_INSTALL" = false';
  writeFileSync(join(folder, "python3"), `#!/bin/sh\n${script} && echo True\n`);
  process.env.PYLAUNCHER_ALLOW_INSTALL = "1";
  assert.equal(await program([folder]), "launcher/python3");
});

test("reads the Pythons of the registry", () => {
  const exported = String.raw`Windows Registry Editor Version 5.00

[HKEY_CURRENT_USER\Software\Python\PythonCore\3.12]
@="C:\\not an install path"

[HKEY_CURRENT_USER\Software\Python\PythonCore\3.12\InstallPath]
@="C:\\Users\\Zoë\\Python312\\"

[HKEY_CURRENT_USER\Software\Python\Other\x\InstallPath]
@="D:\\x"
"WindowedExecutablePath"="D:\\x\\w.exe"
"ExecutablePath"="D:\\x\\bin\\p.exe"
`;
  const found = pythonsIn(exported.replaceAll("\n", "\r\n"));
  assert.deepEqual(found, ["C:\\Users\\Zoë\\Python312\\python.exe", "D:\\x\\bin\\p.exe"]);
});
