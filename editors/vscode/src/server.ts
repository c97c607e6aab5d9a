// Starts and stops the language server, and says why when it cannot.
import {
  CancellationTokenSource,
  commands,
  EventEmitter,
  type LogOutputChannel,
  type TextDocument,
  window,
  workspace,
} from "vscode";
import {
  LanguageClient,
  LSPErrorCodes,
  type ResponseError,
  RevealOutputChannelOn,
  State,
} from "vscode-languageclient/node";
import { Health, within } from "./health";
import { isOurs, LANGUAGES, SCHEMES } from "./languages";
import { serverCommand } from "./launch";
import type { About } from "./protocol";

const PATIENCE_MS = 20_000;

/** Its message is meant for the user. */
export class Refusal extends Error {}

/** VS Code turns `[text](target)` in a message into a link. */
export function asText(message: string): string {
  return message.replaceAll("](", "] (");
}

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
  private readonly health = new Health();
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
      this.health.isDown = true;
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

  /** For what is only shown: null unless the server is running and has an answer. */
  async peek<P, R>(
    request: About<P, R>,
    document: TextDocument,
    params: P,
    token = new CancellationTokenSource().token,
  ): Promise<R | null> {
    if (!this.client?.isRunning() || !isOurs(document)) return null;
    const textDocument = { uri: `${document.uri}`, version: document.version };
    return this.client
      .sendRequest<R>(request.method, { ...params, textDocument }, token)
      .catch((error) => {
        this.log.debug(`${request.method}: ${error}`);
        return null;
      });
  }

  /** For commands: waits for a server that is starting or busy, and gives up with a refusal. */
  async ask<P, R>(request: About<P, R>, document: TextDocument, params: P): Promise<R | null> {
    const textDocument = { uri: `${document.uri}`, version: document.version };
    const answer = async (): Promise<[R | null] | undefined> => {
      const client = await this.start("log");
      if (!client?.isRunning()) return undefined;
      try {
        return [await client.sendRequest<R>(request.method, { ...params, textDocument })];
      } catch (error) {
        const { code, message } = error as ResponseError;
        if (code === LSPErrorCodes.RequestFailed) throw new Refusal(message);
        this.log.warn(`${request.method}: ${error}`);
        return document.version === textDocument.version ? undefined : [null];
      }
    };
    const [result] = (await within(PATIENCE_MS, answer())) ?? [];
    if (result === undefined)
      throw new Refusal("The server does not answer, so nothing was changed.");
    return result;
  }

  dispose(): void {
    this.health.dispose();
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
    const client: QuietClient = new QuietClient(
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
        middleware: this.health.middleware(() => client),
        outputChannel: this.log,
        revealOutputChannelOn: RevealOutputChannelOn.Never,
      },
    );
    client.onDidChangeState(({ newState }) => {
      if (newState === State.Running) this.client = client;
      if (newState === State.Running) this.health.isDown = false;
      // An earlier client may stop late, and one that is told to is followed by another.
      else if (this.client === client && this.attempt) this.health.isDown = true;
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
