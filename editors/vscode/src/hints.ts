// Cheap signs that a file may be ours, so that prose does not start Python. The server decides.
import { readdir, readFile } from "node:fs/promises";
import * as path from "node:path";

export const CONFIGURATION_FILES = "{aimms-lsp.toml,pyproject.toml}";

export function hasDataExtension(file: string): boolean {
  return /\.(txt|dat|inp)$/i.test(file);
}

export function mayBeData(text: string): boolean {
  return /[-+*/^:]=|\bdata\s*(table|\{)|\bcomp\w+\s*ta[bl]/i.test(text);
}

/** Sure enough to tell the user that the server is missing. */
export function isPlainlyData(text: string): boolean {
  return /:=\s*data\s*(table|\{)|^[ \t]*composite[ \t]+table[ \t:]*$/im.test(text);
}

/** Whether a configuration may include the file, or a model may read it. */
export async function mayBeIncluded(file: string): Promise<boolean> {
  const folder = path.dirname(file);
  if (folder === file) return false;
  const read = (name: string) => readFile(path.join(folder, name), "utf8").catch(() => "");
  const [own, shared] = await Promise.all([read("aimms-lsp.toml"), read("pyproject.toml")]);
  const names = await readdir(folder).catch(() => []);
  return (
    names.some((name) => /\.aimms$/i.test(name)) ||
    /include|model/.test(own) ||
    (shared.includes("aimms-lsp") && /include|model/.test(shared)) ||
    mayBeIncluded(folder)
  );
}
