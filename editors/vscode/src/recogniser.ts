// Gives plain text files that hold AIMMS data their language, and leaves all others alone.
import {
  Disposable,
  type LogOutputChannel,
  languages,
  Range,
  type TextDocument,
  workspace,
} from "vscode";
import * as hints from "./hints";
import { DATA_LANGUAGE, SCHEMES } from "./languages";
import { IS_DATA_FILE } from "./protocol";
import type { Server } from "./server";

const PLAIN_TEXT = "plaintext";
const SAMPLE_LENGTH = 256 * 1024;
const TYPING_PAUSE_MS = 700;

/** Sticky scroll overlooks a change of language, but not a change of symbol providers. */
function refreshStickyScroll(): void {
  const provider = { provideDocumentSymbols: () => undefined };
  languages.registerDocumentSymbolProvider(DATA_LANGUAGE, provider).dispose();
}

export class Recogniser implements Disposable {
  /** The language that we last gave a document. Any other change of language is the user's. */
  private readonly given = new WeakMap<TextDocument, string>();
  private readonly seen = new WeakSet<TextDocument>();
  private readonly chosenByUser = new WeakSet<TextDocument>();
  private readonly subscriptions: Disposable;
  private pause: NodeJS.Timeout | undefined;

  constructor(
    private readonly server: Server,
    private readonly log: LogOutputChannel,
  ) {
    const configurations = workspace.createFileSystemWatcher(`**/${hints.CONFIGURATION_FILES}`);
    this.subscriptions = Disposable.from(
      configurations,
      configurations.onDidCreate(() => this.reviewAll()),
      configurations.onDidChange(() => this.reviewAll()),
      configurations.onDidDelete(() => this.reviewAll()),
      workspace.onDidChangeConfiguration((change) => {
        if (change.affectsConfiguration("aimms-lsp.detectByContent")) this.reviewAll();
      }),
      workspace.onDidOpenTextDocument((document) => this.opened(document)),
      workspace.onDidChangeTextDocument(({ document, contentChanges }) =>
        this.edited(document, contentChanges[0]?.range.start.line),
      ),
    );
  }

  dispose(): void {
    clearTimeout(this.pause);
    this.subscriptions.dispose();
  }

  reviewAll(): void {
    for (const document of workspace.textDocuments) void this.review(document);
  }

  /** VS Code reports a change of language as opening the same document again. */
  private opened(document: TextDocument): void {
    if (!this.seen.has(document)) void this.review(document);
    else if (this.given.get(document) !== document.languageId) this.chosenByUser.add(document);
  }

  /** Typing can make a file ours, but never takes it away: half an edit may look like anything. */
  private edited(document: TextDocument, changedLine = 0): void {
    if (document.languageId !== PLAIN_TEXT || !SCHEMES.includes(document.uri.scheme)) return;
    clearTimeout(this.pause);
    // Tab and Enter follow these words, and should find a table.
    const line = document.lineAt(Math.min(changedLine, document.lineCount - 1)).text;
    const delay = hints.isPlainlyData(line) ? 0 : TYPING_PAUSE_MS;
    this.pause = setTimeout(() => this.review(document), delay);
  }

  private mayChange(document: TextDocument): boolean {
    return (
      !document.isClosed &&
      SCHEMES.includes(document.uri.scheme) &&
      !this.chosenByUser.has(document) &&
      document.languageId === (this.given.get(document) ?? PLAIN_TEXT)
    );
  }

  private async review(document: TextDocument): Promise<void> {
    this.seen.add(document);
    if (!this.mayChange(document)) return;
    try {
      const language = (await this.isData(document)) ? DATA_LANGUAGE : PLAIN_TEXT;
      if (this.mayChange(document) && language !== document.languageId) {
        this.given.set(document, language);
        await languages.setTextDocumentLanguage(document, language);
        refreshStickyScroll();
      }
    } catch (error) {
      this.log.warn(`Recognising ${document.uri}: ${error}`);
    }
  }

  private async isData(document: TextDocument): Promise<boolean> {
    const { uri, isUntitled } = document;
    const guess = workspace.getConfiguration("aimms-lsp", uri).get("detectByContent", true);
    const sample = new Range(document.positionAt(0), document.positionAt(SAMPLE_LENGTH));
    const text = document.getText(sample);
    const byContent =
      guess && (isUntitled || hints.hasDataExtension(uri.path)) && hints.mayBeData(text);
    if (!byContent && (isUntitled || !(await hints.mayBeIncluded(uri.fsPath)))) return false;

    const client = await this.server.start(
      byContent && hints.isPlainlyData(text) ? "report" : "log",
    );
    if (!client) return document.languageId === DATA_LANGUAGE;
    return client.sendRequest(IS_DATA_FILE, { uri: uri.toString(), text, guess });
  }
}
