// Builds aimms-lsp-win32-x64.vsix and aimms-lsp-win32-x64.zip, which carry their own CPython.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { bundle, pack } from "./bundle.mjs";

const TARGET = "win32-x64";
const LOCK = join("scripts", "windows-python.lock");
// It has the launcher that pip makes its commands from.
const DISTLIB = "distlib==0.4.5";

/**
 * @param {string} prefix
 * @param {string[]} wanted
 */
function createEnvironment(prefix, wanted) {
  const channel = ["--override-channels", "--channel=conda-forge"];
  const create = ["create", "--yes", "--quiet", "--prefix", prefix, ...channel, ...wanted];
  execFileSync("micromamba", create, { stdio: "inherit" });
}

if (spawnSync("micromamba", ["--version"]).status !== 0) {
  console.error("Building for Windows needs micromamba on the PATH, to get CPython.");
  process.exit(2);
}
const pins = readFileSync(LOCK, "utf8").match(/^\w\S+/gm) ?? [];
const version = pins.find((pin) => pin.startsWith("python="))?.split("=")[1];
const scratch = mkdtempSync(join(tmpdir(), "aimms-lsp-"));
try {
  const shipped = join(scratch, "shipped");
  createEnvironment(shipped, ["--platform=win-64", "--no-deps", "--no-pyc", ...pins]);
  // Only the same version of Python compiles the bytecode that the shipped one reads.
  const builder = join(scratch, "builder");
  createEnvironment(builder, [`python=${version}`, "pip"]);
  const python = join(builder, process.platform === "win32" ? "python.exe" : "bin/python");
  const install = ["-I", "-m", "pip", "install", "--quiet", "--root-user-action=ignore", DISTLIB];
  execFileSync(python, install, { stdio: "inherit" });

  await bundle(python);
  const script = join("scripts", "windows_bundle.py");
  const zip = `aimms-lsp-${TARGET}.zip`;
  execFileSync(python, ["-I", script, shipped, LOCK, "dist", zip], { stdio: "inherit" });
  await pack({ packagePath: `aimms-lsp-${TARGET}.vsix`, target: TARGET });
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
