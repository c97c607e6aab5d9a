// Finds the program that runs the server.
import { execFile } from "node:child_process";
import { lstatSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";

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
const PYTHONS = IS_WINDOWS
  ? [["py", "-3"], ["python"], ["python3"]]
  : [["python3"], ["python"], ["python3.14"], ["python3.13"], ["python3.12"], ["python3.11"]];
// No modules from the working folder, PYTHONPATH or site-packages.
const ISOLATED = ["-I", "-S"];
const VERSION_CHECK = "import sys; print(sys.version_info >= (3, 11))";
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

async function isRecentPython({ command, args }: Command, cwd: string): Promise<boolean> {
  const check = [...args, ...ISOLATED, "-c", VERSION_CHECK];
  const options = { cwd, timeout: PATIENCE_MS, windowsHide: true };
  try {
    return (await promisify(execFile)(command, check, options)).stdout.trim() === "True";
  } catch {
    return false;
  }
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
  const bundle = path.join(around.extensionPath, "dist", "server");
  for (const [name = "", ...args] of around.pythonPath ? [[around.pythonPath]] : PYTHONS) {
    for (const command of locate(name, around)) {
      if (await isRecentPython({ command, args }, around.extensionPath)) {
        return { command, args: [...args, ...ISOLATED, bundle, ...serve] };
      }
    }
  }
  throw new Error(
    around.pythonPath
      ? "The setting aimms-lsp.pythonPath does not name Python 3.11 or later. " +
          "Correct the setting, or clear it to search the PATH."
      : "Python 3.11 or later was not found. " +
          "Install it and restart VS Code, or name it in the setting aimms-lsp.pythonPath.",
  );
}
