// Shows when the server does not answer, lets no save wait for it, and tells it what it has missed.
import {
  CodeActionTriggerKind,
  commands,
  type Disposable,
  languages,
  StatusBarAlignment,
  type TextDocument,
  ThemeColor,
  window,
  workspace,
} from "vscode";
import type { LanguageClient, Middleware } from "vscode-languageclient/node";
import { isOurs } from "./languages";
import { EDITED_SINCE } from "./protocol";

const SILENCE_MS = 2000;
/** For the fixes and the formatter together. */
const SAVE_MS = 800;

/** The result, or nothing if it takes longer. */
export function within<T>(milliseconds: number, work: T | PromiseLike<T>): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => resolve(undefined), milliseconds);
    Promise.resolve(work)
      .then(resolve, reject)
      .finally(() => clearTimeout(timer));
  });
}

export class Health implements Disposable {
  private readonly item = window.createStatusBarItem("health", StatusBarAlignment.Left);
  /** Each document as it was last known to be sound, for a server that starts after it has been edited. */
  private readonly opened = new WeakMap<TextDocument, string>();
  private readonly subscriptions: Disposable[];
  private silence: NodeJS.Timeout | undefined;
  private unanswered = 0;
  private saveEnds = 0;
  private isWell = true;
  private isPatient = false;

  constructor() {
    Object.assign(this.item, {
      name: "AIMMS Server",
      tooltip: "Keys work as usual, but findings are out of date. Click to restart the server.",
      command: "aimms-lsp.restart",
      backgroundColor: new ThemeColor("statusBarItem.warningBackground"),
    });
    const note = (document: TextDocument) => {
      if (isOurs(document)) this.opened.set(document, document.getText());
    };
    workspace.textDocuments.forEach(note);
    this.subscriptions = [
      this.item,
      workspace.onDidOpenTextDocument(note),
      workspace.onDidSaveTextDocument((document) => {
        this.saveEnds = 0;
        const isClean = !languages
          .getDiagnostics(document.uri)
          .some(({ code }) => JSON.stringify(code ?? "").includes("entry-changed"));
        if (isClean && this.isWell && !this.unanswered) note(document);
      }),
    ];
  }

  dispose(): void {
    clearTimeout(this.silence);
    for (const each of this.subscriptions) each.dispose();
  }

  set isDown(isDown: boolean) {
    this.isWell = !isDown;
    this.show(false);
  }

  private show(isSilent: boolean): void {
    this.item.text = `$(warning) AIMMS server ${this.isWell ? "does not answer" : "is not running"}`;
    if (isSilent || (!this.isWell && workspace.textDocuments.some(isOurs))) this.item.show();
    else this.item.hide();
  }

  private listen(): void {
    clearTimeout(this.silence);
    if (this.unanswered) this.silence = setTimeout(() => this.show(true), SILENCE_MS);
  }

  private async watch<T>(answer: Promise<T>): Promise<T> {
    if (!this.unanswered++) this.listen();
    try {
      return await answer;
    } finally {
      this.unanswered--;
      this.show(false);
      this.listen();
    }
  }

  /** VS Code does not say whether it asks on saving, so the offer is to do it without a limit. */
  private async inTime<T>(
    work: T | PromiseLike<T>,
    command: string,
    title: string,
  ): Promise<T | null> {
    if (this.isPatient) return work;
    const now = Date.now();
    if (now > this.saveEnds + SAVE_MS) this.saveEnds = now + SAVE_MS;
    const outcome = await within(this.saveEnds - now, Promise.all([work]));
    if (outcome) return outcome[0] as T;
    void window
      .showWarningMessage("The server is slow, and saving does not wait for it.", title)
      .then(async (choice) => {
        if (!choice) return;
        this.isPatient = true;
        await Promise.resolve(commands.executeCommand(command)).finally(
          () => (this.isPatient = false),
        );
      });
    return null;
  }

  middleware(client: () => LanguageClient): Middleware {
    const onSave = (document: TextDocument, setting: string) =>
      workspace.getConfiguration("editor", document).get(setting);
    const format = <T>(document: TextDocument, work: T | PromiseLike<T>) =>
      onSave(document, "formatOnSave")
        ? this.inTime(work, "editor.action.formatDocument", "Format Now")
        : work;
    return {
      sendRequest: (type, params, token, next) => {
        // Checking may rightly take long.
        const isCheck = (typeof type === "string" ? type : type.method).endsWith("/diagnostic");
        return isCheck ? next(type, params, token) : this.watch(next(type, params, token));
      },
      didOpen: async (document, next) => {
        const [text, opening] = [this.opened.get(document), next(document)];
        const isEdited = text !== undefined && text !== document.getText();
        await opening;
        if (isEdited)
          await client().sendNotification(EDITED_SINCE, {
            textDocument: { uri: `${document.uri}` },
            text,
          });
      },
      provideDocumentFormattingEdits: (document, options, token, next) =>
        format(document, next(document, options, token)),
      provideDocumentRangeFormattingEdits: (document, range, options, token, next) =>
        format(document, next(document, range, options, token)),
      provideCodeActions: (document, range, context, token, next) => {
        const work = next(document, range, context, token);
        const isOnSave = context.only && context.triggerKind === CodeActionTriggerKind.Automatic;
        return isOnSave ? this.inTime(work, "editor.action.fixAll", "Fix Now") : work;
      },
    };
  }
}
