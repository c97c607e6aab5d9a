// Installs and runs code-server, which is VS Code's open-source build behind a web page.
import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, dirname, join } from "node:path";

const VERSION = "4.139.1";
const NODE_PACKAGE = `node-linux-${process.arch}`;
const NODE_VERSION = "24.24.0";

const CACHE = process.env.XDG_CACHE_HOME || join(homedir(), ".cache");
const HOME = join(CACHE, "aimms-lsp", `code-server-${VERSION}`);
const NODE = join(HOME, "node_modules", NODE_PACKAGE, "bin", "node");
const PACKAGE = join(HOME, "node_modules", "code-server");

function install(): void {
  const done = join(HOME, "installed");
  if (existsSync(done)) return;
  const env = { ...process.env, PATH: dirname(NODE) + delimiter + process.env.PATH };
  const npmInstall = (cwd: string, ...names: string[]) =>
    execFileSync("npm", ["install", "--omit=dev", "--ignore-scripts", "--no-audit", ...names], {
      cwd,
      env,
    });
  mkdirSync(HOME, { recursive: true });
  writeFileSync(join(HOME, "package.json"), "{}");
  npmInstall(HOME, `code-server@${VERSION}`, `${NODE_PACKAGE}@${NODE_VERSION}`);
  npmInstall(join(PACKAGE, "lib", "vscode"));
  npmInstall(join(PACKAGE, "lib", "vscode", "extensions"));
  writeFileSync(done, "");
}

function address(server: ChildProcess): Promise<string> {
  return new Promise((found, failed) => {
    let output = "";
    server.stdout?.on("data", (chunk) => {
      output += chunk;
      const listening = /listening on (http:\S+)/.exec(output);
      if (listening?.[1]) found(listening[1]);
    });
    server.on("exit", () => failed(new Error(`code-server stopped:\n${output}`)));
  });
}

/** Serves a VS Code that has the packaged extension and keeps its state in `profile`. */
export async function serve(profile: string) {
  install();
  const probe = join(profile, "probe.sock");
  const env = {
    ...process.env,
    EXTENSIONS_GALLERY: "{}",
    XDG_DATA_HOME: profile,
    AIMMS_LSP_PROBE: probe,
  };
  cpSync(join("test", "probe"), join(profile, "extensions", "tests.probe-1.0.0"), {
    recursive: true,
  });
  const common = [
    join(PACKAGE, "out", "node", "entry.js"),
    `--config=${join(profile, "config.yaml")}`,
    `--user-data-dir=${profile}`,
    `--extensions-dir=${join(profile, "extensions")}`,
  ];
  // The last step of `npm run setup`, with this VS Code's command line as `code`.
  const quoted = [NODE, ...common].map((word) => `'${word.replaceAll("'", "'\\''")}'`);
  writeFileSync(join(profile, "code"), `#!/bin/sh\nexec ${quoted.join(" ")} "$@"\n`, {
    mode: 0o755,
  });
  execFileSync("npm", ["run", "setup:packaged"], {
    env: { ...env, PATH: profile + delimiter + process.env.PATH },
    stdio: "pipe",
  });
  const offline = ["--disable-telemetry", "--disable-update-check", "--disable-proxy"];
  const server = spawn(NODE, [...common, ...offline, "--bind-addr=127.0.0.1:0", "--auth=none"], {
    env,
    detached: true,
    stdio: ["ignore", "pipe", "ignore"],
  });
  // The whole group, which holds the extension host and the language server too.
  const kill = () => server.pid && process.kill(-server.pid, "SIGKILL");
  process.once("exit", kill);
  process.once("SIGINT", () => process.exit(130));
  process.once("SIGTERM", () => process.exit(143));
  return {
    url: await address(server),
    probe,
    async stop() {
      process.off("exit", kill);
      kill();
      await once(server, "exit");
    },
  };
}
