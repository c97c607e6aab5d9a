import assert from "node:assert/strict";
import { cpSync, existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { eventually, Workbench } from "./workbench";

function fill(folder: string): void {
  cpSync(join("..", "fixtures"), folder, { recursive: true });
  const program = join(folder, "program");
  writeFileSync(program, '#!/bin/sh\ntouch "$0.ran"\n', { mode: 0o755 });
  const settings = { "aimms-lsp.serverPath": program, "aimms-lsp.pythonPath": program };
  writeFileSync(join(folder, ".vscode", "settings.json"), JSON.stringify(settings));
}

test("runs a workspace's program only once the workspace is trusted", async (context) => {
  const code = await Workbench.start(fill, {
    "security.workspace.trust.enabled": true,
    "security.workspace.trust.startupPrompt": "never",
  });
  context.after(code.close);
  const hasRun = () => existsSync(join(code.folder, "program.ran"));

  await code.open("faults.txt");
  await eventually(() => code.page.locator(".squiggly-error").count(), 3);
  assert.equal(hasRun(), false);

  await code.run("Workspaces: Manage Workspace Trust");
  await code.page
    .locator(".workspace-trust-editor .monaco-button", { hasText: /^Trust/ })
    .first()
    .click();
  await eventually(hasRun, true);
});
