import { commands, type ExtensionContext, window, workspace } from "vscode";
import { registerCellCommands } from "./cellCommands";
import { showCellInStatusBar } from "./cellStatus";
import { isOurs } from "./languages";
import { Recogniser } from "./recogniser";
import { Server } from "./server";

let running: Server | undefined;

export function activate(context: ExtensionContext): void {
  const log = window.createOutputChannel("AIMMS", { log: true });
  const server = new Server(context.extensionPath, log);
  const recogniser = new Recogniser(server, log);
  running = server;

  const startIfNeeded = () => {
    if (workspace.textDocuments.some(isOurs)) void server.start("report");
  };
  const restart = async () => {
    await server.stop();
    startIfNeeded();
    recogniser.reviewAll();
  };

  context.subscriptions.push(
    log,
    recogniser,
    showCellInStatusBar(server),
    registerCellCommands(server),
    commands.registerCommand("aimms-lsp.showLog", () => log.show()),
    commands.registerCommand("aimms-lsp.restart", restart),
    workspace.onDidOpenTextDocument(startIfNeeded),
    workspace.onDidChangeConfiguration((change) => {
      const programs = ["aimms-lsp.pythonPath", "aimms-lsp.serverPath"];
      if (programs.some((setting) => change.affectsConfiguration(setting))) void restart();
    }),
    workspace.onDidGrantWorkspaceTrust(restart),
  );
  startIfNeeded();
  recogniser.reviewAll();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
