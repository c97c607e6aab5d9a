// Fills `dist` with the extension, the server and the server's dependencies, and packs it.
import { execFileSync } from "node:child_process";
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";

const REPOSITORY = join("..", "..");
const SERVER = join("dist", "server");

/** @param {string} python */
function bundleServer(python) {
  // Only wheels that run everywhere, so that one .vsix serves every system.
  const portable = ["--only-binary=:all:", "--platform=any", "--python-version=3.11"];
  const quiet = ["--quiet", "--disable-pip-version-check", "--no-warn-conflicts"];
  execFileSync(
    python,
    ["-m", "pip", "install", ...portable, ...quiet, "--no-compile", "--target", SERVER, REPOSITORY],
    { stdio: "inherit" },
  );
  // These hold paths of the machine that builds.
  rmSync(join(SERVER, "bin"), { recursive: true, force: true });
  for (const folder of readdirSync(SERVER).filter((name) => name.endsWith(".dist-info"))) {
    rmSync(join(SERVER, folder, "direct_url.json"), { force: true });
  }
  copyFileSync(join(SERVER, "aimms_lsp", "__main__.py"), join(SERVER, "__main__.py"));
}

/** @param {string[]} sources */
function writeNotices(sources) {
  const folders = sources.flatMap((file) => file.match(/.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
  const notices = [...new Set(folders)].sort().flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => /^licen[cs]e/i.test(name))
      .map((name) => `${folder}\n\n${readFileSync(join(folder, name), "utf8")}`),
  );
  writeFileSync(join("dist", "third-party-notices.txt"), notices.join("\n\n"));
}

async function bundleExtension() {
  const { metafile } = await build({
    entryPoints: ["src/extension.ts"],
    outfile: "dist/extension.js",
    bundle: true,
    minify: true,
    metafile: true,
    platform: "node",
    target: "node20",
    external: ["vscode"],
  });
  writeNotices(Object.keys(metafile.inputs));
}

/** @param {string} python One that has pip. */
export async function bundle(python) {
  rmSync("dist", { recursive: true, force: true });
  await bundleExtension();
  bundleServer(python);
}

/** @param {{ packagePath: string, target?: string }} options */
export function pack(options) {
  const withoutAddress = { allowMissingRepository: true, skipLicense: true };
  return createVSIX({ ...options, ...withoutAddress, dependencies: false });
}
