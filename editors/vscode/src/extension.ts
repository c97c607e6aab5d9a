import { commands, type ExtensionContext, type TextDocument, window, workspace } from "vscode";
import { showCellInStatusBar } from "./cellStatus";
import { protectEncoding } from "./encoding";
import { registerExample } from "./example";
import { InputQueue } from "./inputQueue";
import { registerKeys } from "./keyboard";
import { isOurs } from "./languages";
import { pinRowIdentifiers } from "./pinnedRows";
import { Recogniser } from "./recogniser";
import { Server } from "./server";
import { TableCommands } from "./tableCommands";
import { TableEditor } from "./tableEditor";

let running: Server | undefined;

export function activate(context: ExtensionContext): void {
  const log = window.createOutputChannel("AIMMS", { log: true });
  const server = new Server(context.extensionPath, log);
  const recogniser = new Recogniser(server, log);
  const queue = new InputQueue(log);
  const tables = new TableEditor(server, queue);
  const tableCommands = new TableCommands(server, tables, queue);
  running = server;

  const startIfNeeded = () => {
    if (workspace.textDocuments.some(isOurs)) void server.start("report");
  };
  // In the queue, so that no key and no save gets in between.
  const protect = (document: TextDocument) => queue.run(() => protectEncoding(document, server));
  const restart = async () => {
    await server.stop();
    startIfNeeded();
    recogniser.reviewAll();
  };

  context.subscriptions.push(
    log,
    recogniser,
    showCellInStatusBar(server),
    tables,
    tableCommands,
    registerKeys(server, queue, tables, (editor, text) => tableCommands.paste(editor, text)),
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
