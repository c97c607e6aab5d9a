// Lists the Pythons that installers have entered in the Windows registry (PEP 514).
import { execFile } from "node:child_process";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, win32 } from "node:path";
import { promisify } from "node:util";

const KEYS = ["HKCU\\Software\\Python", "HKLM\\Software\\Python"];
const PATIENCE_MS = 5_000;

/** The programs that the text of a `.reg` file names. */
export function pythonsIn(exported: string): string[] {
  const installs = exported.split(/^(?=\[)/m).filter((key) => /^\[.*\\InstallPath\]/i.test(key));
  return installs.flatMap((key) => {
    const value = (name: string) =>
      new RegExp(`^${name}="(.+)"`, "im").exec(key)?.[1]?.replace(/\\(.)/g, "$1");
    const folder = value("@");
    return value('"ExecutablePath"') ?? (folder ? win32.join(folder, "python.exe") : []);
  });
}

export async function registeredPythons(): Promise<string[]> {
  const reg = join(process.env.SystemRoot ?? "C:\\Windows", "System32", "reg.exe");
  const scratch = await mkdtemp(join(tmpdir(), "aimms-lsp-"));
  // Not `reg query`: it prints in the console's code page, which loses the accents of a path.
  const read = async (key: string, at: number) => {
    const file = join(scratch, `${at}.reg`);
    const options = { timeout: PATIENCE_MS, windowsHide: true };
    await promisify(execFile)(reg, ["export", key, file, "/y"], options);
    return pythonsIn(await readFile(file, "utf16le"));
  };
  // A key may be absent, and a policy may forbid `reg`.
  const outcomes = await Promise.allSettled(KEYS.map(read));
  await rm(scratch, { recursive: true, force: true });
  return outcomes.flatMap((each) => (each.status === "fulfilled" ? each.value : []));
}
