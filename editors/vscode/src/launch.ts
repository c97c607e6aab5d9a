// Finds the program that runs the server.
import { execFile } from "node:child_process";
import { lstatSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";
import { registeredPythons } from "./registeredPythons";

export interface Command {
  command: string;
  args: string[];
}

export interface Surroundings {
  extensionPath: string;
  pythonPath: string;
  serverPath: string;
  searchPath: string;
  workspaceFolders: string[];
  isTrusted: boolean;
}

const IS_WINDOWS = process.platform === "win32";
const VERSIONED = ["3.15", "3.14", "3.13", "3.12", "3.11"].map((version) => [`python${version}`]);
const PYTHONS = IS_WINDOWS
  ? [["py", "-3"], ["python"], ["python3"], ...VERSIONED]
  : [["python3"], ["python"], ...VERSIONED];
// Windows has these without any Python, to lead to the Store. One from there has a version too.
const STORE_SHORTCUT = /\\Microsoft\\WindowsApps\\python3?\.exe$/i;
// Without a Python, `py` would otherwise download one, or open the Store.
const NEVER_INSTALL = {
  PYTHON_MANAGER_AUTOMATIC_INSTALL: "false",
  PYLAUNCHER_ALLOW_INSTALL: undefined,
  PYLAUNCHER_ALWAYS_INSTALL: undefined,
};
// No modules from the working folder, PYTHONPATH or site-packages.
const ISOLATED = ["-I", "-S"];
// A conda environment that is not active may start, and yet fail to load these.
const PROBE = "import sys, pyexpat, select, unicodedata; print(sys.version_info >= (3, 11))";
const PATIENCE_MS = 20_000;

function exists(file: string): boolean {
  try {
    // Not `stat`, which fails on the aliases of programs from the Microsoft Store.
    return !lstatSync(file).isDirectory();
  } catch {
    return false;
  }
}

function isInside(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative.split(path.sep)[0] !== ".." && !path.isAbsolute(relative);
}

/** Always absolute: Windows would look for a bare name in the working folder first. */
function locate(name: string, around: Surroundings): string[] {
  const program = IS_WINDOWS && !/\.exe$/i.test(name) ? `${name}.exe` : name;
  const expanded = program.replace(/^~(?=[\\/])/, homedir);
  if (path.isAbsolute(expanded)) return [expanded].filter(exists);

  const folders =
    path.basename(program) === program
      ? around.searchPath.split(path.delimiter).map((folder) => folder.replaceAll('"', ""))
      : around.workspaceFolders;
  const untrusted = around.isTrusted ? [] : around.workspaceFolders;
  return [...new Set(folders)]
    .filter((folder) => path.isAbsolute(folder))
    .filter((folder) => !untrusted.some((each) => isInside(each, folder)))
    .map((folder) => path.join(folder, program))
    .filter(exists);
}

/** Why this Python cannot run the server, if it cannot. */
async function obstacle({ command, args }: Command, cwd: string): Promise<string | undefined> {
  const env = { ...process.env, ...NEVER_INSTALL };
  const options = { cwd, env, timeout: PATIENCE_MS, windowsHide: true };
  try {
    const probe = await promisify(execFile)(command, [...args, ...ISOLATED, "-c", PROBE], options);
    return probe.stdout.trim() === "True" ? undefined : "it is older than 3.11";
  } catch (error) {
    const { code, killed } = error as { code?: string | number; killed?: boolean };
    return killed ? "it does not answer" : `it fails to start, with code ${code}`;
  }
}

/** The installed Pythons, best first. The registry is read only if the PATH gives none. */
async function* installedPythons(around: Surroundings): AsyncGenerator<Command> {
  for (const [name = "", ...args] of PYTHONS) {
    const found = locate(name, around).filter((command) => !STORE_SHORTCUT.test(command));
    yield* found.map((command) => ({ command, args }));
  }
  const registered = IS_WINDOWS ? await registeredPythons().catch(() => []) : [];
  yield* registered.filter(exists).map((command) => ({ command, args: [] }));
}

async function findPython(around: Surroundings): Promise<Command> {
  const { extensionPath, pythonPath } = around;
  const named = (name: string) => locate(name, around).map((command) => ({ command, args: [] }));
  for await (const python of pythonPath ? named(pythonPath) : installedPythons(around)) {
    if (!(await obstacle(python, extensionPath))) return python;
  }
  if (pythonPath) {
    throw new Error(
      "The setting aimms-lsp.pythonPath does not name Python 3.11 or later. " +
        "Correct the setting, or clear it to have Python found for you.",
    );
  }
  const remedy = "and restart VS Code, or name it in the setting aimms-lsp.pythonPath.";
  // Ours comes last: it is not signed, so a company's policy may block it.
  const own = { command: path.join(extensionPath, "dist", "python", "python.exe"), args: [] };
  if (!exists(own.command)) {
    throw new Error(`Python 3.11 or later was not found. Install it ${remedy}`);
  }
  const reason = await obstacle(own, extensionPath);
  if (!reason) return own;
  throw new Error(
    `The extension's own Python does not run (${reason}), and no other was found. ` +
      `A security policy may block it: ask your IT department to allow ${own.command}. ` +
      `Or install Python 3.11 or later ${remedy}`,
  );
}

/** Throws an error whose message tells the user what to do. */
export async function serverCommand(around: Surroundings): Promise<Command> {
  const serve = ["server", "--stdio"];
  if (around.serverPath) {
    const [command] = locate(around.serverPath, around);
    if (command) return { command, args: serve };
    throw new Error(
      "The program named by the setting aimms-lsp.serverPath was not found. " +
        "Correct the setting, or clear it to use the bundled server.",
    );
  }
  const { command, args } = await findPython(around);
  const bundle = path.join(around.extensionPath, "dist", "server");
  return { command, args: [...args, ...ISOLATED, bundle, ...serve] };
}
