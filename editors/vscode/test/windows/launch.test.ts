// Starts the server as the extension does, in Node.js for Windows, from the unpacked .vsix.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cp } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { after, test } from "node:test";
import {
  createMessageConnection,
  StreamMessageReader,
  StreamMessageWriter,
} from "vscode-jsonrpc/node";
import { type Command, serverCommand } from "../../src/launch";

const extensionPath = process.argv[2] ?? "";
const own = join(extensionPath, "dist", "python", "python.exe");
const root = mkdtempSync(join(tmpdir(), "aimms-lsp-"));
after(() => rmSync(root, { recursive: true }));

function found(searchPath: string, extension = extensionPath): Promise<Command> {
  const settings = { pythonPath: "", serverPath: "", workspaceFolders: [], isTrusted: true };
  return serverCommand({ ...settings, extensionPath: extension, searchPath });
}

async function installed(...folders: string[]): Promise<string> {
  // Not `cpSync`, which crashes Node.js 22 on a path with an accent.
  await cp(dirname(own), join(root, ...folders), { recursive: true });
  return join(root, ...folders, "python.exe");
}

async function rulesFoundBy({ command, args }: Command): Promise<string[]> {
  const env = { ...process.env, PYTHONHOME: "C:\\absent", PYTHONPATH: root };
  const server = spawn(command, args, { cwd: extensionPath, env });
  const connection = createMessageConnection(
    new StreamMessageReader(server.stdout),
    new StreamMessageWriter(server.stdin),
  );
  const published = new Promise<{ diagnostics: { code: string }[] }>((resolve) => {
    connection.onNotification("textDocument/publishDiagnostics", resolve);
  });
  connection.listen();
  await connection.sendRequest("initialize", { processId: process.pid, capabilities: {} });
  const text = "Stock(d) := DATA { Łódź : 1, Łódź : 2 } ;\r\n";
  const textDocument = { uri: "file:///c%3A/a.txt", languageId: "aimms-data", version: 1, text };
  await connection.sendNotification("textDocument/didOpen", { textDocument });
  const { diagnostics } = await published;
  await connection.sendRequest("shutdown");
  await connection.sendNotification("exit");
  assert.deepEqual(await once(server, "exit"), [0, null]);
  connection.dispose();
  return diagnostics.map(({ code }) => code);
}

test("without another Python, the server runs on the extension's own", async () => {
  writeFileSync(join(root, "json.py"), "raise SystemExit('a package of another Python')");
  const server = await found(process.env.PATH ?? "");
  assert.equal(server.command, own);
  assert.deepEqual(await rulesFoundBy(server), ["conflicting-values"]);
});

test("a Python on the PATH comes first, but never the shortcut to the Store", async () => {
  const shortcut = await installed("Microsoft", "WindowsApps");
  const python = await installed("Python 3");
  assert.equal((await found(dirname(shortcut))).command, own);
  assert.equal((await found(`${dirname(shortcut)};${dirname(python)}`)).command, python);
});

test("so does one that only the registry knows", async (context) => {
  const python = await installed("Zoë Łukasz");
  const company = "HKCU\\Software\\Python\\AimmsLspTest";
  execFileSync("reg", ["add", `${company}\\3\\InstallPath`, "/ve", "/d", dirname(python), "/f"]);
  context.after(() => execFileSync("reg", ["delete", company, "/f"]));
  assert.equal((await found("")).command, python);
});

test("if its own Python cannot run, the message names it", async () => {
  const folder = join(root, "blocked", "dist", "python");
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "python.exe"), "");
  await assert.rejects(found("", join(root, "blocked")), /does not run .*allow .*python\.exe/);
});
