import { commands, type ExtensionContext, type TextDocument, window, workspace } from "vscode";
import { markCells } from "./cellMarks";
import { showCellInStatusBar } from "./cellStatus";
import { protectEncoding } from "./encoding";
import { registerExample } from "./example";
import { Keyboard } from "./keyboard";
import { isOurs } from "./languages";
import { pinRowIdentifiers } from "./pinnedRows";
import { Recogniser } from "./recogniser";
import { Server } from "./server";
import { registerTableCommands } from "./tableCommands";

let running: Server | undefined;

export function activate(context: ExtensionContext): void {
  const log = window.createOutputChannel("AIMMS", { log: true });
  const server = new Server(context.extensionPath, log);
  const recogniser = new Recogniser(server, log);
  const keyboard = new Keyboard(log);
  running = server;

  const startIfNeeded = () => {
    if (workspace.textDocuments.some(isOurs)) void server.start("report");
  };
  const protect = (document: TextDocument) => protectEncoding(document, server);
  const restart = async () => {
    await server.stop();
    startIfNeeded();
    recogniser.reviewAll();
  };

  context.subscriptions.push(
    log,
    recogniser,
    server,
    keyboard,
    markCells(keyboard),
    showCellInStatusBar(server, keyboard),
    registerTableCommands(server, keyboard),
    pinRowIdentifiers(server),
    workspace.onDidOpenTextDocument(protect),
    registerExample(context.extensionUri),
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
  workspace.textDocuments.forEach(protect);
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
