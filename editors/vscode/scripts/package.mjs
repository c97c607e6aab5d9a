// Builds aimms-lsp.vsix, which serves every system that has Python.
import { spawnSync } from "node:child_process";
import { bundle, pack } from "./bundle.mjs";

function findPython() {
  const check = ["-c", "import pip, sys; sys.exit(sys.version_info < (3, 11))"];
  const found = ["python3", "python", "py"].find((name) => spawnSync(name, check).status === 0);
  if (!found) throw new Error("Building needs Python 3.11 or later, with pip, on the PATH.");
  return found;
}

await bundle(findPython());
await pack({ packagePath: "aimms-lsp.vsix" });
