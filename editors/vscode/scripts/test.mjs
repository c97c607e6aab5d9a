// Compiles and runs the tests, or those named: `node scripts/test.mjs grammar launch`.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { build } from "esbuild";

const all = readdirSync("test").flatMap((file) => file.match(/^\w+(?=\.test\.ts$)/) ?? []);
const names = process.argv.length > 2 ? process.argv.slice(2) : all;

await build({
  entryPoints: names.map((name) => `test/${name}.test.ts`),
  outdir: "build",
  bundle: true,
  packages: "external",
  platform: "node",
  sourcemap: true,
});
const options = ["--enable-source-maps", "--test", "--test-concurrency=1", "--test-reporter=spec"];
const files = names.map((name) => `build/${name}.test.js`);
const { status } = spawnSync(process.execPath, [...options, ...files], { stdio: "inherit" });
process.exit(status ?? 1);
