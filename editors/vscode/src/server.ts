// Starts and stops the language server, and says why when it cannot.
import {
  type CancellationToken,
  commands,
  EventEmitter,
  type LogOutputChannel,
  type Position,
  type TextDocument,
  window,
  workspace,
} from "vscode";
import { LanguageClient, RevealOutputChannelOn, State } from "vscode-languageclient/node";
import { isOurs, LANGUAGES, SCHEMES } from "./languages";
import { serverCommand } from "./launch";
import { CELL, type Cell } from "./protocol";

/** Logs its errors without showing them: one message of ours replaces the library's four. */
class QuietClient extends LanguageClient {
  isStarted = false;

  override error(message: string, data?: unknown, show: boolean | "force" = true): void {
    super.error(message, data, this.isStarted && show);
  }
}

export class Server {
  private attempt: Promise<LanguageClient | Error> | undefined;
  private client: LanguageClient | undefined;
  private hasReported = false;
  private readonly stateChanged = new EventEmitter<void>();
  readonly onDidChangeState = this.stateChanged.event;

  constructor(
    private readonly extensionPath: string,
    private readonly log: LogOutputChannel,
  ) {}

  /** Tries once until the next `stop`, and reports a failure at most once. */
  async start(onFailure: "report" | "log"): Promise<LanguageClient | undefined> {
    this.attempt ??= this.launch().catch((error: Error) => {
      this.log.error(error.message);
      return error;
    });
    const outcome = await this.attempt;
    if (!(outcome instanceof Error)) return outcome;
    if (onFailure === "report" && !this.hasReported) {
      this.hasReported = true;
      void reportFailure(outcome);
    }
    return undefined;
  }

  async stop(): Promise<void> {
    const attempt = this.attempt;
    this.attempt = undefined;
    const outcome = await attempt;
    this.hasReported = false;
    if (outcome instanceof LanguageClient) {
      await outcome.dispose().catch((error) => this.log.warn(`Stopping the server: ${error}`));
    }
  }

  async cell(
    document: TextDocument,
    { line, character }: Position,
    token?: CancellationToken,
  ): Promise<Cell | null> {
    if (!this.client?.isRunning() || !isOurs(document)) return null;
    const textDocument = this.client.code2ProtocolConverter.asTextDocumentIdentifier(document);
    const place = { textDocument, position: { line, character } };
    return this.client.sendRequest(CELL, place, token).catch((error) => {
      this.log.debug(`${CELL.method}: ${error}`);
      return null;
    });
  }

  private async launch(): Promise<LanguageClient> {
    // In an untrusted workspace VS Code withholds its values for the two paths: see package.json.
    const settings = workspace.getConfiguration("aimms-lsp");
    const command = await serverCommand({
      extensionPath: this.extensionPath,
      pythonPath: settings.get("pythonPath", ""),
      serverPath: settings.get("serverPath", ""),
      searchPath: process.env.PATH ?? "",
      workspaceFolders: (workspace.workspaceFolders ?? []).map((folder) => folder.uri.fsPath),
      isTrusted: workspace.isTrusted,
    });
    this.log.info(`Starting ${[command.command, ...command.args].join(" ")}`);
    const client = new QuietClient(
      "aimms-lsp",
      "AIMMS",
      { ...command, options: { cwd: this.extensionPath } },
      {
        documentSelector: LANGUAGES.flatMap((language) =>
          SCHEMES.map((scheme) => ({ language, scheme })),
        ),
        // Only the visible lines are coloured, however large the file.
        initializationOptions: { fullSemanticTokens: false },
        initializationFailedHandler: () => false,
        outputChannel: this.log,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
      },
    );
    client.onDidChangeState(({ newState }) => {
      if (newState === State.Running) this.client = client;
      this.stateChanged.fire();
    });
    try {
      await client.start();
    } catch {
      throw new Error("The server stopped as it started. The log has its output.");
    }
    client.isStarted = true;
    this.stateChanged.fire();
    return client;
  }
}

async function reportFailure(error: Error): Promise<void> {
  const message = `AIMMS data files cannot be checked. ${error.message}`;
  const choice = await window.showErrorMessage(message, "Open Settings", "Show Log");
  if (choice === "Open Settings") {
    await commands.executeCommand("workbench.action.openSettings", "aimms-lsp path");
  } else if (choice === "Show Log") {
    await commands.executeCommand("aimms-lsp.showLog");
  }
}
